import type { Field } from '../column/index.js';
import { joinedFrom } from '../convert/index.js';
import { GraphArError, quote } from '../errors.js';
import { edgeName, type GraphInfo, type GraphSource, isSameEdge, type TypeInfo } from '../info/index.js';
import type { StoredGraph } from '../reader/table/index.js';
import { type Context, checkOptions, withContext } from '../runtime/index.js';
import {
  fieldsBesideEnds,
  type GraphTables,
  GraphWriter,
  type JobOptions,
  type WriteReport,
  withUserTables,
} from '../writer/index.js';
import { type Change, isVertexChange } from './changes.js';
import type { ChangeCounts, UpdateReport } from './report.js';
import { knownTo } from './stored.js';
import { APPEND_RULES, type AppendOptions, runUpdate } from './update-graph.js';

/** What an append did. */
export interface AppendReport extends WriteReport {
  /** Present if the batch was committed before, and so no table was read. */
  readonly repeated?: true;
}

type Tables = Pick<GraphTables, 'vertices' | 'edges'>;

/**
 * Adds a writer's tables to an archive, all or nothing: new vertices, new edges or new types. A table whose
 * columns are all new, but for its keys, becomes a new property group of the rows that it names. Existing ids
 * stay, and only the chunks that change are written.
 */
export async function appendGraph(
  graph: GraphSource,
  writer: GraphWriter,
  options: AppendOptions = {},
): Promise<AppendReport> {
  checkOptions('appendGraph', options, APPEND_RULES);
  if (!(writer instanceof GraphWriter))
    throw new GraphArError('INVALID_ARGUMENT', 'appendGraph takes its tables in a GraphWriter');
  return withContext(options, (context) =>
    withUserTables(context, (open) =>
      appendTables(context, graph, options, (stored) => open(writer.tables, knownTo(stored))),
    ),
  );
}

/** `openTables` is given the graph as it is once the archive is locked. */
export async function appendTables(
  context: Context,
  source: GraphSource,
  options: AppendOptions & Pick<JobOptions, 'identity'>,
  openTables: (stored: StoredGraph) => Promise<Tables>,
): Promise<AppendReport> {
  let changes: Change[] = [];
  let oldEdges: GraphInfo['edges'] = [];
  const open = async (stored: StoredGraph) => {
    changes = changesOf(stored.info, await openTables(stored), options);
    oldEdges = stored.info.edges;
    return changes;
  };
  const resultOf = (report: UpdateReport) => appendReportOf(report, changes, oldEdges);
  return (await runUpdate(context, source, options, { operation: 'append', open, resultOf })).result;
}

/** Decides for each table whether it brings rows or a group. */
function changesOf(graph: GraphInfo, tables: Tables, { onMissingEndpoint }: AppendOptions): Change[] {
  const vertices = tables.vertices.map((data) => {
    const info = graph.vertices.find(({ type }) => type === data.type);
    const key = data.primaryKey ?? info?.getPrimaryKey();
    return {
      ...data,
      kind: kindOf(
        info,
        data.table.fields.filter(({ name }) => name !== key && !joinedFrom(key ?? '')?.includes(name)),
      ),
    };
  });
  const edges = tables.edges.map((data) => {
    const info = graph.edges.find((edge) => isSameEdge(edge, data));
    return { ...data, kind: kindOf(info, fieldsBesideEnds(data)) };
  });
  const mayCreate = onMissingEndpoint === 'create' && edges.some(({ kind }) => kind === 'append');
  if (mayCreate && vertices.some(({ kind }) => kind === 'extend')) {
    const reason = 'add a vertex group and create missing vertices in two appends, not in one';
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }
  return [...vertices, ...edges];
}

function kindOf(info: TypeInfo | undefined, values: readonly Field[]): 'append' | 'extend' {
  const [fresh, known] = [false, true].map((isKnown) =>
    values.filter(({ name }) => info?.containProperty(name) === isKnown).map(({ name }) => quote(name)),
  );
  if (fresh.length === 0) return 'append';
  if (known.length === 0) return 'extend';
  const reason =
    `the table has both properties that the type has (${known.join(', ')}) and new ones (${fresh.join(', ')}); ` +
    'append rows with known properties, or a new group with only keys and new properties';
  throw new GraphArError('SCHEMA_MISMATCH', reason, { file: info?.title });
}

/** An append reports the vertex types that its new rows name, and the edge types that end at them. */
function appendReportOf(
  report: UpdateReport,
  changes: readonly Change[],
  oldEdges: GraphInfo['edges'],
): AppendReport {
  const { outcome, skippedEdges, createdVertices, badRows } = report;
  const appended = changes.filter(({ kind }) => kind === 'append');
  const types = appended.flatMap((one) => (isVertexChange(one) ? [one.type] : [one.srcType, one.dstType]));
  const edgeNames = [...oldEdges, ...appended.flatMap((one) => (isVertexChange(one) ? [] : [one]))]
    .filter(({ srcType, dstType }) => types.includes(srcType) || types.includes(dstType))
    .map(edgeName);
  const countsOf = (counts: Readonly<Record<string, ChangeCounts>>, names: readonly string[]) =>
    Object.fromEntries(
      Object.entries(counts).flatMap(([name, { count }]) => (names.includes(name) ? [[name, count]] : [])),
    );
  return {
    vertices: countsOf(report.vertices, types),
    edges: countsOf(report.edges, edgeNames),
    skippedEdges,
    createdVertices,
    badRows,
    ...(outcome === 'repeated' && { repeated: true }),
  };
}
