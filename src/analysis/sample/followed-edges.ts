import { int32Bounds, sortOrder } from '../../column/index.js';
import { adjListChunkSet, DST_INDEX, type EdgeInfo, edgeName, SRC_INDEX } from '../../info/index.js';
import { type FoundEdges, lookUpEdges, type Picks, pickAll } from '../../reader/query/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { once } from '../../runtime/index.js';
import { strayId } from '../ends.js';

/** How many edges are read at once to put them in order. */
const SORTED_AT_ONCE = 2 ** 21;

/** An edge type, followed in one direction. */
export class FollowedEdges {
  readonly from: string;
  readonly to: string;

  constructor(
    private readonly graph: StoredGraph,
    readonly edge: EdgeInfo,
    readonly isReversed: boolean,
    private readonly signal?: AbortSignal,
  ) {
    [this.from, this.to] = isReversed ? [edge.dstType, edge.srcType] : [edge.srcType, edge.dstType];
  }

  find(ids: Int32Array): Promise<FoundEdges> {
    return lookUpEdges(this.graph.edges(this.edge), ids, this.isReversed ? 'in' : 'out', this.signal);
  }

  /** The ids at the far end of the edges picked, by default of all. */
  async neighbors(found: FoundEdges, picks?: Picks): Promise<Int32Array> {
    const [ids, count] = [await found.neighbors(picks), await this.graph.vertices(this.to).count()];
    const [, stray] = int32Bounds(ids, 0, ids.length);
    if (ids.length === 0 || stray < count) return ids;
    const column = this.isReversed ? SRC_INDEX : DST_INDEX;
    throw strayId(this.to, count, { file: edgeName(this.edge), column, value: String(stray) });
  }

  /**
   * A draw ranks a vertex's edges by their far end, so that it does not depend on how they are stored. This turns
   * such ranks into the list's own, which are the same only if the list is known to be in that order.
   */
  async toStoredRanks(found: FoundEdges, picks: Picks): Promise<void> {
    if (await this.#isSorted()) return;
    const degrees = new Float64Array(found.degrees.length);
    for (const owner of picks.owners) degrees[owner] = found.degrees[owner];
    const starts = new Int32Array(degrees.length);
    for (let first = 0, end = 0; first < degrees.length; first = end) {
      let total = 0;
      for (; end < degrees.length && total < SORTED_AT_ONCE; total += degrees[end++]) starts[end] = total;
      const all = pickAll(degrees, first, end);
      const order = sortOrder(all.owners, await found.neighbors(all));
      for (let at = 0; order && at < picks.owners.length; at++) {
        const owner = picks.owners[at];
        if (owner >= first && owner < end)
          picks.ranks[at] = all.ranks[order[starts[owner] + picks.ranks[at]]];
      }
    }
  }

  /** The format promises an order by one end only. Chunks with a recorded checksum are ours, and sorted by both. */
  readonly #isSorted = once(async () => {
    const type = this.isReversed ? 'ordered_by_dest' : 'ordered_by_source';
    if (!this.edge.containAdjList(type)) return false;
    const chunkSet = adjListChunkSet(this.edge, type);
    for await (const { chunk, part } of this.graph.list(this.edge, type).chunks()) {
      if (!this.graph.files.isSorted(chunkSet.path(chunk, part))) return false;
    }
    return true;
  });
}
