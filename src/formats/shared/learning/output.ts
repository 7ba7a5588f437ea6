// What the graph-learning formats write with: one integer for each node, whatever its type, and lines of numbers.
import {
  type Batch,
  type BytesColumn,
  batchOf,
  type Column,
  concatColumns,
  type Field,
  type FixedColumn,
  getColumn,
  type Int64Column,
  isNull,
  sequence,
} from '../../../column/index.js';
import { castColumn } from '../../../convert/index.js';
import { GraphArError, locate, quote } from '../../../errors.js';
import { VERTEX_INDEX } from '../../../info/index.js';
import { type Context, defineTask } from '../../../runtime/index.js';
import { ByteSink, doubleText, floatText, textAt } from '../../../text/index.js';
import { CHANGE_OR_DROP } from '../check-cells.js';
import type { FileRows, KeyedEdges, KeyedGraph, KeyedVertices, OutputPlan, OutputTable } from '../output.js';

interface NumberedGraph {
  readonly nodes: readonly NumberedVertices[];
  readonly links: readonly NumberedEdges[];
  /** For the legend: the first node id of each vertex type. Absent if the keys are the node ids. */
  readonly firstNodeIds?: Record<string, number>;
}

export interface NumberedVertices {
  readonly table: KeyedVertices;
  /** The node id of each vertex. */
  readonly ids: BigInt64Array;
  /** The columns of the table that the node id does not stand for. */
  readonly fields: readonly Field[];
}

export interface NumberedEdges {
  readonly table: KeyedEdges;
  readonly src: NumberedVertices;
  readonly dst: NumberedVertices;
}

/** The node ids are the keys if those are integers that no two vertices share. Otherwise they count from 0. */
export async function numberedGraph(graph: KeyedGraph, context: Context): Promise<NumberedGraph> {
  const keys = await distinctKeys(graph);
  if (!keys)
    context.warn('the keys are not distinct integers, so the nodes are numbered from 0; see legend.json');
  const firsts = [0];
  const nodes = graph.vertices.map((table, at): NumberedVertices => {
    const [first, end] = [firsts[at], firsts[at] + table.count];
    firsts.push(end);
    const fields = table.fields.filter(({ name }) => name !== (keys ? table.key.name : VERTEX_INDEX));
    return { table, fields, ids: keys?.subarray(first, end) ?? sequence(first, table.count) };
  });
  const links = graph.edges.map((table): NumberedEdges => {
    warnIfUndirected(table, context);
    const [src, dst] = endVertices(table).map((end) => nodes[graph.vertices.indexOf(end)]);
    return { table, src, dst };
  });
  const entries = graph.vertices.map(({ subject }, at) => [subject, firsts[at]]);
  return { nodes, links, firstNodeIds: keys ? undefined : Object.fromEntries(entries) };
}

/** The node id of the vertex at one end of an edge. */
export function nodeId({ ids, table }: NumberedVertices, vertex: number): bigint {
  if (vertex >= 0 && vertex < ids.length) return ids[vertex];
  throw strayEnd(table, vertex);
}

export function strayEnd({ info }: KeyedVertices, id: number | bigint): GraphArError {
  const reason = `an edge ends at an id that ${info.title} lacks; \`graphar check\` names the chunk`;
  return new GraphArError('CORRUPT', reason, { value: String(id) });
}

/** The types of the source and of the destination, which the graph must have. */
export function endVertices({ info, src, dst }: KeyedEdges): [KeyedVertices, KeyedVertices] {
  if (src.vertices && dst.vertices) return [src.vertices, dst.vertices];
  const type = quote(src.vertices ? info.dstType : info.srcType);
  throw new GraphArError('SCHEMA_MISMATCH', `${info.title} ends at ${type}, which the graph lacks`);
}

export function warnIfUndirected({ info }: KeyedEdges, context: Context): void {
  if (!info.directed)
    context.warn(`${info.title} is undirected, which the format cannot say; each edge is written once`);
}

/** `legend.json`, which says what the numbers in the other files stand for. */
export function legendFile(legend: object): OutputPlan['guide'] {
  return { name: 'legend.json', text: () => `${JSON.stringify(legend, undefined, 2)}\n` };
}

export function isInteger({ type }: Field): boolean {
  return type === 'int32' || type === 'int64';
}

/** The keys of all types, one type after another, if they can serve as node ids. */
export async function distinctKeys({ vertices }: KeyedGraph): Promise<BigInt64Array | undefined> {
  if (!vertices.every(({ key }) => isInteger(key) && key.name !== VERTEX_INDEX)) return undefined;
  const keys = new BigInt64Array(vertices.reduce((sum, { count }) => sum + count, 0));
  let filled = 0;
  for (const { key, keyRows } of vertices) {
    for await (const batch of keyRows()) {
      keys.set((castColumn(getColumn(batch, key.name), 'int64') as Int64Column).values, filled);
      filled += batch.length;
    }
  }
  const repeats = vertices.length > 1 && keys.toSorted().some((key, at, sorted) => key === sorted[at - 1]);
  return repeats ? undefined : keys;
}

/** Its rows are batches that `linesOf` made, and its count includes the rows that have no line. */
export type LineTable = Pick<OutputTable, 'subject' | 'count' | 'rows'>;

const LINE = 'line';

export const NULL_ITEM = `the format has no null inside a list; ${CHANGE_OR_DROP}`;

const joinLines = defineTask(
  'joinLines',
  ({ batches }: FileRows) =>
    (concatColumns(batches.map((batch) => getColumn(batch, LINE))) as BytesColumn).bytes,
);

/** The plan that writes these tables and their legend. */
export function linePlan(
  extension: string,
  tables: readonly LineTable[],
  legend: object,
  { workers }: Context,
): OutputPlan {
  const encodeSegment = async (rows: FileRows) => ({ bytes: await workers.run(joinLines, rows, rows.bytes) });
  return {
    extension,
    tables: tables.map((table) => ({ ...table, words: [table.subject], encodeSegment })),
    guide: legendFile(legend),
  };
}

/** The lines for `count` rows of the type `subject`, from its row `first` on. A row may have none. */
export function linesOf(
  { subject, first, count }: { subject: string; first: number; count: number },
  lineAt: (row: number) => string | undefined,
): Batch {
  const [sink, offsets] = [new ByteSink(), new Int32Array(count + 1)];
  let row = 0;
  try {
    for (; row < count; row++) {
      const line = lineAt(row);
      if (line !== undefined) sink.text(`${line}\n`);
      offsets[row + 1] = sink.length;
    }
  } catch (error) {
    throw locate(error, { file: subject, row: first + row });
  }
  return batchOf(count, [[LINE, { kind: 'string', length: count, offsets, bytes: sink.finish() }]]);
}

/** The digits of a list's items, or of a single value. Booleans, dates and times give their stored numbers. */
export function numbersAt(batch: Batch, name: string, row: number): string[] | undefined {
  const column = getColumn(batch, name);
  if (isNull(column, row)) return undefined;
  if (column.kind !== 'list') return [numberText(column, row)];
  const numbers: string[] = [];
  for (let item = column.offsets[row]; item < column.offsets[row + 1]; item++) {
    if (isNull(column.items, item)) throw unfit(NULL_ITEM, name);
    numbers.push(numberText(column.items, item));
  }
  return numbers;
}

export function unfit(reason: string, column: string, value?: string): GraphArError {
  return new GraphArError('INVALID_VALUE', reason, { column, value });
}

function numberText(column: Column, row: number): string {
  if (column.kind === 'string') return textAt(column, row) ?? '';
  const value = (column as FixedColumn).values[row];
  // Python reads `-0` as the integer 0.
  if (Object.is(value, -0)) return '-0.0';
  if (column.kind === 'float') return floatText(value as number);
  return column.kind === 'double' ? doubleText(value as number) : String(value);
}
