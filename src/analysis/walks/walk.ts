import { throwIfAborted } from '../../errors.js';
import { compileFilter, type Filter, takeVertices } from '../../reader/query/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { memoryBudget, pauser, withContext } from '../../runtime/index.js';
import type { VertexRange } from '../ends.js';
import { distinct } from '../ids.js';
import { checkMemory } from '../job.js';
import { type GraphInput, openGraph } from '../open.js';
import type { WeightedEdges } from '../subgraph/chosen-edges.js';
import type { EdgeChoice, WalkOptions, WeightOption } from '../subgraph/options.js';
import { idsIn, openSubgraph, type Subgraph } from '../subgraph/subgraph.js';
import { Step, type StepEdges } from './step.js';

/** The edges that leave some vertices, by the numbers of their ends. An edge whose far end fails its condition has -1 there. */
export interface Expansion {
  readonly edgeCount: number;
  /** They come a few at a time, so that a walk can stop as soon as it has its answer. */
  readonly edges: AsyncGenerator<WeightedEdges, void>;
}

/** The most vertices whose edges are looked up together. */
export const VERTICES_AT_ONCE = 2 ** 12;
const EDGES_AT_ONCE = 2 ** 15;
/** The share of a stated memory budget that is left for decoded pages. */
const CACHE_SHARE = 1 / 4;

const [UNTESTED, PASSES, FAILS] = [0, 1, 2];

/** What the walks share: the steps that lead from vertex to vertex, and the conditions on the vertices. */
export class Walk {
  /** The steps as chosen, and the same ones against their direction. */
  readonly forward: Step[] = [];
  readonly backward: Step[] = [];
  readonly #filters = new Map<VertexRange, Filter>();
  readonly #verdicts: Uint8Array;
  readonly #pause = pauser();
  #reserved = 0;

  private constructor(
    readonly subgraph: Subgraph,
    bytesPerVertex: number,
  ) {
    const { graph, edges, ranges, conditions, vertexCount } = subgraph;
    for (const chosen of edges) {
      const step = (isReversed: boolean) =>
        new Step(subgraph, chosen, isReversed, (bytes) => this.reserve(bytes));
      const steps = { out: step(false), in: step(true) };
      for (const direction of chosen.directions) {
        this.forward.push(steps[direction]);
        this.backward.push(steps[direction === 'out' ? 'in' : 'out']);
      }
    }
    for (const range of ranges) {
      const vertices = graph.vertices(range.type);
      const condition = conditions.get(vertices.info);
      if (condition) this.#filters.set(range, compileFilter(condition, vertices));
    }
    this.reserve((bytesPerVertex + 1) * vertexCount);
    this.#verdicts = new Uint8Array(this.#filters.size > 0 ? vertexCount : 0);
  }

  static run<Result>(
    graph: StoredGraph,
    edges: EdgeChoice,
    options: WalkOptions & WeightOption,
    bytesPerVertex: number,
    use: (walk: Walk) => Promise<Result>,
  ): Promise<Result> {
    return withContext(options, async (context) =>
      use(new Walk(await openSubgraph(context, graph, edges, options), bytesPerVertex)),
    );
  }

  fits(bytes: number): boolean {
    return this.#needed(bytes) <= this.subgraph.context.residentLimit;
  }

  reserve(bytes: number): void {
    checkMemory(this.subgraph, this.#needed(bytes), 'the walk needs');
    this.#reserved += bytes;
  }

  /** Lets these vertices pass whatever their condition says. */
  exempt(vertices: Int32Array): void {
    if (this.#filters.size > 0) for (const vertex of vertices) this.#verdicts[vertex] = PASSES;
  }

  async expand(steps: readonly Step[], vertices: Int32Array): Promise<Expansion> {
    const sorted = distinct(vertices);
    const found = new Map<Step, StepEdges>();
    let edgeCount = 0;
    for (const step of steps) {
      const ids = idsIn(step.from, sorted);
      if (ids.length === 0) continue;
      const edges = await step.find(ids);
      edgeCount += edges.degrees.reduce((sum, degree) => sum + degree, 0);
      found.set(step, edges);
    }
    return { edgeCount, edges: this.#read(found) };
  }

  async *#read(found: ReadonlyMap<Step, StepEdges>): Expansion['edges'] {
    for (const [{ from, to }, { degrees, read }] of found) {
      for (let first = 0, end = 0; first < degrees.length; first = end) {
        let count = 0;
        while (end < degrees.length && count < EDGES_AT_ONCE) count += degrees[end++];
        await this.#pause();
        throwIfAborted(this.subgraph.context.signal);
        if (count === 0) continue;
        const { src, dst, weights } = await read(first, end);
        const edges = { src: shifted(src, from.first), dst: shifted(dst, to.first), weights };
        yield this.#filters.has(to) ? { ...edges, dst: await this.#passing(to, edges.dst) } : edges;
      }
    }
  }

  /** Puts -1 in the place of each vertex that fails its type's condition. A vertex is tested only once. */
  async #passing(range: VertexRange, vertices: Int32Array): Promise<Int32Array> {
    const { graph, context } = this.subgraph;
    const [filter, verdicts] = [this.#filters.get(range) as Filter, this.#verdicts];
    const ids = idsIn(range, distinct(vertices.filter((vertex) => verdicts[vertex] === UNTESTED)));
    const mask = filter.test(
      await takeVertices(graph.vertices(range.type), ids, filter.columns, context.signal),
    );
    for (let row = 0; row < ids.length; row++) verdicts[range.first + ids[row]] = mask[row] ? PASSES : FAILS;
    return vertices.map((vertex) => (verdicts[vertex] === PASSES ? vertex : -1));
  }

  #needed(bytes: number): number {
    return (this.#reserved + bytes) / (1 - CACHE_SHARE);
  }
}

/** Opens a graph with a cache that suits the memory budget. An open reader keeps its own. */
export function openForWalk(graph: GraphInput, options: WalkOptions): Promise<StoredGraph> {
  const share = options.memory === undefined ? undefined : CACHE_SHARE * memoryBudget(options);
  return openGraph(graph, { ...options, cacheSize: options.cacheSize ?? share });
}

/** The types at which some steps start, each once. */
export function startsOf(steps: readonly Step[]): VertexRange[] {
  return [...new Set(steps.map(({ from }) => from))];
}

function shifted(ids: Int32Array, first: number): Int32Array {
  return first === 0 ? ids : ids.map((id) => first + id);
}
