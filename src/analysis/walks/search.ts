import type { WeightedEdges } from '../subgraph/chosen-edges.js';
import type { Step } from './step.js';
import { VertexQueue } from './vertex-queue.js';
import { type Expansion, VERTICES_AT_ONCE, type Walk } from './walk.js';

/** The cheapest path known so far: its cost, and a vertex on it that the searches from both ends have reached. */
export interface Meeting {
  cost: number;
  vertex: number;
}

/** What a search knows of each vertex. They may hold anything when the search starts. */
export interface SearchArrays {
  readonly costs: Float64Array;
  readonly parents: Int32Array;
}

/** A vertex has a cost and a parent, and as a rule one place in the queue. */
export const SEARCH_VERTEX_BYTES = 8 + 4 + 12;

/**
 * Dijkstra's algorithm from one end of a path. A look-up is costly, so it expands the cheapest few vertices
 * together. If that turns out to be too early for one of them, it is queued again with its lower cost.
 */
export class Search {
  readonly #costs: Float64Array;
  /** The vertex before each one, plus 1. It is 0 until the vertex is reached. */
  readonly #parents: Int32Array;
  readonly #queue = new VertexQueue();
  #current?: { readonly edges: Expansion['edges']; readonly least: number };
  #expanded = 0;

  /** `work` counts the edges that the search has read or is about to read. */
  constructor(
    private readonly walk: Walk,
    { costs, parents }: SearchArrays,
    private readonly steps: readonly Step[],
    private readonly start: number,
    private readonly isWeighted: boolean,
    public work: number,
  ) {
    this.#costs = costs;
    this.#parents = parents.fill(0);
    this.#costs[start] = 0;
    this.#parents[start] = start + 1;
    this.#queue.push(start, 0);
  }

  /** Every vertex that costs less than this has been expanded. It is infinite once nothing is left to expand. */
  get radius(): number {
    return this.#current?.least ?? this.#queue.least;
  }

  /** Does one small part of the work, and lowers `meeting` if it finds a cheaper path. */
  async advance(other: Search, meeting: Meeting): Promise<void> {
    if (!this.#current) return this.#expandCheapest();
    const { value: edges } = await this.#current.edges.next();
    if (edges) this.#relax(edges, other, meeting);
    else this.#current = undefined;
  }

  /** The vertices from this one back to the start. */
  trace(vertex: number): number[] {
    const path = [vertex];
    for (let at = vertex; at !== this.start; path.push(at)) at = this.#parents[at] - 1;
    return path;
  }

  /** It takes more vertices as the search grows, so that the edges read in vain stay a small share. */
  async #expandCheapest(): Promise<void> {
    const [queue, vertices] = [this.#queue, [] as number[]];
    const { least } = queue;
    const most = Math.min(VERTICES_AT_ONCE, 64 + this.#expanded);
    const costlier = this.isWeighted ? Math.min(queue.size, this.#expanded) / 4 : 0;
    while (
      queue.size > 0 &&
      vertices.length < most &&
      (queue.least === least || vertices.length < costlier)
    ) {
      const cost = queue.least;
      const vertex = queue.pop();
      if (cost === this.#costs[vertex]) vertices.push(vertex);
    }
    const { edges, edgeCount } = await this.walk.expand(this.steps, Int32Array.from(vertices));
    this.#current = { edges, least };
    this.#expanded += vertices.length;
    this.work += vertices.length + edgeCount;
  }

  #relax({ src, dst, weights }: WeightedEdges, other: Search, meeting: Meeting): void {
    const [costs, parents] = [this.#costs, this.#parents];
    for (let edge = 0; edge < dst.length; edge++) {
      const vertex = dst[edge];
      const cost = costs[src[edge]] + (weights ? weights[edge] : 1);
      if (vertex < 0 || (parents[vertex] !== 0 && costs[vertex] <= cost)) continue;
      costs[vertex] = cost;
      parents[vertex] = src[edge] + 1;
      this.#queue.push(vertex, cost);
      if (other.#parents[vertex] === 0 || cost + other.#costs[vertex] >= meeting.cost) continue;
      meeting.cost = cost + other.#costs[vertex];
      meeting.vertex = vertex;
    }
  }
}
