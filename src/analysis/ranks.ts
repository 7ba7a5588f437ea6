// PageRank by power iteration. The edges are decoded once, and those past the memory budget are spilled.

import type { StoredGraph } from '../reader/table/index.js';
import {
  COUNT,
  checkOptions,
  POSITIVE,
  pauser,
  type Rules,
  type Spilled,
  withContext,
} from '../runtime/index.js';
import { checkMemory } from './job.js';
import { type GraphInput, openGraph, withReaderOptions } from './open.js';
import { checkSavable, RESULT_RULES, type ResultOptions, saveResults, type VertexResult } from './save.js';
import type { ChosenEdges, WeightedEdges } from './subgraph/chosen-edges.js';
import { KEYED_VERTEX_BYTES, type KeyedVertex, keyVertices } from './subgraph/keys.js';
import {
  type EdgeChoice,
  FOLLOW_RULES,
  type FollowOptions,
  WEIGHT_RULE,
  type WeightOption,
} from './subgraph/options.js';
import { openSubgraph, type Subgraph } from './subgraph/subgraph.js';

/** What `pageRank` takes. */
export interface RankOptions extends FollowOptions, WeightOption, ResultOptions {
  /** The chance that a walker follows an edge rather than jumps to any vertex. Default: 0.85. */
  readonly damping?: number;
  /** It stops once a round changes the scores by less than this in all. Default: 1e-9. */
  readonly tolerance?: number;
  /** It stops after this many rounds at the latest. Default: 1,000, with a warning if they are not enough. */
  readonly rounds?: number;
  /** How many of the best vertices to give by key. Default: 10. */
  readonly top?: number;
}

/** A vertex and its PageRank. The scores of all vertices add up to 1. */
export interface RankedVertex extends KeyedVertex {
  readonly score: number;
}

interface KeptEdges {
  readonly chosen: ChosenEdges;
  readonly load: Spilled<WeightedEdges>;
}

const RANK_RULES: Rules<RankOptions> = {
  damping: ['a number from 0 to 1', (value) => typeof value === 'number' && value >= 0 && value <= 1],
  tolerance: ['a number from 0 up', (value) => typeof value === 'number' && value >= 0],
  rounds: POSITIVE,
  top: COUNT,
  ...WEIGHT_RULE,
  ...RESULT_RULES,
  ...FOLLOW_RULES,
};

const MOST_ROUNDS = 1000;
/** A vertex has its score, the weight of the edges that leave it, what it passes on, and what it receives. */
const VERTEX_BYTES = 4 * 8;
/** The share of the rest of the budget that holds edges. Decoding them takes the remainder. */
const EDGE_SHARE = 0.5;

/** `extraBytes` is what the caller will need for each vertex afterwards. */
export async function rankVertices(
  source: GraphInput | StoredGraph,
  edges: EdgeChoice,
  options: RankOptions,
  extraBytes = 0,
) {
  checkOptions('pageRank', options, RANK_RULES);
  const graph = await openGraph(source, options);
  return withContext(options, async (context) =>
    rankSubgraph(
      await openSubgraph(context, graph, edges, withReaderOptions(source, options)),
      options,
      extraBytes,
    ),
  );
}

async function rankSubgraph(subgraph: Subgraph, options: RankOptions, extraBytes: number) {
  const { context, graph, ranges, vertexCount } = subgraph;
  const { column: name = 'rank', top = 10 } = options;
  const places = ranges.map((range) => ({ range, field: { name, type: 'double' } as const }));
  if (options.save) await checkSavable(graph, places, options);
  const resident =
    (VERTEX_BYTES + extraBytes) * vertexCount + KEYED_VERTEX_BYTES * Math.min(top, vertexCount);
  checkMemory(subgraph, resident, `${vertexCount} vertices need`);

  const { scores, rounds } = await iterate(subgraph, EDGE_SHARE * (context.budget - resident), options);
  const best = bestOf(scores, top);
  const keyed = await keyVertices(subgraph, best);
  const results = places.map((place): VertexResult => ({ ...place, values: scores }));
  if (options.save) await saveResults(context, graph, results);
  const ranked = keyed.map(({ type, key }, at): RankedVertex => ({ type, key, score: scores[best[at]] }));
  return { top: ranked, rounds, results };
}

async function iterate(subgraph: Subgraph, edgeBytes: number, options: RankOptions) {
  const { context, subject, vertexCount } = subgraph;
  const { damping = 0.85, tolerance = 1e-9, rounds: most = MOST_ROUNDS } = options;
  const kept = await keepEdges(subgraph, edgeBytes);
  const pause = pauser();
  /** Adds to `sums` along every edge, or with `isReversed` against it. */
  const spread = async (values: Float64Array, sums: Float64Array, isReversed: boolean) => {
    for (const { chosen, load } of kept) {
      const { src, dst, weights } = await load();
      const [srcFirst, dstFirst] = [chosen.src.first, chosen.dst.first];
      // A loop that is followed both ways is still one edge.
      const skipsLoops = chosen.directions.size === 2 && chosen.src === chosen.dst;
      if (chosen.directions.has(isReversed ? 'in' : 'out'))
        addAlong({ src, dst, weights }, values.subarray(srcFirst), sums.subarray(dstFirst), false);
      if (chosen.directions.has(isReversed ? 'out' : 'in'))
        addAlong(
          { src: dst, dst: src, weights },
          values.subarray(dstFirst),
          sums.subarray(srcFirst),
          skipsLoops,
        );
      await pause();
    }
  };

  const [scores, totals, shares, sums] = Array.from({ length: 4 }, () => new Float64Array(vertexCount));
  await spread(shares.fill(1), totals, true);
  scores.fill(1 / vertexCount);
  let [rounds, change] = [0, Number.POSITIVE_INFINITY];
  while (rounds < most && change >= tolerance) {
    const stranded = divide(scores, totals, shares);
    await spread(shares, sums.fill(0), false);
    change = settle(scores, sums, damping, (1 - damping + damping * stranded) / vertexCount);
    context.report({ stage: 'rank', subject, rows: ++rounds * vertexCount });
  }
  if (change >= tolerance && options.rounds === undefined)
    context.warn(
      `${subject}: after ${rounds} rounds, the scores still change by ${change.toPrecision(2)} a round`,
    );
  return { scores, rounds };
}

async function keepEdges({ context, edges }: Subgraph, maxBytes: number): Promise<KeptEdges[]> {
  const kept: KeptEdges[] = [];
  let bytes = 0;
  for (const chosen of edges) {
    for await (const piece of chosen.scan(context, 'read')) {
      bytes += piece.src.length * (piece.weights ? 16 : 8);
      kept.push({ chosen, load: bytes <= maxBytes ? inMemory(piece) : await context.spill.put(piece) });
    }
  }
  return kept;
}

function inMemory(piece: WeightedEdges): Spilled<WeightedEdges> {
  return async () => piece;
}

function addAlong(
  { src, dst, weights }: WeightedEdges,
  values: Float64Array,
  sums: Float64Array,
  skipsLoops: boolean,
) {
  for (let edge = weights || skipsLoops ? 0 : addByFours(src, dst, values, sums); edge < src.length; edge++) {
    if (skipsLoops && src[edge] === dst[edge]) continue;
    sums[dst[edge]] += values[src[edge]] * (weights ? weights[edge] : 1);
  }
}

/** The usual case, without weights, takes a third less time four edges at a turn. Gives how many edges it took. */
function addByFours(src: Int32Array, dst: Int32Array, values: Float64Array, sums: Float64Array): number {
  const end = src.length & ~3;
  for (let edge = 0; edge < end; edge += 4) {
    const first = values[src[edge]];
    const second = values[src[edge + 1]];
    const third = values[src[edge + 2]];
    const fourth = values[src[edge + 3]];
    sums[dst[edge]] += first;
    sums[dst[edge + 1]] += second;
    sums[dst[edge + 2]] += third;
    sums[dst[edge + 3]] += fourth;
  }
  return end;
}

/** Fills `shares` with what each vertex passes on for a unit of weight. Gives the score of those that no edge leaves. */
function divide(scores: Float64Array, totals: Float64Array, shares: Float64Array): number {
  let passed = 0;
  for (let vertex = 0; vertex < scores.length; vertex++) {
    const total = totals[vertex];
    // A total of 0 counts as 1 by arithmetic, because a branch here could not be predicted.
    shares[vertex] = scores[vertex] / (total + Number(total === 0));
    passed += shares[vertex] * total;
  }
  return Math.max(0, 1 - passed);
}

/** Moves the scores on by a round, and gives the sum of their changes. */
function settle(scores: Float64Array, sums: Float64Array, damping: number, base: number): number {
  let change = 0;
  for (let vertex = 0; vertex < scores.length; vertex++) {
    const score = base + damping * sums[vertex];
    change += Math.abs(score - scores[vertex]);
    scores[vertex] = score;
  }
  return change;
}

/** The vertices with the highest scores, best first. Of equal ones, the lower number comes first. */
function bestOf(scores: Float64Array, count: number): Int32Array {
  const keepBest = (vertices: number[]) =>
    vertices.sort((one, other) => scores[other] - scores[one] || one - other).slice(0, count);
  let [best, bar] = [[] as number[], -1];
  for (let vertex = 0; vertex < scores.length && count > 0; vertex++) {
    if (scores[vertex] <= bar || best.push(vertex) < 2 * count) continue;
    best = keepBest(best);
    bar = scores[best[count - 1]];
  }
  return Int32Array.from(keepBest(best));
}
