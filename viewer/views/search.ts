import { addressOf, go, named, paramsOf } from '../address.js';
import { ask } from '../ask.js';
import { html } from '../dom.js';
import { formatCount, formatNumber, isolate, quoted } from '../format.js';
import { later } from '../later.js';
import {
  cellText,
  dropDown,
  noRows,
  notice,
  table,
  type View,
  vertexLink,
  vertexTypeName,
} from '../parts.js';
import type { Overview } from '../worker/overview.js';

export function searchableTypes({ vertices }: Overview): string[] {
  return vertices.filter(({ count }) => count).map(({ name }) => name);
}

export function noMatch(text: string, type = 'vertex'): HTMLElement {
  return notice(`No ${isolate(type)} has the key ${quoted(text)}, or a text property that contains it.`);
}

export function describeMatches(text: string, count: number, shown: number): string {
  const limit = count > shown ? `; these are the best ${formatNumber(shown)}` : '';
  return `${formatCount(count, 'match', 'matches')} for ${quoted(text)}${limit}. `;
}

/** The form at the top of every page. `show` fills it in from the address of a search. */
export function searchForm({ vertices }: Overview) {
  const input = html('input', {
    'aria-label': 'Key or text',
    placeholder: 'key or text',
    required: true,
    spellcheck: 'false',
  });
  const type = dropDown(
    'Vertex type',
    [['', 'Any type'], ...vertices.map(({ name }) => [name, name] as const)],
    '',
  );
  const form = html('form', {}, type, input, html('button', { class: 'primary' }, 'Find'));
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    go(addressOf('search', { ...(type.value && { type: type.value }), text: input.value }));
  });
  const show = (params: URLSearchParams) => {
    input.value = params.get('text') ?? '';
    type.value = vertices.find(({ name }) => name === params.get('type'))?.name ?? '';
  };
  return { element: vertices.length > 0 && html('search', {}, form), show };
}

/** Goes on to the vertex that is clearly meant, unless the address asks for `all` matches. */
export const searchView: View = (graph, params, signal) => {
  const [name, text, isThorough] = [params.get('type'), params.get('text') ?? '', params.has('all')];
  const type = name === null ? undefined : named('vertex type', name, graph.vertices);
  if (type && !type.count) return noRows(type);
  const types = type ? [type.name] : searchableTypes(graph);
  return later(signal, async (call) => {
    const { matches, count, searchesTexts, only } = await ask('search', { types, text, isThorough }, call);
    if (only && !isThorough)
      return void go(addressOf('explore', [...paramsOf(only), ['found', text]]), { replace: true });
    if (count === 0) return noMatch(text, type?.name);
    const rows = matches.map(({ vertex, property, value }) => [
      vertexLink(vertex),
      vertexTypeName(graph, vertex.type),
      vertex.caption !== undefined && cellText(vertex.caption),
      property,
      cellText(value),
    ]);
    return [
      html(
        'p',
        { class: 'total', role: 'status' },
        describeMatches(text, count, matches.length),
        !searchesTexts &&
          html(
            'a',
            { href: addressOf('search', [...params, ['all', '1']]) },
            'Search the text properties too.',
          ),
      ),
      html('div', { class: 'card' }, table(['Key', 'Type', 'Name', 'Property', 'Value'], rows)),
    ];
  });
};
