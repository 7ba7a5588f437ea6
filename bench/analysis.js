// Shortest paths, the rate of two-hop samples, and components, triangles and PageRank against graphology.
// Name some of `paths`, `samples`, `counts` and `ranks` to run only those.
import { MultiDirectedGraph, UndirectedGraph } from 'graphology';
import { countConnectedComponents } from 'graphology-components';
import peerPageRank from 'graphology-metrics/centrality/pagerank.js';
import {
  countDegrees,
  countTriangles,
  findComponents,
  loadCsr,
  pageRank,
  sampleNeighborhoods,
  shortestPath,
} from '../dist/analysis.js';
import { GraphReader } from '../dist/graphar.js';
import { cached, SCALE, usualGraph } from './support/data.js';
import { median, printTable, RUNS, runCli } from './support/measure.js';

const EDGE = ['v', 'e', 'v'];
/** graphology needs about 400 bytes an edge, so the usual graph would not fit Node's heap. */
const PEER_SCALE = Math.min(SCALE, 16);

const ROOTS = Math.min(2 ** SCALE, 50_000);

const PAIRS = 100;
const ROUNDS = 20;

const JOBS = {
  paths: measurePaths,
  samples: measureSampling,
  counts: compareWithGraphology,
  ranks: compareRanks,
};
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(JOBS)) await JOBS[name]();

/** The timed pairs are new to the reader, which has answered as many others before. */
async function measurePaths() {
  const lists = 'ordered_by_source,ordered_by_dest';
  const both = cached(`scale-${SCALE}/archive-both-lists`, (path) =>
    runCli(['transform', usualGraph(), '--out', path, '--adj-list', lists]),
  );
  const pairs = await seededPairs(2 * PAIRS);
  const rows = [];
  const answers = new Set();
  for (const [name, folder] of [
    [lists, both],
    ['ordered_by_source', usualGraph()],
  ]) {
    const graph = await GraphReader.open(folder);
    const [times, costs] = [[], []];
    for (const [from, to] of pairs) {
      const start = performance.now();
      costs.push((await shortestPath(graph, EDGE, from, to, { onWarning() {} }))?.cost);
      times.push(performance.now() - start);
    }
    answers.add(costs.join());
    const warm = times.filter((_, at) => at >= PAIRS && costs[at] !== undefined);
    const figures = [median(warm), Math.max(...warm), Math.max(...times.slice(0, PAIRS))];
    rows.push([name, warm.length, ...figures.map((ms) => `${ms.toFixed(1)} ms`)]);
  }
  if (answers.size > 1) throw new Error('the two archives give paths of different lengths');
  console.log(`Shortest paths by hops among ${2 ** SCALE} vertices; the target is 50 ms with open files\n`);
  printTable([['lists', 'connected pairs', 'median', 'worst', 'worst while opening'], ...rows]);
  console.log();
}

/** The keys of a vertex that an edge leaves and of one that an edge reaches. Each such vertex is as likely as any other. */
async function seededPairs(count) {
  const graph = await GraphReader.open(usualGraph());
  const keysWithEdges = async (direction) => {
    const degrees = (await countDegrees(graph, EDGE, { direction, column: 'n' })).vertices.v
      .getChild('n')
      .toArray();
    const ids = Int32Array.from(degrees.keys()).filter((id) => degrees[id] > 0n);
    let state = direction === 'out' ? 17 : 18;
    const drawn = Array.from({ length: count }, () => {
      state = (state * 48271) % 2147483647;
      return ids[state % ids.length];
    });
    return (await graph.vertices('v').readByIds(drawn)).getChild('id').toArray();
  };
  const [sources, targets] = [await keysWithEdges('out'), await keysWithEdges('in')];
  return Array.from(sources, (key, at) => [key, targets[at]]);
}

/** Our time runs from the files on disk; graphology's, from a graph that it has built already. */
async function compareRanks() {
  const folder = usualGraph({ scale: PEER_SCALE });
  const ours = await timed(() => pageRank(folder, EDGE, { rounds: ROUNDS, tolerance: 0 }));
  const { offsets, neighbors } = await loadCsr(folder, EDGE);
  const graph = new MultiDirectedGraph();
  for (let id = 0; id + 1 < offsets.length; id++) graph.addNode(id);
  for (let id = 0; id + 1 < offsets.length; id++)
    for (const other of neighbors.subarray(offsets[id], offsets[id + 1])) graph.addEdge(id, other);

  // With a tolerance of 0, graphology runs all of its rounds and then throws instead of giving the scores.
  const theirs = await timed(() => {
    try {
      peerPageRank(graph, { maxIterations: ROUNDS, tolerance: 0, getEdgeWeight: null });
    } catch (error) {
      if (!error.message.includes('failed to converge')) throw error;
    }
  });
  const scores = peerPageRank(graph, { tolerance: 1e-13, getEdgeWeight: null });
  const gap = ours.result.vertices.v
    .getChild('rank')
    .toArray()
    .reduce((sum, score, id) => sum + Math.abs(score - scores[id]), 0);
  if (!(gap < 1e-4)) throw new Error(`the scores differ from graphology's by ${gap} in all`);
  console.log(
    `${ROUNDS} rounds of PageRank on ${graph.order} vertices and ${graph.size} edges; the target is 10 ×\n`,
  );
  printTable([
    ['graphar-ts', 'graphology', 'speed-up'],
    [shown(ours), shown(theirs), `${(theirs.seconds / ours.seconds).toFixed(1)} ×`],
  ]);
  console.log();
}

/** Each run has a seed, and so roots, of its own. Many vertices of this graph have no edges, so the second row has none of those. */
async function measureSampling() {
  const graph = await GraphReader.open(usualGraph());
  const { offsets } = await loadCsr(graph, EDGE);
  const withEdges = Int32Array.from(offsets.subarray(1).keys()).filter((id) => offsets[id + 1] > offsets[id]);
  const rows = [];
  let seed = 0;
  for (const [name, roots] of [['any vertex'], ['vertices with edges', withEdges]]) {
    const { result, seconds, cpuSeconds } = await timed(async () => {
      const counts = { roots: 0, edges: 0 };
      for await (const batch of sampleNeighborhoods(graph, 'v', {
        fanOut: [10, 10],
        roots,
        maxRoots: ROOTS,
        seed: seed++,
      })) {
        counts.roots += batch.roots.length;
        counts.edges += batch.edges['v:e:v'].numRows;
      }
      return counts;
    });
    rows.push([
      name,
      (result.edges / result.roots).toFixed(1),
      ...[seconds, cpuSeconds].map((time) => Math.round(result.roots / time)),
    ]);
  }
  console.log(
    `Two-hop samples (10, 10) of ${offsets.at(-1)} edges, warm; the target is 10,000 roots a second\n`,
  );
  printTable([['roots', 'edges a root', 'roots a second', 'roots a CPU second'], ...rows]);
  console.log();
}

/** Our time runs from the files on disk; graphology's, from a graph that it has built already. */
async function compareWithGraphology() {
  const folder = usualGraph({ scale: PEER_SCALE });
  const ours = [
    await timed(async () => (await findComponents(folder, EDGE)).count),
    await timed(async () => (await countTriangles(folder, EDGE)).count),
  ];
  const csr = await loadCsr(folder, EDGE);
  const built = await timed(() => buildGraph(csr), 1);
  const theirs = [
    await timed(() => countConnectedComponents(built.result)),
    await timed(() => peerTriangles(built.result)),
  ];
  const rows = ['components', 'triangles'].map((name, at) => {
    const [one, other] = [ours[at], theirs[at]];
    if (one.result !== other.result)
      throw new Error(`${one.result} ${name}, but graphology finds ${other.result}`);
    const ratio = (seconds) => `${(seconds / one.seconds).toFixed(1)} ×`;
    return [
      name,
      one.result,
      shown(one),
      shown(other),
      ratio(other.seconds),
      ratio(other.seconds + built.seconds),
    ];
  });
  console.log(`${2 ** PEER_SCALE} vertices, ${csr.neighbors.length} edges; the target is 5 ×\n`);
  printTable([['job', 'result', 'graphar-ts', 'graphology', 'speed-up', 'with building the graph'], ...rows]);
  console.log();
}

function buildGraph({ offsets, neighbors }) {
  const graph = new UndirectedGraph();
  for (let id = 0; id + 1 < offsets.length; id++) graph.addNode(id);
  for (let id = 0; id + 1 < offsets.length; id++) {
    for (const other of neighbors.subarray(offsets[id], offsets[id + 1]))
      if (other !== id) graph.mergeEdge(id, other);
  }
  return graph;
}

/** graphology has no triangle count of its own. This is the usual fast one, which orders vertices by degree as we do. */
function peerTriangles(graph) {
  const ranks = new Map(
    graph
      .nodes()
      .sort((a, b) => graph.degree(a) - graph.degree(b))
      .map((node, rank) => [node, rank]),
  );
  const later = Array.from(
    ranks,
    ([node, rank]) =>
      new Set(graph.mapNeighbors(node, (other) => ranks.get(other)).filter((other) => other > rank)),
  );
  let count = 0;
  for (const around of later)
    for (const one of around) for (const other of later[one]) if (around.has(other)) count++;
  return count;
}

/** The median of several runs, after one to warm up. */
async function timed(job, runs = RUNS) {
  let result = runs > 1 && (await job());
  const [seconds, cpuSeconds] = [[], []];
  for (let run = 0; run < runs; run++) {
    const [start, before] = [performance.now(), process.cpuUsage()];
    result = await job();
    const { user, system } = process.cpuUsage(before);
    seconds.push((performance.now() - start) / 1e3);
    cpuSeconds.push((user + system) / 1e6);
  }
  return { result, seconds: median(seconds), cpuSeconds: median(cpuSeconds) };
}

function shown({ seconds, cpuSeconds }) {
  return `${seconds.toFixed(3)} s (CPU ${cpuSeconds.toFixed(3)} s)`;
}
