import type { Direction } from '../../src/reader/query/lookup/found-edges.js';
import { html } from '../dom.js';
import { formatCount } from '../format.js';
import type { EdgeType } from '../worker/overview.js';

/** This many edges are scanned in about a second. */
const QUICK_SCAN = 2 ** 21;

/** An edge type as the vertices of `type` see it. */
export interface Side {
  readonly edge: EdgeType;
  readonly direction: Direction;
  readonly type: string;
  readonly otherType: string;
}

export function sidesOf(edge: EdgeType): Side[] {
  const { srcType, dstType, directed } = edge;
  if (!directed && srcType === dstType)
    return [{ edge, direction: 'both', type: srcType, otherType: srcType }];
  return [
    { edge, direction: 'out', type: srcType, otherType: dstType },
    { edge, direction: 'in', type: dstType, otherType: srcType },
  ];
}

/** `load()` at once, or a button for it if the archive's layout makes it a long scan. */
export function unlessCostly({ edge, direction }: Side, load: () => HTMLElement): HTMLElement {
  const needed = { out: ['source'], in: ['dest'], both: ['source', 'dest'] }[direction];
  const lacking = needed
    .map((side) => `ordered_by_${side}`)
    .find((list) => !edge.adjLists.some(({ type }) => type === list));
  if (!lacking || (edge.count ?? 0) <= QUICK_SCAN) return load();
  const accept = () => offer.replaceWith(load());
  const offer: HTMLElement = html(
    'div',
    { class: 'offer' },
    html('button', { click: accept }, `Scan ${formatCount(edge.count, 'edge')}`),
    html('div', { class: 'muted' }, `The archive has no ${lacking} list.`),
  );
  return offer;
}
