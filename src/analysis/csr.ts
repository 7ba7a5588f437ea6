import type { Table } from 'apache-arrow';
import { READ_RULES, type ReadOptions } from '../archive/index.js';
import { type Batch, concatBatches, selectColumns, sortOrder, takeBatch } from '../column/index.js';
import { GraphArError } from '../errors.js';
import { DST_INDEX, edgeName, SRC_INDEX } from '../info/index.js';
import { tableAsRead } from '../reader/query/readers.js';
import { CALL_RULES, type CallOptions, checkOptions, oneOf, type Rules, TEXTS } from '../runtime/index.js';
import { vertexNumbers } from './ends.js';
import { pick } from './ids.js';
import { checkVertexLimit, type EdgeType, edgeInfoOf, type GraphInput, openGraph } from './open.js';

/** What `loadCsr` takes. */
export interface CsrOptions extends ReadOptions, CallOptions {
  /** `out`, the default, gives a row for each source; `in`, for each destination. */
  readonly direction?: 'out' | 'in';
  /** The edge properties to load, such as a weight. By default none. */
  readonly properties?: readonly string[];
}

/** An edge type in compressed sparse rows. */
export interface Csr {
  /** Vertex `v` has the edges from `offsets[v]` up to `offsets[v + 1]`. */
  readonly offsets: Int32Array;
  /** The id at each edge's other end, ascending within a vertex. */
  readonly neighbors: Int32Array;
  /** A row for each edge, if properties were asked for. */
  readonly properties?: Table;
}

const RULES: Rules<CsrOptions> = {
  direction: oneOf(['out', 'in']),
  properties: TEXTS,
  ...READ_RULES,
  ...CALL_RULES,
};
const MAX_EDGES = 2 ** 30;

/** Loads a whole edge type into memory, from whichever adjacency list it has. */
export async function loadCsr(source: GraphInput, edge: EdgeType, options: CsrOptions = {}): Promise<Csr> {
  checkOptions('loadCsr', options, RULES);
  const { direction = 'out', properties = [], signal, onProgress } = options;
  const isOut = direction === 'out';
  const graph = await openGraph(source, options);
  const info = edgeInfoOf(graph.info, edge);
  const sorted = isOut ? 'ordered_by_source' : 'ordered_by_dest';
  const list = graph.list(info, info.containAdjList(sorted) ? sorted : undefined);
  const subject = edgeName(info);
  const [fields, count] = [properties.map((name) => list.field(name)), await list.count()];
  if (count > MAX_EDGES) {
    const reason = `there are ${count} edges; CSR arrays hold up to ${MAX_EDGES}`;
    throw new GraphArError('LIMIT_EXCEEDED', reason, { file: subject });
  }
  const endOf = async (column: string, type: string) => {
    const range = { type, first: 0, count: checkVertexLimit(await graph.vertices(type).count(), subject) };
    return { column, range, ids: new Int32Array(count) };
  };
  const ends = [await endOf(SRC_INDEX, info.srcType), await endOf(DST_INDEX, info.dstType)];
  const values: Batch[] = [];
  let rows = 0;
  for await (const batch of list.scan([SRC_INDEX, DST_INDEX, ...properties], { signal })) {
    for (const { column, range, ids } of ends)
      ids.set(vertexNumbers({ ...batch, file: subject, rows }, column, range), rows);
    values.push(selectColumns(batch, properties));
    rows += batch.length;
    onProgress?.({ stage: 'read', subject, rows, fraction: rows / count });
  }

  const [near, far] = isOut ? ends : ends.toReversed();
  const offsets = new Int32Array(near.range.count + 1);
  for (let at = 0; at < count; at++) offsets[near.ids[at] + 1]++;
  for (let vertex = 0; vertex < near.range.count; vertex++) offsets[vertex + 1] += offsets[vertex];
  const order = sortOrder(near.ids, far.ids);
  const neighbors = order ? pick(far.ids, order) : far.ids;
  if (fields.length === 0) return { offsets, neighbors };
  if (count === 0) return { offsets, neighbors, properties: tableAsRead([], fields) };
  // The batches are joined, so that each property is one array, as `neighbors` is.
  const whole = concatBatches(values);
  return { offsets, neighbors, properties: tableAsRead([order ? takeBatch(whole, order) : whole], fields) };
}
