import { batchOf } from '../../column/index.js';
import { type Picks, pickAll } from '../../reader/query/index.js';
import { formatBytes, once } from '../../runtime/index.js';
import type { VertexRange } from '../ends.js';
import { pick } from '../ids.js';
import { FollowedEdges } from '../sample/followed-edges.js';
import type { ChosenEdges, WeightedEdges } from '../subgraph/chosen-edges.js';
import type { Subgraph } from '../subgraph/subgraph.js';

/** The edges of some vertices, located but not yet read. */
export interface StepEdges {
  readonly degrees: Float64Array;
  /** The edges of the vertices from `first` up to `end`. Each has its near end in `src`, whichever way it is stored. */
  read(first: number, end: number): Promise<WeightedEdges>;
}

/** Edges in memory, grouped by their near end. */
interface GroupedEdges {
  readonly offsets: Uint32Array;
  readonly neighbors: Int32Array;
  readonly weights?: Float64Array;
}

/** Reading fewer edges than this takes no time worth a warning. */
const NOTABLE_EDGES = 2 ** 20;

/**
 * An edge type, followed one way. With the ordered list for that way, it reads only the pages that it needs.
 * Without it, every hop would read all edges, so it reads them once and keeps them in memory.
 */
export class Step {
  readonly from: VertexRange;
  readonly to: VertexRange;
  readonly #stored: FollowedEdges;
  readonly #listType: 'ordered_by_source' | 'ordered_by_dest';
  readonly #grouped = once(() => this.#loadGrouped());

  /** `reserve` is told of the memory that the step is about to take, and may refuse it. */
  constructor(
    private readonly subgraph: Subgraph,
    private readonly edges: ChosenEdges,
    private readonly isReversed: boolean,
    private readonly reserve: (bytes: number) => void,
  ) {
    [this.from, this.to] = isReversed ? [edges.dst, edges.src] : [edges.src, edges.dst];
    this.#listType = isReversed ? 'ordered_by_dest' : 'ordered_by_source';
    this.#stored = new FollowedEdges(subgraph.graph, edges.info, isReversed, subgraph.context.signal);
  }

  /** The edges that must be read before the first one can be followed, and the memory that they then take. */
  async preparation(): Promise<{ edges: number; bytes: number }> {
    const { info, list, weight } = this.edges;
    if (info.containAdjList(this.#listType) || this.#findCached()) return { edges: 0, bytes: 0 };
    const edges = await list.count();
    return { edges, bytes: 4 * this.from.count + (weight === undefined ? 4 : 12) * edges };
  }

  async find(ids: Int32Array): Promise<StepEdges> {
    if (!this.edges.info.containAdjList(this.#listType)) return findGrouped(await this.#grouped(), ids);
    const found = await this.#stored.find(ids);
    const { columns } = this.edges;
    const read = async (picks: Picks) => {
      const [dst, properties] = await Promise.all([
        this.#stored.neighbors(found, picks),
        columns.length > 0 ? found.read(columns, picks) : batchOf(picks.owners.length, []),
      ]);
      return this.edges.select({ src: pick(ids, picks.owners), dst }, properties);
    };
    return { degrees: found.degrees, read: (first, end) => read(pickAll(found.degrees, first, end)) };
  }

  /** Edges that a condition has thinned out are of no use to a later walk, so they have no key in the cache. */
  get #cacheKey(): string | undefined {
    const { info, condition, weight } = this.edges;
    return condition ? undefined : `grouped ${JSON.stringify([info.title, this.#listType, weight])}`;
  }

  #findCached(): Promise<GroupedEdges> | undefined {
    return this.#cacheKey === undefined ? undefined : this.edges.list.files.cache.find(this.#cacheKey);
  }

  async #loadGrouped(): Promise<GroupedEdges> {
    const { info, list } = this.edges;
    const cached = this.#findCached();
    if (cached) return cached;
    const { edges, bytes } = await this.preparation();
    this.reserve(bytes);
    if (edges >= NOTABLE_EDGES) {
      this.subgraph.context.warn(
        `${info.title} has no list ${this.#listType}, so all of its ${edges} edges are read into ` +
          `${formatBytes(bytes)} of memory; \`graphar transform --adj-list\` can add the list`,
      );
    }
    const grouped = await this.#group();
    // The work is done before the cache hears of it, so that one walk's abort cannot fail another walk.
    if (this.#cacheKey !== undefined)
      void list.files.cache.get(
        this.#cacheKey,
        async () => grouped,
        () => bytes,
      );
    return grouped;
  }

  /** A counting sort in two passes, which needs no memory beside its result. */
  async #group(): Promise<GroupedEdges> {
    const { context } = this.subgraph;
    const offsets = new Uint32Array(this.from.count + 2);
    for await (const { src, dst } of this.edges.scan(context, 'degrees')) {
      const near = this.isReversed ? dst : src;
      for (let edge = 0; edge < near.length; edge++) offsets[near[edge] + 2]++;
    }
    for (let id = 2; id < offsets.length; id++) offsets[id] += offsets[id - 1];
    const neighbors = new Int32Array(offsets[offsets.length - 1]);
    const weights = this.edges.weight === undefined ? undefined : new Float64Array(neighbors.length);
    for await (const edges of this.edges.scan(context, 'read')) {
      const [near, far] = this.isReversed ? [edges.dst, edges.src] : [edges.src, edges.dst];
      for (let edge = 0; edge < near.length; edge++) {
        const at = offsets[near[edge] + 1]++;
        neighbors[at] = far[edge];
        if (weights && edges.weights) weights[at] = edges.weights[edge];
      }
    }
    return { offsets, neighbors, weights };
  }
}

function findGrouped({ offsets, neighbors, weights: all }: GroupedEdges, ids: Int32Array): StepEdges {
  const degrees = new Float64Array(ids).map((id) => offsets[id + 1] - offsets[id]);
  const read = async (first: number, end: number) => {
    const count = degrees.subarray(first, end).reduce((sum, degree) => sum + degree, 0);
    const [src, dst, weights] = [
      new Int32Array(count),
      new Int32Array(count),
      all && new Float64Array(count),
    ];
    let at = 0;
    for (const id of ids.subarray(first, end)) {
      for (let edge = offsets[id]; edge < offsets[id + 1]; edge++, at++) {
        src[at] = id;
        dst[at] = neighbors[edge];
        if (weights && all) weights[at] = all[edge];
      }
    }
    return { src, dst, weights };
  };
  return { degrees, read };
}
