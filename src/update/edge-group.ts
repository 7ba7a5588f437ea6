import { type Batch, concatBatches, getInt32s, rebatch, sortOrder } from '../column/index.js';
import { castBatch } from '../convert/index.js';
import { GraphArError } from '../errors.js';
import {
  DST_INDEX,
  type EdgeInfo,
  edgeGroupChunkSet,
  fieldsOf,
  SRC_INDEX,
  sortColumns,
} from '../info/index.js';
import type { StoredGraph, StoredList } from '../reader/table/index.js';
import {
  GraphTables,
  type NamedEdges,
  type RowsLeftOut,
  sortByEnds,
  type WriteJob,
} from '../writer/index.js';
import { placeRows, storedEnd } from './placed-rows.js';
import type { GroupAddition } from './plan.js';

const ID_FIELDS = [SRC_INDEX, DST_INDEX].map((name) => ({ name, type: 'int32' }) as const);

/**
 * Stages a new group of existing edges, which its table names by their ends; rows for parallel edges are given
 * to them in order. It holds one part of a list at a time.
 */
export async function addEdgeGroup(
  job: WriteJob,
  graph: StoredGraph,
  { info, group, data }: GroupAddition<EdgeInfo, NamedEdges>,
): Promise<RowsLeftOut> {
  const old = graph.info.getEdgeInfo(info.srcType, info.edgeType, info.dstType);
  const fields = fieldsOf(group);
  const [from, to] = new GraphTables([], [data]).endpoints(graph.info, data);
  const src = await storedEnd(graph.vertices(info.srcType), from);
  const dst = await storedEnd(graph.vertices(info.dstType), to);
  const source = data.table.source([from.column, to.column, ...fields.map(({ name }) => name)]);
  const subject = `the new group of ${info.title}`;
  const alignments = info.adjLists.map(({ alignedBy }) => alignedBy);
  const { sorted, leftOut } = await sortByEnds(job, { subject, source, fields, src, dst }, alignments);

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
  return leftOut;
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
  // Other writers order a part by the aligned id at most.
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
