import { ask } from '../ask.js';
import { html } from '../dom.js';
import { later } from '../later.js';
import { cellText, table, vertexTypeName } from '../parts.js';
import { sidesOf } from '../sides.js';
import type { Vertex } from '../worker/vertices.js';
import { EdgeGroup } from './edge-group.js';
import type { Explorer } from './explorer.js';
import { pathForm } from './path.js';
import { sideName } from './walk.js';

/** A vertex's edges, which it draws as they arrive, and its properties. */
export class VertexPanel {
  readonly element: HTMLElement;
  readonly #groups: Map<string, EdgeGroup>;

  constructor(
    explorer: Explorer,
    readonly vertex: Vertex,
  ) {
    const { graph, signal } = explorer;
    const sides = graph.edges
      .flatMap(sidesOf)
      .filter(({ type, edge }) => type === vertex.type && (edge.count || edge.damage));
    this.#groups = new Map(sides.map((side) => [sideName(side), new EdgeGroup(explorer, vertex, side)]));
    const properties = later(signal, async (call) => {
      const rows = [
        ['internal id', String(vertex.id)] as const,
        ...(await ask('vertexProperties', vertex, call)),
      ];
      return table(
        undefined,
        rows.map(([name, cell]) => [html('span', { class: 'muted' }, name), cellText(cell)]),
      );
    });
    this.element = html(
      'div',
      {},
      html(
        'h2',
        {},
        html('span', {}, cellText(vertex.caption || vertex.key)),
        html('small', {}, vertexTypeName(graph, vertex.type)),
      ),
      [...this.#groups.values()].map(({ element }) => element),
      sides.length > 0 && pathForm(explorer, vertex),
      html('div', { class: 'properties' }, properties),
    );
  }

  loadMore(side: string): void {
    this.#groups.get(side)?.loadMore();
  }
}
