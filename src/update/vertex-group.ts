import { getInt32s } from '../column/index.js';
import { GraphArError } from '../errors.js';
import { SRC_INDEX, VERTEX_INDEX, type VertexInfo, vertexGroupChunkSet } from '../info/index.js';
import type { StoredGraph } from '../reader/table/index.js';
import { type NamedVertices, type RowsLeftOut, sortByEnds, type WriteJob } from '../writer/index.js';
import { placeRows, storedEnd } from './placed-rows.js';
import type { GroupAddition } from './plan.js';

/** Stages a new group of existing vertices, which its table names by key or by id. */
export async function addVertexGroup(
  job: WriteJob,
  graph: StoredGraph,
  { info, group, data: { table, primaryKey } }: GroupAddition<VertexInfo, NamedVertices>,
): Promise<RowsLeftOut> {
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
  const end = await storedEnd(stored, { column: key ?? VERTEX_INDEX, key });
  const source = table.source([end.column, ...fields.map(({ name }) => name)]);
  const subject = `the new group of ${info.title}`;
  const { sorted, leftOut } = await sortByEnds(job, { subject, source, fields, src: end }, ['src']);

  for await (const { chunk, first, rows } of stored.chunks()) {
    const given = await sorted[0].takeBelow(first + rows);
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
  return leftOut;
}
