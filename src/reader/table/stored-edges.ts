import type { Snapshot } from '../../archive/index.js';
import { GraphArError, quote, throwIfAborted } from '../../errors.js';
import type { EdgeInfo } from '../../info/index.js';
import { ADJ_LIST_TYPES, type AdjListType } from '../../info/index.js';
import { FoundEdges } from './found-edges.js';
import { type End, locateEdges } from './locate-edges.js';
import { StoredList } from './stored-list.js';
import { checkIndex } from './stored-table.js';
import type { StoredVertices } from './stored-vertices.js';

/** Which of a vertex's edges: those stored with it as their source, as their destination, or as either. */
export type Direction = 'out' | 'in' | 'both';

const ENDS: Record<Direction, readonly End[]> = { out: ['src'], in: ['dst'], both: ['src', 'dst'] };
export const DIRECTIONS = Object.keys(ENDS) as Direction[];

/** All adjacency lists of an edge type. */
export class StoredEdges {
  readonly #lists = new Map<AdjListType, StoredList>();

  /** `ends` has the vertex types that are known. */
  constructor(
    private readonly files: Snapshot,
    readonly info: EdgeInfo,
    private readonly ends: Partial<Record<End, StoredVertices>> = {},
  ) {}

  list(type = defaultList(this.info)): StoredList {
    const { files, info, ends } = this;
    const list =
      this.#lists.get(type) ?? new StoredList(files, info, type, ends[info.getAdjList(type).alignedBy]);
    this.#lists.set(type, list);
    return list;
  }

  /** Locates the edges of some vertices, in the lists that suit the direction best. */
  async find(ids: Int32Array, direction?: Direction, signal?: AbortSignal): Promise<FoundEdges> {
    throwIfAborted(signal);
    const locate = async (end: End) => {
      const { info } = this;
      const aligned = ADJ_LIST_TYPES.find(
        (type) => info.containAdjList(type) && info.getAdjList(type).alignedBy === end,
      );
      await this.#checkIds(ids, end, aligned);
      return locateEdges(this.list(aligned), end, ids, signal);
    };
    const sides = await Promise.all(ENDS[directionOf(this.info, direction)].map(locate));
    return new FoundEdges(ids, sides, signal);
  }

  async #checkIds(ids: Int32Array, end: End, aligned?: AdjListType): Promise<void> {
    const listed = aligned && (await this.list(aligned).vertexCount());
    const outside = (count: number) => ids.find((id) => id < 0 || id >= count);
    if (outside(listed ?? 0) === undefined) return;
    const count = (await this.ends[end]?.count()) ?? listed ?? 2 ** 31;
    const id = outside(count);
    if (id !== undefined) checkIndex('vertex', id, count);
  }
}

/** The list to read when the caller does not care: ordered before unordered, by source before by destination. */
function defaultList(edge: EdgeInfo): AdjListType {
  return ADJ_LIST_TYPES.find((type) => edge.containAdjList(type)) as AdjListType;
}

/** An undirected edge is stored once, so by default it is followed from both of its ends. */
export function directionOf(info: EdgeInfo, direction?: Direction): Direction {
  const hasOneType = info.srcType === info.dstType;
  if (direction === undefined) return hasOneType && !info.directed ? 'both' : 'out';
  if (direction !== 'both' || hasOneType) return direction;
  throw new GraphArError(
    'INVALID_ARGUMENT',
    `${info.title} joins two vertex types, so the direction is out (from ${quote(info.srcType)}) ` +
      `or in (from ${quote(info.dstType)}), not both`,
  );
}
