import { type EdgeInfo, edgeName } from '../info/index.js';
import { type StoredGraph, summarizeGraph } from '../reader/table/index.js';
import { withContext } from '../runtime/index.js';
import { componentsOf } from './components.js';
import { degreesOf } from './degrees.js';
import type { VertexRange } from './ends.js';
import { AnalysisJob, type AnalysisOptions, checkMemory } from './job.js';
import { checkSavable, type ResultOptions, saveResults, type VertexResult } from './save.js';
import { trianglesOf } from './triangles/count.js';

export interface StatsOptions extends AnalysisOptions, Omit<ResultOptions, 'column'> {
  readonly degrees?: boolean;
  readonly components?: boolean;
  readonly triangles?: boolean;
  readonly checkpoint?: string;
}

export interface DegreeStats {
  readonly min: number;
  readonly mean: number;
  readonly max: number;
}

/** The count of a type that has no data is null, and it has no other figures. */
export interface EdgeStats {
  count: number | null;
  outDegree?: DegreeStats;
  inDegree?: DegreeStats;
  components?: number;
  triangles?: number;
}

export interface GraphStats {
  readonly name: string;
  readonly vertices: Record<string, { count: number | null }>;
  readonly edges: Record<string, EdgeStats>;
}

const COLUMNS = ['outDegree', 'inDegree', 'component', 'triangles'] as const;
type ResultColumn = (typeof COLUMNS)[number];

/** A graph's totals, as plain data. */
export async function graphStats(
  graph: StoredGraph,
  edges: readonly EdgeInfo[],
  options: StatsOptions,
): Promise<GraphStats> {
  const summary = await summarizeGraph(graph, { vertices: graph.info.vertices, edges });
  const byEdge = new Map(
    edges.map((edge): [EdgeInfo, EdgeStats] => [edge, { count: summary.edges[edgeName(edge)].count }]),
  );
  const { degrees, components, triangles } = options;
  const wanted = COLUMNS.filter(
    (name) => ({ outDegree: degrees, inDegree: degrees, component: components, triangles })[name],
  );
  await withContext(options, async (context) => {
    const jobs = new Map<AnalysisJob, EdgeStats>();
    for (const [edge, stats] of byEdge)
      if (stats.count !== null && wanted.length > 0)
        jobs.set(await AnalysisJob.open(context, graph, edge), stats);
    if (options.save) await checkSaves(graph, [...jobs.keys()], wanted, options);
    const results: VertexResult[] = [];
    for (const [job, stats] of jobs) {
      for (const name of wanted) {
        const values = await addFigure(job, name, stats, options);
        if (options.save) results.push(...placesOf(job, name).map((place) => ({ ...place, values })));
      }
    }
    if (results.length > 0) await saveResults(context, graph, results);
  });
  const byVertex = Object.entries(summary.vertices).map(([type, { count }]) => [type, { count }]);
  const named = [...byEdge].map(([edge, stats]) => [edgeName(edge), stats]);
  return { name: summary.name, vertices: Object.fromEntries(byVertex), edges: Object.fromEntries(named) };
}

/** All results stay in memory until their one commit, beside what the last algorithm needs. */
async function checkSaves(
  graph: StoredGraph,
  jobs: AnalysisJob[],
  wanted: ResultColumn[],
  options: StatsOptions,
) {
  await checkSavable(
    graph,
    jobs.flatMap((job) => wanted.flatMap((name) => placesOf(job, name))),
    options,
  );
  const count = jobs.reduce((sum, job) => sum + job.vertexCount, 0);
  for (const job of jobs) checkMemory(job, 8 * (wanted.length + 2) * count, 'saving the results needs');
}

/** Only sources have an out-degree, and only destinations an in-degree. */
function placesOf(job: AnalysisJob, name: ResultColumn) {
  const ranges = name === 'outDegree' ? [job.src] : name === 'inDegree' ? [job.dst] : job.ranges;
  return ranges.map((range) => ({ range, field: { name, type: 'int64' } as const }));
}

/** Runs one algorithm, puts its figure into `stats`, and gives its value for each vertex. */
async function addFigure(
  job: AnalysisJob,
  name: ResultColumn,
  stats: EdgeStats,
  { checkpoint }: StatsOptions,
) {
  if (name === 'component' || name === 'triangles') {
    const { count, values } = await (name === 'component' ? componentsOf(job) : trianglesOf(job, checkpoint));
    stats[name === 'component' ? 'components' : name] = count;
    return values;
  }
  job.reserve(Float64Array.BYTES_PER_ELEMENT);
  const degrees = await degreesOf(job, name === 'outDegree' ? 'out' : 'in');
  stats[name] = degreeStats(degrees, placesOf(job, name)[0].range, job.edgeCount);
  return degrees;
}

function degreeStats(all: Float64Array, { first, count }: VertexRange, edgeCount: number): DegreeStats {
  const degrees = all.subarray(first, first + count);
  return {
    min: degrees.reduce((min, degree) => Math.min(min, degree), edgeCount),
    mean: count === 0 ? 0 : edgeCount / count,
    max: degrees.reduce((max, degree) => Math.max(max, degree), 0),
  };
}
