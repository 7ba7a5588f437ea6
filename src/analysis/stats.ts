import { type EdgeInfo, edgeName } from '../info/index.js';
import { type StoredGraph, summarizeGraph } from '../reader/table/index.js';
import { withContext } from '../runtime/index.js';
import { componentsOf } from './components.js';
import { degreesOf } from './degrees.js';
import { AnalysisJob, type AnalysisOptions } from './job.js';
import { trianglesOf } from './triangles/count.js';

export interface StatsOptions extends AnalysisOptions {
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

/** A graph's totals, as plain data. */
export async function graphStats(
  graph: StoredGraph,
  edges: readonly EdgeInfo[],
  options: StatsOptions,
): Promise<GraphStats> {
  const summary = await summarizeGraph(graph, { vertices: graph.info.vertices, edges });
  const byEdge: [string, EdgeStats][] = [];
  await withContext(options, async (context) => {
    for (const edge of edges) {
      const stats: EdgeStats = { count: summary.edges[edgeName(edge)].count };
      byEdge.push([edgeName(edge), stats]);
      if (stats.count === null || !(options.degrees || options.components || options.triangles)) continue;
      const job = await AnalysisJob.open(context, graph, edge);
      if (options.degrees) stats.outDegree = await degreeStats(job, 'out');
      if (options.degrees) stats.inDegree = await degreeStats(job, 'in');
      if (options.components) stats.components = (await componentsOf(job)).count;
      if (options.triangles) stats.triangles = (await trianglesOf(job, options.checkpoint)).count;
    }
  });
  const byVertex = Object.entries(summary.vertices).map(([type, { count }]) => [type, { count }]);
  return { name: summary.name, vertices: Object.fromEntries(byVertex), edges: Object.fromEntries(byEdge) };
}

async function degreeStats(job: AnalysisJob, direction: 'out' | 'in'): Promise<DegreeStats> {
  job.reserve(Float64Array.BYTES_PER_ELEMENT);
  const { first, count } = direction === 'out' ? job.src : job.dst;
  const degrees = (await degreesOf(job, direction)).subarray(first, first + count);
  return {
    min: degrees.reduce((min, degree) => Math.min(min, degree), job.edgeCount),
    mean: count === 0 ? 0 : job.edgeCount / count,
    max: degrees.reduce((max, degree) => Math.max(max, degree), 0),
  };
}
