// Asking for the shortest path from the selected vertex, and showing it.
import { named } from '../address.js';
import { ask } from '../ask.js';
import { type Child, fill, html } from '../dom.js';
import { formatCount, isolate } from '../format.js';
import { later } from '../later.js';
import { cellText, dropDown, edgeTitle, isNumeric, table, vertexTypeName } from '../parts.js';
import type { Match } from '../worker/search.js';
import type { Vertex } from '../worker/vertices.js';
import { type Explorer, vertexButton } from './explorer.js';
import { describeMatches, noMatch, searchableTypes } from './search.js';
import type { PathChoice } from './walk.js';

/** The target is a key or a text, as in the search above. If several vertices match, the user picks one. */
export function pathForm(explorer: Explorer, from: Vertex): HTMLElement {
  const { graph, signal } = explorer;
  const edges = graph.edges.filter(
    ({ count, srcType, dstType }) => count && [srcType, dstType].includes(from.type),
  );
  const choices = [
    ...edges.flatMap((type) => [
      { title: edgeTitle(type), edge: type.name },
      ...type.properties.filter(isNumeric).map(({ name }) => ({
        title: `${isolate(type.edgeType)}, by least ${isolate(name)}`,
        edge: type.name,
        weight: name,
      })),
    ]),
    { title: 'Any edge type' },
  ];
  const target = html('input', {
    'aria-label': 'Path to',
    placeholder: 'key or text',
    required: true,
    spellcheck: 'false',
  });
  const along = dropDown(
    'Along',
    choices.map(({ title }, at) => [String(at), title]),
    '0',
  );
  const eitherWay = html('input', { type: 'checkbox' });
  const answer = html('div');
  const form = html(
    'form',
    {},
    target,
    along,
    html('label', {}, eitherWay, ' Also against the arrows'),
    html('button', {}, 'Draw the path'),
    answer,
  );
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    const { title, ...choice } = choices[along.selectedIndex];
    const chosen = edges.find(({ name }) => 'edge' in choice && name === choice.edge);
    const types = searchableTypes(graph).filter(
      (type) => !chosen || [chosen.srcType, chosen.dstType].includes(type),
    );
    const draw = (pathTo: Vertex) =>
      explorer.take({ pathTo, along: { ...choice, isEitherWay: eitherWay.checked } });
    const text = target.value;
    const offer = ({ vertex, value }: Match) => [
      cellText(vertex.key, (key) =>
        html('button', { type: 'button', class: 'link', click: () => draw(vertex) }, key),
      ),
      vertexTypeName(graph, vertex.type),
      cellText(vertex.caption || value),
    ];
    const find = later(signal, async (call): Promise<Child> => {
      const { matches, count, only } = await ask('search', { types, text }, call);
      if (only) return void draw(only);
      if (matches.length === 0) return noMatch(text);
      return [
        html(
          'p',
          { role: 'status' },
          describeMatches(text, count, matches.length),
          'Choose the end of the path.',
        ),
        table(undefined, matches.map(offer)),
      ];
    });
    fill(answer, find);
  });
  return html('details', { class: 'group' }, html('summary', {}, 'Shortest path from here'), form);
}

export function pathCard(
  explorer: Explorer,
  from: Vertex,
  to: Vertex,
  { edge, weight, isEitherWay }: PathChoice,
): HTMLElement {
  const { graph, drawing, signal } = explorer;
  const typeOf = (name: string) => named('edge type', name, graph.edges);
  const content = later(signal, async (call) => {
    const edges = (edge ? [typeOf(edge)] : graph.edges.filter(({ count }) => count)).map(({ name }) => name);
    const path = await explorer.inTurn(
      ask('findPath', { from, to, edges, weight, isEitherWay }, call),
      (found) =>
        drawing.connect(found?.hops.map((hop) => ({ ...hop, type: typeOf(hop.edge) })) ?? [], {
          isPath: true,
        }),
    );
    if (!path)
      return html(
        'p',
        { role: 'status' },
        'There is no such path from ',
        vertexButton(explorer, from),
        ' to ',
        vertexButton(explorer, to),
        '.',
      );
    const length = formatCount(path.vertices.length - 1, 'edge');
    return [
      html(
        'p',
        { role: 'status' },
        `The shortest path has ${length}${weight ? `, whose ${isolate(weight)} sums to ${path.cost}` : ''}.`,
      ),
      html(
        'ol',
        {},
        path.vertices.map((vertex) => html('li', {}, vertexButton(explorer, vertex))),
      ),
    ];
  });
  return html('section', { class: 'card found-path', 'aria-label': 'The path' }, content);
}
