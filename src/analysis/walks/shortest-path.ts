import type { VertexKey } from '../../reader/query/readers.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { checkOptions, type Rules } from '../../runtime/index.js';
import { type GraphInput, withReaderOptions } from '../open.js';
import { findVertices, type GivenVertex, keyVertices } from '../subgraph/keys.js';
import {
  type EdgeChoice,
  WALK_RULES,
  type WalkOptions,
  WEIGHT_RULE,
  type WeightOption,
} from '../subgraph/options.js';
import { isInRange, type Subgraph } from '../subgraph/subgraph.js';
import { type Meeting, SEARCH_VERTEX_BYTES, Search, type SearchArrays } from './search.js';
import type { Step } from './step.js';
import { openForWalk, startsOf, Walk } from './walk.js';

/** What `shortestPath` takes. */
export interface PathOptions extends WalkOptions, WeightOption {}

/** A path, from its first vertex to its last. */
export interface GraphPath {
  readonly keys: VertexKey[];
  /** The vertex type of each key. */
  readonly types: string[];
  /** The number of its edges, or with `weight`, the sum of their weights. */
  readonly cost: number;
}

export { openForWalk } from './walk.js';

/** A vertex by its internal id, which serves where keys are absent or repeated. */
interface VertexPlace {
  readonly type: string;
  readonly id: number;
}

const RULES: Rules<PathOptions> = { ...WEIGHT_RULE, ...WALK_RULES };

/** Edges that are looked up lie far apart, so this share of them touches about as many pages as a scan of all does. */
const SCAN_SHARE = 1 / 16;

/** One of the paths with the fewest edges or the least weight, or null if there is no path. */
export async function shortestPath(
  graph: GraphInput,
  edges: EdgeChoice,
  from: GivenVertex,
  to: GivenVertex,
  options: PathOptions = {},
): Promise<GraphPath | null> {
  checkOptions('shortestPath', options, RULES);
  return findPath(await openForWalk(graph, options), edges, [from, to], withReaderOptions(graph, options));
}

export function findPath(
  graph: StoredGraph,
  edges: EdgeChoice,
  [from, to]: readonly [GivenVertex, GivenVertex],
  options: PathOptions,
): Promise<GraphPath | null> {
  return Walk.run(graph, edges, options, 2 * SEARCH_VERTEX_BYTES, async (walk) => {
    const { subgraph } = walk;
    const [source] = await findVertices(subgraph, [from], startsOf(walk.forward));
    const [target] = await findVertices(subgraph, [to], startsOf(walk.backward));
    const path = await searchBetween(walk, source, target, options);
    if (!path) return null;
    const keyed = await keyVertices(subgraph, Int32Array.from(path.vertices));
    return { keys: keyed.map(({ key }) => key), types: keyed.map(({ type }) => type), cost: path.cost };
  });
}

/** The same for vertices that are named by their ids. */
export function findPathByIds(
  graph: StoredGraph,
  edges: EdgeChoice,
  ends: readonly [VertexPlace, VertexPlace],
  options: PathOptions,
): Promise<{ vertices: VertexPlace[]; cost: number } | null> {
  return Walk.run(graph, edges, options, 2 * SEARCH_VERTEX_BYTES, async (walk) => {
    const { ranges } = walk.subgraph;
    const [from, to] = ends.map((end) => ranges.find(({ type }) => type === end.type));
    const path =
      from && to && (await searchBetween(walk, from.first + ends[0].id, to.first + ends[1].id, options));
    if (!path) return null;
    const vertices = path.vertices.flatMap((vertex) =>
      ranges
        .filter((range) => isInRange(range, vertex))
        .map(({ type, first }) => ({ type, id: vertex - first })),
    );
    return { vertices, cost: path.cost };
  });
}

async function searchBetween(walk: Walk, source: number, target: number, { weight, signal }: PathOptions) {
  for (const chosen of walk.subgraph.edges) await chosen.refuseNegativeWeights(signal);
  walk.exempt(Int32Array.of(source, target));
  return withSearchArrays(walk.subgraph, (arrays) =>
    searchFromBothEnds(walk, arrays, [source, target], weight !== undefined),
  );
}

/** Allocating the arrays takes longer than most searches do, so the reader's cache keeps them for the next one. */
async function withSearchArrays<Result>(
  { graph, vertexCount }: Subgraph,
  use: (arrays: readonly SearchArrays[]) => Promise<Result>,
): Promise<Result> {
  const bytes = 2 * (8 + 4) * vertexCount;
  const spare = await graph.files.cache.get(
    `search ${vertexCount}`,
    async (): Promise<SearchArrays[]> => [],
    () => bytes,
  );
  const allocate = () => ({ costs: new Float64Array(vertexCount), parents: new Int32Array(vertexCount) });
  const arrays = [spare.pop() ?? allocate(), spare.pop() ?? allocate()];
  const result = await use(arrays);
  if (spare.length === 0) spare.push(...arrays);
  return result;
}

/** The search that has done less goes next, so an end that lacks its list starts only once the other is costly. */
async function searchFromBothEnds(
  walk: Walk,
  arrays: readonly SearchArrays[],
  [source, target]: readonly number[],
  isWeighted: boolean,
) {
  const [forward, backward] = [
    new Search(walk, arrays[0], walk.forward, source, isWeighted, await workToStart(walk, walk.forward)),
    new Search(walk, arrays[1], walk.backward, target, isWeighted, await workToStart(walk, walk.backward)),
  ];
  const meeting: Meeting = { cost: source === target ? 0 : Number.POSITIVE_INFINITY, vertex: source };
  // A path that has not been found is at least as long as the two radii, and by hops it has one edge more.
  while (forward.radius + backward.radius + (isWeighted ? 0 : 1) < meeting.cost) {
    if (forward.work <= backward.work) await forward.advance(backward, meeting);
    else await backward.advance(forward, meeting);
  }
  const { cost, vertex } = meeting;
  if (cost === Number.POSITIVE_INFINITY) return undefined;
  return { cost, vertices: [...forward.trace(vertex).reverse(), ...backward.trace(vertex).slice(1)] };
}

/** It is infinite if the edges would have to be loaded and do not fit, which leaves the search to the other end. */
async function workToStart(walk: Walk, steps: readonly Step[]): Promise<number> {
  const needs = await Promise.all(steps.map((step) => step.preparation()));
  if (!walk.fits(needs.reduce((sum, { bytes }) => sum + bytes, 0))) return Number.POSITIVE_INFINITY;
  return SCAN_SHARE * needs.reduce((sum, { edges }) => sum + edges, 0);
}
