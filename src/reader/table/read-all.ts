import type { Piece } from '../../column/index.js';
import {
  type Batch,
  batchOf,
  int64Column,
  NUMBER_TYPES,
  type SourceBatch,
  selectColumns,
  sequence,
} from '../../column/index.js';
import {
  type Context,
  collect,
  isDeferred,
  mapAhead,
  type ResourceOptions,
  threadCount,
  withContext,
} from '../../runtime/index.js';
import { storedPieces } from './pieces.js';
import type { ChunkAddress, StoredTable } from './stored-table.js';

/** Fewer values than this are decoded before threads would have started. */
const THREADED_VALUES = 2 ** 23;
/** Parquet's numbers decode little slower than they cross threads, so each counts for this much of a value. */
const NUMBER_WEIGHT = 1 / 16;

/** The named columns of some chunks, by default all of them. A large table is decoded by worker threads. */
export async function readAll(
  table: StoredTable,
  names: readonly string[],
  some: readonly ChunkAddress[] | undefined,
  options: ResourceOptions,
): Promise<Batch[]> {
  const chunks = some ?? (await collect(table.chunks()));
  const stored = names.filter((name) => name !== table.indexColumn);
  const threads = threadCount(options);
  const rowWeight = stored.reduce((sum, name) => sum + valueWeight(table, name), 0);
  const values = chunks.reduce((sum, { rows }) => sum + rows * rowWeight, 0);
  if (threads === 1 || values < THREADED_VALUES) return collect(table.scan(names, chunks));

  const decode = async ({ workers }: Context, piece: Piece) => {
    const batch: SourceBatch = isDeferred(piece)
      ? await workers.run(piece.task, piece.input as never, piece.weight)
      : piece;
    if (stored.length === names.length) return selectColumns(batch, names);
    const index = int64Column(sequence(batch.rows as number, batch.length));
    return selectColumns(batchOf(batch.length, [...batch.columns, [table.indexColumn, index]]), names);
  };
  const pieces = storedPieces(table, stored, '', { chunks });
  return withContext({ threads }, (context) =>
    collect(mapAhead(pieces, { count: 8 * threads }, (piece) => decode(context, piece))),
  );
}

function valueWeight(table: StoredTable, name: string): number {
  const { fileType } = table.chunkSetOf(name);
  return fileType === 'parquet' && NUMBER_TYPES.includes(table.field(name).type) ? NUMBER_WEIGHT : 1;
}
