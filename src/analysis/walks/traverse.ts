import { COUNT, checkOptions, type Rule, type Rules } from '../../runtime/index.js';
import { type GraphInput, withReaderOptions } from '../open.js';
import {
  asVertexList,
  findVertices,
  type GivenVertex,
  KEYED_VERTEX_BYTES,
  type KeyedVertex,
  keyVertices,
} from '../subgraph/keys.js';
import { type EdgeChoice, WALK_RULES, type WalkOptions } from '../subgraph/options.js';
import { openForWalk, startsOf, VERTICES_AT_ONCE, Walk } from './walk.js';

/** What `traverse` takes. */
export interface TraverseOptions extends WalkOptions {
  /** The most edges to follow from the start. It may be `Infinity`. Default: 1. */
  readonly hops?: number;
  /** The most vertices to give. The walk stops as soon as it has them. */
  readonly limit?: number;
}

/** A vertex that a walk has reached. */
export interface ReachedVertex extends KeyedVertex {
  /** The fewest edges that lead to it. */
  readonly hops: number;
}

const BOUND: Rule = [COUNT[0], (value) => value === Number.POSITIVE_INFINITY || COUNT[1](value)];
const RULES: Rules<TraverseOptions> = { hops: BOUND, limit: BOUND, ...WALK_RULES };
/** A vertex has a mark, and a place among those reached. */
const VERTEX_BYTES = 1 + 4;

/** The vertices within `hops` edges of one or more others, each once and the nearest first. The starts are left out. */
export async function traverse(
  graph: GraphInput,
  edges: EdgeChoice,
  from: GivenVertex | readonly GivenVertex[],
  options: TraverseOptions = {},
): Promise<ReachedVertex[]> {
  checkOptions('traverse', options, RULES);
  const { hops = 1, limit = Number.POSITIVE_INFINITY } = options;
  const own = withReaderOptions(graph, options);
  return Walk.run(await openForWalk(graph, options), edges, own, VERTEX_BYTES, async (walk) => {
    const { subgraph } = walk;
    const types = startsOf(walk.forward);
    const starts = await findVertices(subgraph, asVertexList(subgraph, from, types), types);
    const levels = await reach(walk, starts, hops, limit);
    const vertices = Int32Array.from(levels.flatMap((level) => [...level]));
    walk.reserve(KEYED_VERTEX_BYTES * vertices.length);
    const distances = levels.flatMap((level, at) => Array.from(level, () => at + 1));
    return (await keyVertices(subgraph, vertices)).map(({ type, key }, at) => ({
      type,
      key,
      hops: distances[at],
    }));
  });
}

/** A breadth-first search. It gives the vertices that each hop adds, in ascending order. */
async function reach(walk: Walk, starts: Int32Array, hops: number, limit: number): Promise<Int32Array[]> {
  const { vertexCount, context, subject } = walk.subgraph;
  const [isSeen, reached] = [new Uint8Array(vertexCount), new Int32Array(vertexCount)];
  for (const vertex of starts) isSeen[vertex] = 1;
  let count = 0;
  async function addNeighbors(frontier: Int32Array): Promise<void> {
    for (let first = 0; first < frontier.length; first += VERTICES_AT_ONCE) {
      const { edges } = await walk.expand(walk.forward, frontier.subarray(first, first + VERTICES_AT_ONCE));
      for await (const { dst } of edges) {
        for (const vertex of dst) {
          if (vertex < 0 || isSeen[vertex] === 1) continue;
          isSeen[vertex] = 1;
          reached[count++] = vertex;
          if (count === limit) return;
        }
      }
    }
  }

  const levels: Int32Array[] = [];
  for (let frontier = starts; frontier.length > 0 && levels.length < hops && count < limit; ) {
    const before = count;
    await addNeighbors(frontier);
    frontier = reached.subarray(before, count).sort();
    levels.push(frontier);
    context.report({ stage: 'walk', subject, rows: count });
  }
  return levels;
}
