// The public form of the algorithms, which takes a graph and gives Arrow tables.
import type { Table } from 'apache-arrow';
import { toTable } from '../convert/arrow/to-arrow.js';
import { idField, VERTEX_INDEX } from '../info/index.js';
import { DIRECTIONS, type Direction } from '../reader/query/index.js';
import { checkOptions, oneOf, type Rule, type Rules, withContext } from '../runtime/index.js';
import { componentsOf } from './components.js';
import { degreesOf } from './degrees.js';
import { ANALYSIS_RULES, AnalysisJob, type AnalysisOptions } from './job.js';
import { type EdgeType, edgeInfoOf, type GraphInput, openGraph } from './open.js';
import { type RankedVertex, type RankOptions, rankVertices } from './ranks.js';
import {
  checkSavable,
  RESULT_RULES,
  type ResultOptions,
  resultRows,
  saveResults,
  type VertexResult,
} from './save.js';
import type { EdgeChoice } from './subgraph/options.js';
import { trianglesOf } from './triangles/count.js';

/** What the calls take that count something for each vertex. */
export interface MeasureOptions extends AnalysisOptions, ResultOptions {}

/** What `countDegrees` takes. */
export interface DegreeOptions extends MeasureOptions {
  /** Default: `both`. */
  readonly direction?: Direction;
}

/** What `countTriangles` takes. */
export interface TriangleOptions extends MeasureOptions {
  /** A folder in which the count saves its progress, and from which a later call on the same edges goes on. */
  readonly checkpoint?: string | URL;
}

/** A total, and a value for each vertex. */
export interface Measure {
  /** How many edges, components or triangles there are. */
  readonly count: number;
  /** By vertex type, `_graphArVertexIndex` and one int64 column, which `appendGraph` stores as a property group. */
  readonly vertices: Readonly<Record<string, Table>>;
}

/** What `pageRank` gives. */
export interface Ranking {
  /** The vertices with the highest scores, best first. */
  readonly top: RankedVertex[];
  readonly rounds: number;
  /** By vertex type, `_graphArVertexIndex` and every vertex's score. */
  readonly vertices: Readonly<Record<string, Table>>;
}

const FOLDER: Rule = ['a path or a URL', (folder) => typeof folder === 'string' || folder instanceof URL];
const MEASURE_RULES: Rules<MeasureOptions> = { ...RESULT_RULES, ...ANALYSIS_RULES };

const DEGREE_COLUMNS = { out: 'outDegree', in: 'inDegree', both: 'degree' };
/** A vertex's row in a result's table. */
const ROW_BYTES = 16;

/** Each vertex's edges of one type, in the column `degree`, `outDegree` or `inDegree`. Repeated edges count. */
export async function countDegrees(
  graph: GraphInput,
  edge: EdgeType,
  options: DegreeOptions = {},
): Promise<Measure> {
  checkOptions('countDegrees', options, { direction: oneOf(DIRECTIONS), ...MEASURE_RULES });
  const { direction = 'both' } = options;
  return measure(graph, edge, options, DEGREE_COLUMNS[direction], async (job) => ({
    count: job.edgeCount,
    values: await degreesOf(job, direction),
  }));
}

/** The connected components of one edge type, whatever the direction; `component` numbers them from 0. */
export async function findComponents(
  graph: GraphInput,
  edge: EdgeType,
  options: MeasureOptions = {},
): Promise<Measure> {
  checkOptions('findComponents', options, MEASURE_RULES);
  return measure(graph, edge, options, 'component', componentsOf);
}

/** The triangles of one edge type, and in `triangles` each vertex's. Direction, repeats and self-loops are ignored. */
export async function countTriangles(
  graph: GraphInput,
  edge: EdgeType,
  options: TriangleOptions = {},
): Promise<Measure> {
  checkOptions('countTriangles', options, { checkpoint: FOLDER, ...MEASURE_RULES });
  return measure(graph, edge, options, 'triangles', (job) => trianglesOf(job, options.checkpoint));
}

/** Each vertex's PageRank, in the column `rank`, over the vertices at the ends of one or more edge types. */
export async function pageRank(
  graph: GraphInput,
  edges: EdgeChoice,
  options: RankOptions = {},
): Promise<Ranking> {
  const { top, rounds, results } = await rankVertices(graph, edges, options, ROW_BYTES);
  return { top, rounds, vertices: tablesOf(results) };
}

async function measure(
  source: GraphInput,
  edge: EdgeType,
  options: MeasureOptions,
  defaultColumn: string,
  compute: (job: AnalysisJob) => Promise<{ count: number; values: Int32Array | Float64Array }>,
): Promise<Measure> {
  const { column = defaultColumn } = options;
  const graph = await openGraph(source, options);
  return withContext(options, async (context) => {
    const job = await AnalysisJob.open(context, graph, edgeInfoOf(graph.info, edge));
    job.reserve(Float64Array.BYTES_PER_ELEMENT + ROW_BYTES);
    const places = job.ranges.map((range) => ({ range, field: { name: column, type: 'int64' } as const }));
    if (options.save) await checkSavable(graph, places, options);
    const { count, values } = await compute(job);
    const results = places.map((place) => ({ ...place, values }));
    if (options.save) await saveResults(context, graph, results);
    return { count, vertices: tablesOf(results) };
  });
}

function tablesOf(results: readonly VertexResult[]): Record<string, Table> {
  const tableOf = (result: VertexResult) =>
    toTable(
      [resultRows([result], 0, result.range.count)],
      [idField(VERTEX_INDEX), { ...result.field, nullable: false }],
    );
  return Object.fromEntries(results.map((result) => [result.range.type, tableOf(result)]));
}
