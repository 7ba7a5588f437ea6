import type { Property } from '../../src/info/property-group.js';
import { addressOf } from '../address.js';
import { type Child, html } from '../dom.js';
import { formatSize, isolate } from '../format.js';
import { edgeTitle, notice, scrolling, table, type View, vertexTypeName } from '../parts.js';
import { schemaDiagram } from './schema-diagram.js';

/** More would be a tangle. */
const MOST_DRAWN = { vertices: 40, edges: 200 };

export const schemaView: View = (graph) => {
  const { vertices, edges } = graph;
  const isDrawable = vertices.length <= MOST_DRAWN.vertices && edges.length <= MOST_DRAWN.edges;
  const vertexCards = vertices.map(({ name, properties, labels, ...size }) =>
    card(
      html('a', { href: addressOf('tables', { type: name }) }, vertexTypeName(graph, name)),
      formatSize(size, 'vertex', 'vertices'),
      properties,
      labels.length > 0 && html('p', { class: 'muted' }, `Labels: ${labels.map(isolate).join(', ')}`),
    ),
  );
  const edgeCards = edges.map((edge) =>
    card(
      html('a', { href: addressOf('tables', { edge: edge.name }) }, edgeTitle(edge)),
      formatSize(edge, edge.directed ? 'edge' : 'undirected edge'),
      edge.properties,
      graph.withoutDirection.includes(edge.name) &&
        html(
          'p',
          { class: 'muted' },
          'The YAML does not say whether it is directed. The arrow shows how it is stored.',
        ),
    ),
  );
  if (vertices.length + edges.length === 0) return notice('The graph has no types.');
  return [
    isDrawable
      ? html('div', { class: 'card' }, scrolling(schemaDiagram(graph)))
      : notice('There are too many types to draw.'),
    html('div', { class: 'cards' }, vertexCards, edgeCards),
  ];
};

function card(title: Child, count: string, properties: readonly Property[], note?: Child): HTMLElement {
  const rows = properties.map(({ name, dataType, cardinality, isPrimary, isNullable }) => [
    [
      isolate(name),
      ' ',
      (isPrimary || !isNullable) && html('span', { class: 'mark' }, isPrimary ? 'key' : 'not null'),
    ],
    html('span', { class: 'muted' }, cardinality === 'single' ? dataType : `${cardinality} of ${dataType}`),
  ]);
  return html(
    'section',
    { class: 'card' },
    html('h2', {}, title, html('small', {}, count)),
    rows.length > 0 && table(undefined, rows, [false, true]),
    note,
  );
}
