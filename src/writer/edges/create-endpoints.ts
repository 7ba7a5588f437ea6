import type { Field, Piece } from '../../column/index.js';
import {
  batchOf,
  type Column,
  concatColumns,
  getColumn,
  int32Column,
  takeColumn,
} from '../../column/index.js';
import { DST_INDEX, SRC_INDEX } from '../../info/index.js';
import type { WriteJob } from '../job.js';
import type { FaultLog } from '../rows/fault-log.js';
import { prepareRows } from '../rows/prepare.js';
import type { VertexTable } from '../vertices/vertex-table.js';

export interface KeyedEnd {
  readonly column: string;
  readonly key: string;
  readonly vertices: VertexTable;
}

/**
 * Turns edges with keys into edges with ids, adding the vertices that are missing. Ids follow first
 * appearance, so the keys are looked up on this thread, in order.
 */
export async function* createEndpoints(
  job: WriteJob,
  pieces: AsyncIterable<Piece>,
  properties: readonly Field[],
  ends: readonly [src: KeyedEnd, dst: KeyedEnd],
  log: FaultLog,
): AsyncGenerator<Piece> {
  const keyFields = ends.map(({ column, key, vertices }) => ({
    name: column,
    type: vertices.keyTable(key).type,
  }));
  const keys = ends.map(({ column }) => column);
  const task = {
    fields: [...keyFields, ...properties],
    keys,
    labels: [],
    describeAll: job.options.onBadRow !== undefined,
  };
  for await (const { batch, faults } of job.mapPieces(pieces, prepareRows, task)) {
    await log.add(faults);
    const [src, dst] = await findIds(ends, getColumn(batch, keys[0]), getColumn(batch, keys[1]));
    yield batchOf(batch.length, [
      [SRC_INDEX, int32Column(src)],
      [DST_INDEX, int32Column(dst)],
      ...properties.map(({ name }) => [name, getColumn(batch, name)] as const),
    ]);
  }
}

async function findIds(
  [src, dst]: readonly KeyedEnd[],
  srcKeys: Column,
  dstKeys: Column,
): Promise<Int32Array[]> {
  if (src.vertices !== dst.vertices || src.key !== dst.key) {
    return [
      await src.vertices.findOrCreate(src.key, srcKeys),
      await dst.vertices.findOrCreate(dst.key, dstKeys),
    ];
  }
  // Edge by edge, or the ids would depend on where the pieces are cut.
  const { length } = srcKeys;
  const alternating = new Int32Array(2 * length);
  for (let at = 0; at < alternating.length; at++) alternating[at] = (at >> 1) + (at & 1) * length;
  const ids = await src.vertices.findOrCreate(
    src.key,
    takeColumn(concatColumns([srcKeys, dstKeys]), alternating),
  );
  const sides = [new Int32Array(length), new Int32Array(length)];
  for (let at = 0; at < ids.length; at++) sides[at & 1][at >> 1] = ids[at];
  return sides;
}
