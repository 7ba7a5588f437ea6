// The public form of the algorithms, which takes a graph and gives Arrow tables.
import type { Table } from 'apache-arrow';
import { batchOf, int64Column, sequence, toInt64 } from '../column/index.js';
import { toTable } from '../convert/arrow/to-arrow.js';
import { idField, RESERVED_COLUMNS, VERTEX_INDEX } from '../info/index.js';
import { DIRECTIONS, type Direction } from '../reader/query/index.js';
import { checkOptions, oneOf, type Rule, type Rules, withContext } from '../runtime/index.js';
import { componentsOf } from './components.js';
import { degreesOf } from './degrees.js';
import { ANALYSIS_RULES, AnalysisJob, type AnalysisOptions } from './job.js';
import { type EdgeType, edgeInfoOf, type GraphInput, openGraph } from './open.js';
import { trianglesOf } from './triangles/count.js';

/** What the calls take that give a value for each vertex. */
export interface MeasureOptions extends AnalysisOptions {
  /** The name of the result's column. */
  readonly column?: string;
}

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

const COLUMN: Rule = [
  "a name, and not one of GraphAr's own",
  (name) => typeof name === 'string' && name !== '' && !RESERVED_COLUMNS.includes(name),
];
const FOLDER: Rule = ['a path or a URL', (folder) => typeof folder === 'string' || folder instanceof URL];
const MEASURE_RULES: Rules<MeasureOptions> = { column: COLUMN, ...ANALYSIS_RULES };

const DEGREE_COLUMNS = { out: 'outDegree', in: 'inDegree', both: 'degree' };
/** A vertex takes 8 bytes for its value and 16 for its row in the result. */
const RESULT_BYTES = 24;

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
    job.reserve(RESULT_BYTES);
    const { count, values } = await compute(job);
    const tables = [...new Set([job.src, job.dst])].map(({ type, first, count }) => {
      const batch = batchOf(count, [
        [VERTEX_INDEX, int64Column(sequence(0, count))],
        [column, int64Column(toInt64(values.subarray(first, first + count)))],
      ]);
      return [type, toTable([batch], [idField(VERTEX_INDEX), idField(column)])];
    });
    return { count, vertices: Object.fromEntries(tables) };
  });
}
