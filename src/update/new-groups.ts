// The rows of a new property group come in any order and may leave some out. They must line up with the stored ones.
import {
  type Batch,
  concatBatches,
  type Field,
  getInt32s,
  nullBatch,
  rebatch,
  selectColumns,
  sortOrder,
  takeBatch,
} from '../column/index.js';
import { castBatch } from '../convert/index.js';
import { GraphArError } from '../errors.js';
import {
  DST_INDEX,
  type EdgeInfo,
  edgeGroupChunkSet,
  fieldsOf,
  SRC_INDEX,
  sortColumns,
  VERTEX_INDEX,
  type VertexInfo,
  vertexGroupChunkSet,
} from '../info/index.js';
import type { StoredGraph, StoredList, StoredVertices } from '../reader/table/index.js';
import {
  type Endpoint,
  GraphTables,
  type NamedEdges,
  type NamedVertices,
  type StoredEnd,
  sortByEnds,
  type WriteJob,
} from '../writer/index.js';
import { existingVertices } from './existing.js';
import type { GroupAddition } from './plan.js';

const ID_FIELDS = [SRC_INDEX, DST_INDEX].map((name) => ({ name, type: 'int32' }) as const);

/** Stages a new group of existing vertices, which its table names by key or by id. */
export async function addVertexGroup(
  job: WriteJob,
  graph: StoredGraph,
  { info, group, data: { table, primaryKey, origins } }: GroupAddition<VertexInfo, NamedVertices>,
): Promise<void> {
  const stored = graph.vertices(info.type);
  const key = [primaryKey ?? info.getPrimaryKey()].find((name) =>
    table.fields.some((field) => field.name === name),
  );
  if (key === undefined && !table.has(VERTEX_INDEX)) {
    const reason = `a new group needs the primary key or ${VERTEX_INDEX} to say whose its values are`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: info.title });
  }
  const chunkSet = vertexGroupChunkSet(info, group);
  const { fields } = chunkSet;
  const end = await storedEnd(stored, {
    column: key ?? VERTEX_INDEX,
    key,
    origin: origins?.get(VERTEX_INDEX),
  });
  const subject = `the new group of ${info.title}`;
  const [sorted] = await sortByEnds(job, { subject, table, fields, src: end }, ['src']);

  for await (const { chunk, first, rows } of stored.chunks()) {
    const given = await sorted.takeBelow(first + rows);
    const places = given ? getInt32s(given, SRC_INDEX).map((id) => id - first) : new Int32Array(0);
    const repeat = places.find((place, row) => place === places[row - 1]);
    if (repeat !== undefined) {
      const reason = `two rows of the new group name the vertex with id ${first + repeat}`;
      throw new GraphArError('DUPLICATE_KEY', reason, { file: info.title, column: end.column });
    }
    await job.putChunk(chunkSet, chunkSet.path(chunk), [placeRows(given, places, rows, fields)], {
      firstId: first,
    });
  }
}

/**
 * Stages a new group of existing edges, which its table names by their ends. Parallel edges take their rows in
 * order. It holds one part of a list at a time.
 */
export async function addEdgeGroup(
  job: WriteJob,
  graph: StoredGraph,
  { info, group, data }: GroupAddition<EdgeInfo, NamedEdges>,
): Promise<void> {
  const old = graph.info.getEdgeInfo(info.srcType, info.edgeType, info.dstType);
  const fields = fieldsOf(group);
  const [from, to] = new GraphTables([], [data]).endpoints(graph.info, data);
  const src = await storedEnd(graph.vertices(info.srcType), from);
  const dst = await storedEnd(graph.vertices(info.dstType), to);
  const subject = `the new group of ${info.title}`;
  const alignments = info.adjLists.map(({ alignedBy }) => alignedBy);
  const sorted = await sortByEnds(job, { subject, table: data.table, fields, src, dst }, alignments);

  for (const [at, { type }] of info.adjLists.entries()) {
    const list = graph.list(old, type);
    const chunkSet = edgeGroupChunkSet(info, type, group);
    for (const [part, edges] of (await list.edgeCounts()).entries()) {
      const given = await sorted[at].takeBelow((part + 1) * list.partSize);
      const places = given ? await findEdges(list, part, given) : new Int32Array(0);
      const chunks = [...rebatch([placeRows(given, places, edges, fields)], info.chunkSize)];
      for (const [chunk, batch] of chunks.entries())
        await job.putChunk(chunkSet, chunkSet.path(chunk, part), [batch]);
    }
  }
}

/** The position in the part of the edge that each of the sorted rows names. */
async function findEdges(list: StoredList, part: number, rows: Batch): Promise<Int32Array> {
  const by = sortColumns(list.info.getAdjList(list.type).alignedBy);
  const batches: Batch[] = [];
  for await (const batch of list.scan(by, { chunks: await list.chunksOfPart(part) }))
    batches.push(castBatch(batch, ID_FIELDS));
  const edges = batches.length > 0 ? concatBatches(batches) : undefined;
  const [major, minor] = by.map((name) => (edges ? getInt32s(edges, name) : new Int32Array(0)));
  const [wantedMajor, wantedMinor] = by.map((name) => getInt32s(rows, name));
  // Other writers sort a part only by the aligned id, or not at all.
  const order = sortOrder(major, minor);

  const places = new Int32Array(rows.length);
  let row = 0;
  for (let rank = 0; rank < major.length && row < rows.length; rank++) {
    const edge = order ? order[rank] : rank;
    if (major[edge] === wantedMajor[row] && minor[edge] === wantedMinor[row]) places[row++] = edge;
  }
  if (row === rows.length) return places;
  const ends = `from id ${getInt32s(rows, SRC_INDEX)[row]} to id ${getInt32s(rows, DST_INDEX)[row]}`;
  const reason = `the table has only new properties, so it must name existing edges, but it has more ${ends} than the archive`;
  throw new GraphArError('SCHEMA_MISMATCH', reason, { file: list.info.title });
}

async function storedEnd(stored: StoredVertices, end: Endpoint): Promise<StoredEnd> {
  const count = await stored.count();
  const existing = await existingVertices(stored);
  return { ...end, info: stored.info, count, existing };
}

/** A batch of `length` rows that has row `i` of `rows` at `places[i]`, and nulls elsewhere. */
function placeRows(
  rows: Batch | undefined,
  places: Int32Array,
  length: number,
  fields: readonly Field[],
): Batch {
  if (!rows) return nullBatch(fields, length);
  const order = new Int32Array(length).fill(rows.length);
  for (let row = 0; row < places.length; row++) order[places[row]] = row;
  const names = fields.map(({ name }) => name);
  return takeBatch(concatBatches([selectColumns(rows, names), nullBatch(fields, 1)]), order);
}
