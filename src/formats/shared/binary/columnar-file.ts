// Parquet and ORC: the footer says where the rows lie, so each thread fetches and decodes its own.
import { type ByteSource, loadCodec, type OpenedFile } from '../../../codec/index.js';
import {
  PIECE_BYTES,
  PIECE_ROWS,
  type RowRange,
  type SourceBatch,
  sliceBatch,
} from '../../../column/index.js';
import { locate } from '../../../errors.js';
import { defer, defineTask, force } from '../../../runtime/index.js';
import { type InputFile, readRange } from '../input-file.js';
import { type BinaryFile, joinRows, type StoredColumn } from './binary-source.js';

type Columnar = 'parquet' | 'orc';

/** A file as plain data. */
interface FileHandle {
  /** Tells one opening from every other. */
  readonly id: number;
  readonly format: Columnar;
  readonly name: string;
  readonly size: number;
  /** A local path, or a way to ask the thread that holds the store. */
  readonly from: string | ByteSource['read'];
}

type RowRequest = { handle: FileHandle; columns: readonly StoredColumn[]; range: RowRange };

/** How much larger than its stored bytes a row is taken to be once decoded. */
const EXPANSION = 4;
/** An ORC stripe decodes whole; one of more pieces than this is cut up afterwards. */
const STRIPE_PIECES = 4;

let nextId = 0;
/** The file that this thread read last; it holds its footer and knows where its pages lie. */
let lastOpened: { handle: FileHandle; table: Promise<OpenedFile> } | undefined;

const decodeRows = defineTask('decodeRows', async ({ handle, columns, range }: RowRequest) => {
  try {
    const names = [...new Set(columns.map(({ stored }) => stored))];
    const batches = await (await reopen(handle)).read(names, range);
    return joinRows(batches, columns, { file: handle.name, rows: range.start });
  } catch (error) {
    throw locate(error, { file: handle.name });
  }
});

export function columnarOpener(format: Columnar): (file: InputFile) => Promise<BinaryFile> {
  return (file) => openColumnar(file, format);
}

async function openColumnar(file: InputFile, format: Columnar): Promise<BinaryFile> {
  const { name, size } = file;
  const read = (start: number, end: number) => file.read(start, end);
  const table = await (await loadCodec(format)).open({ size, read });
  const segments = (table.segments ?? []).map(({ start, end }) => ({ start, end }));
  const rows = segments.at(-1)?.end ?? 0;
  return {
    columns: table.columns,
    rows,
    async *pieces(asked) {
      const handle = { id: nextId++, format, name, size, from: file.isLocal ? file.location : read };
      const rowBytes = Math.max(8 * asked.length, (EXPANSION * size) / rows);
      const step = Math.max(1, Math.min(PIECE_ROWS, Math.floor((2 * PIECE_BYTES) / rowBytes)));
      for (const range of plan(segments, step, format === 'parquet')) {
        const count = range.end - range.start;
        const piece = defer(decodeRows, { handle, columns: asked, range }, count * rowBytes);
        if (count <= STRIPE_PIECES * step) yield piece;
        else yield* slices(await force(piece), range.start, step);
      }
    },
  };
}

/** Ranges of about `step` rows: small segments are joined, and large ones cut evenly if they can be. */
function* plan(segments: readonly RowRange[], step: number, canCut: boolean): Generator<RowRange> {
  let start = 0;
  for (const segment of segments) {
    if (segment.end - start <= step) continue;
    if (start < segment.start) yield { start, end: segment.start };
    start = segment.start;
    const rows = segment.end - start;
    if (rows <= step) continue;
    const size = canCut ? Math.ceil(rows / Math.ceil(rows / step)) : rows;
    for (; start < segment.end; start += size) yield { start, end: Math.min(segment.end, start + size) };
    start = segment.end;
  }
  const end = segments.at(-1)?.end ?? 0;
  if (start < end) yield { start, end };
}

function* slices(batch: SourceBatch, firstRow: number, step: number): Generator<SourceBatch> {
  for (let start = 0; start < batch.length; start += step) {
    const slice = sliceBatch(batch, start, Math.min(batch.length, start + step));
    yield { ...slice, file: batch.file, rows: firstRow + start };
  }
}

function reopen(handle: FileHandle): Promise<OpenedFile> {
  if (lastOpened?.handle.id === handle.id) {
    // A function from another thread can be called only during the task that brought it.
    lastOpened.handle = handle;
    return lastOpened.table;
  }
  const read = (start: number, end: number): Promise<Uint8Array> => {
    const { from } = opened.handle;
    return typeof from === 'string' ? readRange(from, start, end) : from(start, end);
  };
  const table = loadCodec(handle.format).then((codec) => codec.open({ size: handle.size, read }));
  const opened = { handle, table };
  lastOpened = opened;
  return table;
}
