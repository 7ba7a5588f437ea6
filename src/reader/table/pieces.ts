// An archive as input to the write path: its chunks are fetched and verified here, and decoded by workers.

import {
  type Batch,
  concatBatches,
  PIECE_ROWS,
  type Piece,
  type RowRange,
  type SourceBatch,
} from '../../column/index.js';
import type { PropertyField } from '../../info/index.js';
import { DST_INDEX, SRC_INDEX } from '../../info/index.js';
import { defer, defineTask, mapAhead } from '../../runtime/index.js';
import { type ChunkFile, decodeChunk, withChunk, zipAligned } from './decode-chunk.js';
import type { ChunkAddress, StoredTable } from './stored-table.js';

interface Stretch {
  readonly files: readonly ChunkFile[];
  readonly rows: number;
  /** Absent for the whole chunk. */
  readonly range?: RowRange;
}

interface PieceOptions {
  readonly chunks?: AsyncIterable<ChunkAddress> | Iterable<ChunkAddress>;
  readonly narrowIds?: boolean;
}

/** Each file of a piece is held in memory until the piece is decoded. */
const MAX_CHUNKS_IN_PIECE = 256;
const FETCH_AHEAD = { count: 16, weight: PIECE_ROWS };

const decodeStretches = defineTask(
  'decodeStretches',
  async ({
    stretches,
    file,
    first,
  }: {
    stretches: Stretch[];
    file: string;
    first: number;
  }): Promise<SourceBatch> => {
    const batches: Batch[] = [];
    for (const { files, rows, range } of stretches) {
      const lists: Batch[][] = [[{ length: rows, columns: new Map() }]];
      for (const one of files) lists.push(await decodeChunk(one, range));
      batches.push(...zipAligned(lists));
    }
    return { ...(batches.length === 1 ? batches[0] : concatBatches(batches)), file, rows: first };
  },
);

/**
 * The named columns in pieces of about the same size, however large or small the chunks are. With `narrowIds`,
 * the ends of edges come as int32, which is how they are sorted.
 */
export async function* storedPieces(
  table: StoredTable,
  names: readonly string[],
  subject: string,
  { chunks = table.chunks(), narrowIds = false }: PieceOptions = {},
): AsyncGenerator<Piece> {
  const fetch = async (address: ChunkAddress) => {
    const files = await table.fetch(address, names);
    return { address, files: narrowIds ? files.map(withNarrowIds) : files };
  };
  let stretches: Stretch[] = [];
  let [first, rows, weight] = [0, 0, 0];
  const takePiece = () => {
    const piece = defer(decodeStretches, { stretches, file: subject, first }, weight);
    [stretches, rows, weight] = [[], 0, 0];
    return piece;
  };
  for await (const { address, files } of mapAhead(chunks, FETCH_AHEAD, fetch, ({ rows }) => rows)) {
    const storedBytes = files.reduce((sum, { source }) => sum + source.size, 0);
    for (const stretch of await split(files, address.rows)) {
      if (stretches.length === 0) first = address.first + (stretch.range?.start ?? 0);
      stretches.push(stretch);
      rows += stretch.rows;
      weight += stretch.rows * (8 * names.length + storedBytes / address.rows);
      if (rows >= PIECE_ROWS / 2 || stretches.length >= MAX_CHUNKS_IN_PIECE) yield takePiece();
    }
  }
  if (stretches.length > 0) yield takePiece();
}

function withNarrowIds(file: ChunkFile): ChunkFile {
  const narrow = (field: PropertyField): PropertyField =>
    field.name === SRC_INDEX || field.name === DST_INDEX ? { ...field, type: 'int32' } : field;
  const wanted = file.wanted.map(([stored, field]) => [stored, narrow(field)] as const);
  return { ...file, fileFields: file.fileFields.map(narrow), wanted };
}

/** Cuts a large chunk where all of its files start a row group or stripe, so that nothing is decoded twice. */
async function split(files: readonly ChunkFile[], rows: number): Promise<Stretch[]> {
  if (rows <= PIECE_ROWS || files.length === 0) return [{ files, rows }];
  const ends = await Promise.all(
    files.map((file) =>
      withChunk(file, async ({ segments }) => new Set(segments?.map(({ end }) => end) ?? [rows])),
    ),
  );
  const stretches: Stretch[] = [];
  let start = 0;
  for (const end of ends[0]) {
    if ((end - start < PIECE_ROWS / 2 && end < rows) || end === start || !ends.every((set) => set.has(end)))
      continue;
    stretches.push({ files, rows: end - start, range: { start, end } });
    start = end;
  }
  return stretches.length > 1 ? stretches : [{ files, rows }];
}
