import { addressOf, go, named, record } from '../address.js';
import { ask } from '../ask.js';
import { type Child, fill, html } from '../dom.js';
import { formatNumber } from '../format.js';
import { later } from '../later.js';
import {
  cellText,
  dropDown,
  edgeTitle,
  isNumeric,
  noRows,
  notice,
  table,
  type View,
  vertexLink,
} from '../parts.js';
import type { Cell } from '../worker/cells.js';
import type { Call } from '../worker/open.js';
import type { EdgeType, VertexType } from '../worker/overview.js';

const PAGE_ROWS = 50;

export const tablesView: View = (graph, params, signal) => {
  const [vertexName, edgeName] = [params.get('type'), params.get('edge')];
  const type =
    vertexName !== null
      ? named('vertex type', vertexName, graph.vertices)
      : edgeName !== null
        ? named('edge type', edgeName, graph.edges)
        : [...graph.vertices, ...graph.edges].at(0);
  if (!type) return notice('The graph has no types.');
  const options = [
    ...graph.vertices.map((each) => [tableAddress(each), each.name] as const),
    ...graph.edges.map((each) => [tableAddress(each), edgeTitle(each)] as const),
  ];
  const chooser = dropDown('Table', options, tableAddress(type), go);
  if (!type.count) return [html('div', { class: 'toolbar' }, chooser), noRows(type)];

  const rows = html('div', { class: 'card' });
  const controls = pager(type.count, Number(params.get('row')), (offset) => {
    record(tableAddress(type) + (offset > 0 ? `&row=${offset}` : ''), { replace: true });
    fill(
      rows,
      later(signal, (call) => readPage(type, offset, call)),
    );
  });
  const unread = type.properties.map(({ name }) => name).filter((name) => !type.columns.includes(name));
  return [
    html('div', { class: 'toolbar' }, chooser, controls),
    unread.length > 0 && notice(`Properties of user types cannot be read: ${unread.join(', ')}`),
    rows,
  ];
};

function tableAddress(type: VertexType | EdgeType): string {
  return addressOf('tables', { ['edgeType' in type ? 'edge' : 'type']: type.name });
}

function pager(count: number, start: number, show: (offset: number) => void): HTMLElement {
  const lastPage = Math.ceil(count / PAGE_ROWS) - 1;
  let page = 0;
  const turnTo = (wanted: number) => {
    page = Math.max(0, Math.min(lastPage, Math.floor(wanted) || 0));
    input.value = String(page + 1);
    // A button that is really disabled would lose the focus.
    first.ariaDisabled = previous.ariaDisabled = String(page === 0);
    next.ariaDisabled = last.ariaDisabled = String(page === lastPage);
    show(page * PAGE_ROWS);
  };
  const button = (name: string, sign: string, target: () => number) =>
    html('button', { 'aria-label': name, title: name, click: () => turnTo(target()) }, sign);
  const [first, previous, next, last] = [
    button('First page', '«', () => 0),
    button('Previous page', '‹', () => page - 1),
    button('Next page', '›', () => page + 1),
    button('Last page', '»', () => lastPage),
  ];
  const input: HTMLInputElement = html('input', {
    'aria-label': 'Page',
    inputmode: 'numeric',
    change: () => turnTo(Number(input.value.replaceAll(',', '')) - 1),
  });
  turnTo(start / PAGE_ROWS);
  return html(
    'div',
    { class: 'pager' },
    first,
    previous,
    input,
    `of ${formatNumber(lastPage + 1)}`,
    next,
    last,
  );
}

async function readPage(type: VertexType | EdgeType, offset: number, call: Call): Promise<Child> {
  const question = { type: type.name, offset, limit: PAGE_ROWS };
  const columns = type.properties.filter(({ name }) => type.columns.includes(name));
  const head = columns.map(({ name, dataType }) => [name, html('small', {}, dataType)]);
  const numeric = columns.map(isNumeric);
  if ('edgeType' in type) {
    const edges = await ask('edgePage', question, call);
    return table(
      ['#', ['from', html('small', {}, type.srcType)], ['to', html('small', {}, type.dstType)], ...head],
      edges.map(({ src, dst, cells }, row) => [
        String(offset + row),
        vertexLink(src),
        vertexLink(dst),
        ...cells.map((cell) => cellText(cell)),
      ]),
      [true, false, false, ...numeric],
    );
  }
  const vertices = await ask('vertexPage', question, call);
  const linked = (key: Cell, id: number) =>
    vertexLink({ type: type.name, id, key, hasKey: keyAt >= 0 && key !== null });
  const keyAt = type.key === undefined ? -1 : type.columns.indexOf(type.key);
  return table(
    ['#', ...head, ...(type.labels.length > 0 ? ['labels'] : [])],
    vertices.map(({ id, cells }) => [
      keyAt < 0 ? linked(String(id), id) : String(id),
      ...cells.map((cell, at) => (at === keyAt ? linked(cell, id) : cellText(cell))),
    ]),
    [true, ...numeric],
  );
}
