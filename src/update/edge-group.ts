import { type Batch, concatBatches, rebatch, sortOrder } from '../column/index.js';
import { castBatch } from '../convert/index.js';
import { GraphArError } from '../errors.js';
import type { EdgeInfo } from '../info/index.js';
import { DST_INDEX, edgeGroupChunkSet, fieldsOf, SRC_INDEX, sortColumns } from '../info/index.js';
import type { StoredGraph, StoredList } from '../reader/table/index.js';
import type { WriteJob } from '../writer/index.js';
import { FaultLog, GraphTables, idsOf, type NamedEdges } from '../writer/index.js';
import { lookupIn, placeRows, sortRows } from './placed-rows.js';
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
): Promise<FaultLog> {
  const old = graph.info.getEdgeInfo(info.srcType, info.edgeType, info.dstType);
  const fields = fieldsOf(group);
  const [from, to] = new GraphTables([], [data]).endpoints(graph.info, data);
  const src = await lookupIn(job, graph.vertices(info.srcType), from.column, from.key);
  const isSameIndex = info.srcType === info.dstType && from.key === to.key;
  const dst = isSameIndex
    ? { ...src, column: to.column }
    : await lookupIn(job, graph.vertices(info.dstType), to.column, to.key);
  const source = data.table.source([from.column, to.column, ...fields.map(({ name }) => name)]);
  const log = new FaultLog(
    `the new group of ${info.title}`,
    job.options.onBadRow,
    job.options.onMissingEndpoint,
  );
  const alignments = info.adjLists.map(({ alignedBy }) => alignedBy);
  const sorted = await sortRows(job, source, { fields, src, dst, alignments }, log);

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
  return log;
}

/** The position in the part of the edge that each of the sorted rows names. */
async function findEdges(list: StoredList, part: number, rows: Batch): Promise<Int32Array> {
  const by = sortColumns(list.info.getAdjList(list.type).alignedBy);
  const batches: Batch[] = [];
  for await (const batch of list.scan(by, await list.chunksOfPart(part)))
    batches.push(castBatch(batch, ID_FIELDS));
  const edges = batches.length > 0 ? concatBatches(batches) : undefined;
  const [major, minor] = by.map((name) => (edges ? idsOf(edges, name) : new Int32Array(0)));
  const [wantedMajor, wantedMinor] = by.map((name) => idsOf(rows, name));
  // Other writers order a part by the aligned id at most.
  const order = sortOrder(major, minor);

  const places = new Int32Array(rows.length);
  let row = 0;
  for (let rank = 0; rank < major.length && row < rows.length; rank++) {
    const edge = order ? order[rank] : rank;
    if (major[edge] === wantedMajor[row] && minor[edge] === wantedMinor[row]) places[row++] = edge;
  }
  if (row === rows.length) return places;
  const ends = `from id ${idsOf(rows, SRC_INDEX)[row]} to id ${idsOf(rows, DST_INDEX)[row]}`;
  const reason = `the table has only new properties, so it must name existing edges, but it has more ${ends} than the archive`;
  throw new GraphArError('SCHEMA_MISMATCH', reason, { file: list.info.title });
}
