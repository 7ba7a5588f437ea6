import type { Direction } from '../src/reader/query/lookup/found-edges.js';
import type { EdgeType } from './worker/overview.js';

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

/** The ordered lists that a direction needs and the archive does not have. Each costs a scan. */
export function listsLacking({ adjLists }: Pick<EdgeType, 'adjLists'>, direction: Direction): string[] {
  return { out: ['source'], in: ['dest'], both: ['source', 'dest'] }[direction]
    .map((side) => `ordered_by_${side}`)
    .filter((list) => !adjLists.some(({ type }) => type === list));
}
