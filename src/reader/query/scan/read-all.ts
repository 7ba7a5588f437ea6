import type { ReadOptions } from '../../../archive/index.js';
import { type Batch, NUMBER_TYPES } from '../../../column/index.js';
import { collect, threadCount, withContext } from '../../../runtime/index.js';
import { type ChunkAddress, decodePieces, type StoredTable } from '../../table/index.js';

/** Fewer values than this are decoded before threads would have started. */
const THREADED_VALUES = 2 ** 23;
/** A Parquet number counts for only this much of a value, because it is quick to decode on the calling thread. */
const NUMBER_WEIGHT = 1 / 16;

/** One public read of some chunks, by default all. A large table gets a context, whose workers decode it. */
export async function readAll(
  table: StoredTable,
  names: readonly string[],
  some: readonly ChunkAddress[] | undefined,
  options: ReadOptions,
): Promise<Batch[]> {
  const chunks = some ?? (await collect(table.chunks()));
  const threads = threadCount(options);
  const rowWeight = names.reduce((sum, name) => sum + valueWeight(table, name), 0);
  const values = chunks.reduce((sum, { rows }) => sum + rows * rowWeight, 0);
  if (threads === 1 || values < THREADED_VALUES) return collect(table.scan(names, { chunks }));
  const pieces = table.pieces(names, { chunks });
  return withContext({ threads, onWarning: options.onWarning }, ({ workers }) =>
    collect(decodePieces(pieces, 8 * threads, workers)),
  );
}

function valueWeight(table: StoredTable, name: string): number {
  if (name === table.indexColumn) return 0;
  const { fileType } = table.chunkSetOf(name);
  return fileType === 'parquet' && NUMBER_TYPES.includes(table.field(name).type) ? NUMBER_WEIGHT : 1;
}
