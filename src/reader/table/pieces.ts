// The decoding half of a table's row stream. It works on plain data, so that it can run on any thread.
import {
  type Batch,
  batchOf,
  concatBatches,
  int64Column,
  PIECE_ROWS,
  type Piece,
  type RowRange,
  type SourceBatch,
  selectColumns,
  sequence,
  zipAligned,
} from '../../column/index.js';
import { DST_INDEX, type PropertyField, SRC_INDEX } from '../../info/index.js';
import { type Context, defer, defineTask, force, isDeferred, mapAhead } from '../../runtime/index.js';
import { type ChunkFile, decodeChunk, openChunkFile } from './decode-chunk.js';

/** A slice whose files have been fetched and verified. */
export interface FetchedSlice {
  /** The index of the chunk's first row. */
  readonly first: number;
  readonly range: RowRange;
  readonly files: readonly ChunkFile[];
  /** The columns that came through the cache, and need no decoding. */
  readonly decoded: readonly Batch[][];
  /** The columns to give, which may include the computed `indexColumn`. */
  readonly names: readonly string[];
  readonly indexColumn: string;
}

/** Each file of a piece is held in memory until the piece is decoded. */
const MAX_CHUNKS_IN_PIECE = 256;

export async function decodeSlice(slice: FetchedSlice): Promise<Batch[]> {
  const { first, range, files, names, indexColumn } = slice;
  const rows = range.end - range.start;
  const lists = [...slice.decoded];
  for (const file of files) lists.push(await decodeChunk(file, rows < (file.rows ?? 0) ? range : undefined));
  const index = names.includes(indexColumn)
    ? [[indexColumn, int64Column(sequence(first + range.start, rows))] as const]
    : [];
  return zipAligned([...lists, [batchOf(rows, index)]]).map((batch) => selectColumns(batch, names));
}

const decodeSlices = defineTask(
  'decodeSlices',
  async ({ slices, file }: { slices: FetchedSlice[]; file?: string }): Promise<SourceBatch> => {
    const batches: Batch[] = [];
    for (const slice of slices) batches.push(...(await decodeSlice(slice)));
    const rows = slices[0].first + slices[0].range.start;
    return { ...(batches.length === 1 ? batches[0] : concatBatches(batches)), file, rows };
  },
);

/** Joins small chunks and cuts large ones into pieces of about one size. Errors in them will name `subject`. */
export async function* toPieces(
  chunks: AsyncIterable<FetchedSlice>,
  subject?: string,
): AsyncGenerator<Piece> {
  let slices: FetchedSlice[] = [];
  let [rows, weight] = [0, 0];
  const takePiece = () => {
    const piece = defer(decodeSlices, { slices, file: subject }, weight);
    [slices, rows, weight] = [[], 0, 0];
    return piece;
  };
  for await (const chunk of chunks) {
    const storedBytes = chunk.files.reduce((sum, { source }) => sum + source.size, 0);
    for (const range of await cutChunk(chunk)) {
      slices.push({ ...chunk, range });
      rows += range.end - range.start;
      weight += (range.end - range.start) * (8 * chunk.names.length + storedBytes / chunk.range.end);
      if (rows >= PIECE_ROWS / 2 || slices.length >= MAX_CHUNKS_IN_PIECE) yield takePiece();
    }
  }
  if (slices.length > 0) yield takePiece();
}

/** Decodes up to `count` pieces at once and yields them in order. Without `workers`, it does so on this thread. */
export function decodePieces(pieces: AsyncIterable<Piece>, count: number, workers?: Context['workers']) {
  const decode = (piece: Piece) =>
    workers && isDeferred(piece) ? workers.run(piece.task, piece.input as never, piece.weight) : force(piece);
  return mapAhead<Piece, SourceBatch>(pieces, { count }, decode);
}

/** Makes the ends of edges decode as int32. */
export function withNarrowIds(file: ChunkFile): ChunkFile {
  const narrow = (field: PropertyField): PropertyField =>
    field.name === SRC_INDEX || field.name === DST_INDEX ? { ...field, type: 'int32' } : field;
  const wanted = file.wanted.map(([stored, field]) => [stored, narrow(field)] as const);
  return { ...file, fileFields: file.fileFields.map(narrow), wanted };
}

/** Cuts a large chunk where all of its files start a row group or stripe, so that nothing is decoded twice. */
async function cutChunk({ files, range }: FetchedSlice): Promise<RowRange[]> {
  if (range.end <= PIECE_ROWS || files.length === 0) return [range];
  const endsOf = async (file: ChunkFile) =>
    new Set((await openChunkFile(file)).segments?.map(({ end }) => end));
  const ends = await Promise.all(files.map(endsOf));
  const ranges: RowRange[] = [];
  let start = 0;
  for (const end of ends[0]) {
    if (end - start < PIECE_ROWS / 2 || end === range.end || !ends.every((set) => set.has(end))) continue;
    ranges.push({ start, end });
    start = end;
  }
  return [...ranges, { start, end: range.end }];
}
