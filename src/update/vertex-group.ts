import { GraphArError } from '../errors.js';
import type { VertexInfo } from '../info/index.js';
import { SRC_INDEX, VERTEX_INDEX, vertexGroupChunkSet } from '../info/index.js';
import type { StoredGraph } from '../reader/table/index.js';
import type { NamedVertices, WriteJob } from '../writer/index.js';
import { FaultLog, idsOf } from '../writer/index.js';
import { lookupIn, placeRows, sortRows } from './placed-rows.js';
import type { GroupAddition } from './plan.js';

/** Stages a new group of existing vertices, which its table names by key or by id. */
export async function addVertexGroup(
  job: WriteJob,
  graph: StoredGraph,
  { info, group, data: { table, primaryKey } }: GroupAddition<VertexInfo, NamedVertices>,
): Promise<FaultLog> {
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
  const end = await lookupIn(job, stored, key ?? VERTEX_INDEX, key);
  const source = table.source([end.column, ...fields.map(({ name }) => name)]);
  const log = new FaultLog(
    `the new group of ${info.title}`,
    job.options.onBadRow,
    job.options.onMissingEndpoint,
  );
  const [sorted] = await sortRows(job, source, { fields, src: end, dst: end, alignments: ['src'] }, log);

  for await (const { chunk, first, rows } of stored.chunks()) {
    const given = await sorted.takeBelow(first + rows);
    const places = given ? idsOf(given, SRC_INDEX).map((id) => id - first) : new Int32Array(0);
    const repeat = places.find((place, row) => place === places[row - 1]);
    if (repeat !== undefined) {
      const reason = `two rows of the new group name the vertex with id ${first + repeat}`;
      throw new GraphArError('DUPLICATE_KEY', reason, { file: info.title, column: end.column });
    }
    await job.putChunk(chunkSet, chunkSet.path(chunk), [placeRows(given, places, rows, fields)], {
      firstId: first,
    });
  }
  return log;
}
