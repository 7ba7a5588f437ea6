// The decoding half of a table's row stream. It works on plain data, so that it can run on any thread.
import {
  type Batch,
  batchOf,
  concatBatches,
  int64Column,
  PIECE_BYTES,
  PIECE_ROWS,
  type Piece,
  type RowRange,
  type SourceBatch,
  selectColumns,
  sequence,
  sliceBatches,
  zipAligned,
} from '../../column/index.js';
import { DST_INDEX, type PropertyField, SRC_INDEX } from '../../info/index.js';
import { type Context, defer, defineTask, force, isDeferred, mapAhead } from '../../runtime/index.js';
import { cutChunk } from './cut-chunk.js';
import { type ChunkFile, decodeChunk } from './decode-chunk.js';

/** A slice whose files give verified bytes. */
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

interface WeighedSlice extends FetchedSlice {
  readonly bytes: number;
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

/** Cuts large slices into ones of about a piece, and weighs each by the memory that it takes once decoded. */
export async function* cutSlices(slices: AsyncIterable<FetchedSlice>): AsyncGenerator<WeighedSlice> {
  for await (const slice of slices) {
    for (const cut of await cutChunk(slice.files, slice.range)) {
      const [start, end] = [cut.range.start - slice.range.start, cut.range.end - slice.range.start];
      yield {
        ...slice,
        ...cut,
        decoded: slice.decoded.map((batches) => sliceBatches(batches, { start, end })),
      };
    }
  }
}

/** Joins small slices into pieces of about one size. Errors in them will name `subject`. */
export async function* toPieces(cuts: AsyncIterable<WeighedSlice>, subject?: string): AsyncGenerator<Piece> {
  let slices: FetchedSlice[] = [];
  let [rows, weight] = [0, 0];
  const takePiece = () => {
    const piece = defer(decodeSlices, { slices, file: subject }, weight);
    [slices, rows, weight] = [[], 0, 0];
    return piece;
  };
  for await (const slice of cuts) {
    const length = slice.range.end - slice.range.start;
    slices.push(slice);
    rows += length;
    weight += Math.max(slice.bytes, 8 * length * slice.names.length);
    if (rows >= PIECE_ROWS / 2 || weight >= PIECE_BYTES / 2 || slices.length >= MAX_CHUNKS_IN_PIECE)
      yield takePiece();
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
