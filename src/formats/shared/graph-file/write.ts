// What the formats that write a graph as one file share: ids, types, direction, and the flow of rows to text.
import {
  type Batch,
  batchBytes,
  type Field,
  getColumn,
  type ListColumn,
  sliceBatch,
} from '../../../column/index.js';
import { castColumn } from '../../../convert/index.js';
import { GraphArError, quote } from '../../../errors.js';
import { KeyIndex } from '../../../index/index.js';
import { LABEL, VERTEX_INDEX } from '../../../info/index.js';
import { type Context, mapAhead, type Task } from '../../../runtime/index.js';
import { checkJoinable, joinItems } from '../joined-lists.js';
import type { KeyedEdges, KeyedGraph, KeyedTable, KeyedVertices } from '../output.js';
import { EDGE_TYPE, idPrefix, type StatedSchema, VERTEX_TYPE } from './stated-schema.js';

/** The column that holds the key in an id, and what comes before the key. */
export interface IdColumn {
  readonly name: string;
  readonly prefix: string;
}

/** How the rows of one type become elements. It is plain data, for a task. */
export interface ElementLayout {
  /** A vertex's own id, or those of an edge's ends. */
  readonly ids: readonly IdColumn[];
  /** The attribute that holds the type, and the type. */
  readonly type: readonly [attribute: string, name: string];
  readonly fields: readonly Field[];
}

export interface ElementTable extends ElementLayout {
  readonly table: KeyedTable;
}

export interface GraphFilePlan {
  readonly vertices: readonly ElementTable[];
  readonly edges: readonly ElementTable[];
  readonly directed: boolean;
  /** The stated schema, as JSON. */
  readonly schema: string;
}

/** The text of a row is several times its size in memory. */
const SLICE_BYTES = 2 ** 19;

export async function planGraphFile(
  graph: KeyedGraph,
  format: string,
  context: Context,
): Promise<GraphFilePlan> {
  for (const { info } of graph.vertices) checkJoinable(info.labels, info.title, format);
  const prefixed = await sharesKeys(graph.vertices, context);
  const idOf = ({ name }: Field, type: string) => ({ name, prefix: prefixed ? idPrefix(type) : '' });
  const vertices = graph.vertices.map((table): ElementTable => {
    const labels = table.info.labels.length > 0 ? [{ name: LABEL, type: 'string' } as const] : [];
    const [ids, fields] = [[idOf(table.key, table.info.type)], [...table.properties, ...labels]];
    return { table, ids, type: [VERTEX_TYPE, table.info.type], fields };
  });
  const edges = graph.edges.map((table): ElementTable => {
    const { info, src, dst, properties } = table;
    checkEdges(table, format, context);
    const ids = [idOf(src.field, info.srcType), idOf(dst.field, info.dstType)];
    return { table, ids, type: [EDGE_TYPE, info.edgeType], fields: properties };
  });
  for (const one of [...vertices, ...edges]) refuseNames(one, [one.type[0]], format);

  const undirected = graph.edges.filter(({ info }) => !info.directed).map(({ subject }) => subject);
  const directed = undirected.length === 0 || undirected.length < graph.edges.length;
  if (directed && undirected.length > 0)
    context.warn(
      `NetworkX reads no graph of mixed direction, so these are written as directed: ${undirected.join(', ')}`,
    );
  return { vertices, edges, directed, schema: JSON.stringify(schemaOf(graph, prefixed)) };
}

/** Refuses a property that has one of the names which the format needs for itself. */
export function refuseNames({ table, fields }: ElementTable, names: readonly string[], format: string): void {
  const taken = fields.find(({ name }) => names.includes(name));
  if (!taken) return;
  const reason = `${format} needs the name ${quote(taken.name)} for itself, but ${table.subject} has such a property`;
  throw new GraphArError('UNSUPPORTED', `${reason}; rename it with graphar transform --rename`);
}

/** The text of a table's rows, in order. `encode` is given `layout` and some of the rows. */
export async function* encodeElements<Layout>(
  { table }: ElementTable,
  encode: Task<{ layout: Layout; batch: Batch }, Uint8Array>,
  layout: Layout,
  context: Context,
): AsyncGenerator<Uint8Array> {
  const { workers } = context;
  const run = (batch: Batch) => workers.run(encode, { layout, batch }, batchBytes(batch));
  yield* mapAhead(slices(table, context), { count: workers.threads + 1 }, run);
}

async function* slices({ subject, count, rows }: KeyedTable, context: Context): AsyncGenerator<Batch> {
  let done = 0;
  for await (const batch of rows()) {
    const columns = new Map(batch.columns);
    if (columns.has(LABEL)) columns.set(LABEL, joinItems(columns.get(LABEL) as ListColumn));
    const step = Math.ceil((SLICE_BYTES * batch.length) / batchBytes(batch));
    for (let start = 0; start < batch.length; start += step)
      yield sliceBatch({ ...batch, columns }, start, Math.min(batch.length, start + step));
    done += batch.length;
    context.report({ stage: 'export', subject, rows: done, fraction: done / count });
  }
}

function checkEdges({ subject, src, dst, properties }: KeyedEdges, format: string, context: Context): void {
  if (!src.vertices || !dst.vertices) {
    const reason = `${format} lists every vertex, but the graph lacks a type at which ${subject} ends; use another format`;
    throw new GraphArError('UNSUPPORTED', reason);
  }
  if (properties.some(({ name }) => name === 'key'))
    context.warn(
      `${subject} has a property "key"; NetworkX keeps one of the parallel edges that agree in it, unless you rename it with graphar transform --rename`,
    );
}

/** Whether two types have a key with the same text. */
async function sharesKeys(types: readonly KeyedVertices[], context: Context): Promise<boolean> {
  const index = new KeyIndex('string', { maxBytes: context.residentLimit });
  let count = 0;
  for (const { key, keyRows } of types.length > 1 ? types : []) {
    for await (const batch of keyRows()) {
      index.add(castColumn(getColumn(batch, key.name), 'string'));
      count += batch.length;
      if (index.size < count) return true;
    }
  }
  return false;
}

function schemaOf({ vertices, edges }: KeyedGraph, prefixed: boolean): StatedSchema {
  const pairs = (fields: readonly Field[]) => fields.map(({ name, type }) => [name, type] as const);
  return {
    prefixed,
    vertices: vertices.map(({ info: { type, labels }, key, properties }) => {
      const first = key.name === VERTEX_INDEX ? { ...key, name: 'id' } : key;
      return {
        type,
        labels,
        properties: pairs([first, ...properties.filter(({ name }) => name !== key.name)]),
      };
    }),
    edges: edges.map(({ info: { srcType, edgeType, dstType, directed }, properties }) => {
      return { srcType, edgeType, dstType, directed, properties: pairs(properties) };
    }),
  };
}
