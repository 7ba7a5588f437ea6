// The values of pages, without their nulls, in the common encodings.
import {
  allocateFixed,
  type BytesColumn,
  type Column,
  checkOffset,
  type FixedColumn,
  firstWhere,
  offsetsOfRows,
  takeColumn,
} from '../../column/index.js';
import { unpackBits } from '../../convert/index.js';
import { bytesOf, joinBytes } from '../../runtime/index.js';
import { asText, ByteSink } from '../../text/index.js';
import { corrupt } from './footer.js';
import { withParquetKernels } from './kernels.js';
import type { ValueWindow } from './levels.js';
import { ENCODING, FIXED_KINDS, PHYSICAL } from './metadata.js';
import type { Leaf } from './schema.js';

/** The values of one page, and which of them are wanted. */
export interface StoredValues extends ValueWindow {
  readonly encoding: number;
  readonly bytes: Uint8Array;
}

const INT96_BYTES = 12;
const WIDTHS = { int32: 4, float: 4, int64: 8, double: 8 } as Record<string, number>;
const [WINDOW_ROWS, WINDOW_BYTES] = [2 ** 14, 2 ** 17];
const TOO_FEW = 'a page holds fewer values than it claims';

export function isCommonEncoding(encoding: number, { element: { type } }: Leaf): boolean {
  if (encoding === ENCODING.RLE) return type === PHYSICAL.BOOLEAN;
  if (encoding === ENCODING.DELTA_BINARY_PACKED) return type === PHYSICAL.INT32 || type === PHYSICAL.INT64;
  return encoding === ENCODING.PLAIN || isDictionary(encoding);
}

/** The wanted values of pages that share an encoding, end to end. */
export function decodeValues(
  pages: readonly StoredValues[],
  leaf: Leaf,
  dictionary?: () => StoredValues,
): Column {
  const length = pages.reduce((sum, { count }) => sum + count, 0);
  const encoding = pages[0]?.encoding ?? ENCODING.PLAIN;
  const kind = FIXED_KINDS[leaf.element.type as number];
  if (isDictionary(encoding)) {
    if (!dictionary) throw corrupt('a page refers to a dictionary that is not there');
    const entries = decodeValues([dictionary()], leaf);
    const indices = decodeIndices(pages, length, entries.length);
    return 'bytes' in entries ? expandTexts(entries, indices) : takeColumn(entries, indices);
  }
  if (leaf.element.type === PHYSICAL.BYTE_ARRAY) return decodeTexts(pages, length, Boolean(leaf.utf8));
  if (!kind) return decodeFixedBytes(pages, length, leaf);
  if (kind === 'bool') return decodeBooleans(pages, length);
  if (encoding === ENCODING.PLAIN) return decodeNumbers(pages, length, kind);
  const narrowed = leaf.isWantedNarrow && kind === 'int64' && decodeDeltas(pages, length, 'int32');
  return narrowed && !narrowed.isCut ? narrowed.column : decodeDeltas(pages, length, kind).column;
}

/** Unpacks `count` values of `width` bits, all below `limit`, to `size` bytes each in the kernels' memory. */
export function takeRuns(
  runs: Uint8Array,
  { width, limit, count }: { width: number; limit: number; count: number },
  output: number,
  size: 1 | 4,
): void {
  if (!(width <= 32)) throw corrupt('a page has no sound bit width');
  const fault = withParquetKernels((kernels, heap) => {
    const input = heap.put(runs);
    return kernels.unpackRuns(input, input + runs.length, width, limit, count, output, size);
  });
  if (fault < 0) throw corrupt(fault === -1 ? TOO_FEW : 'a level or a dictionary index is out of range');
}

function isDictionary(encoding: number): boolean {
  return encoding === ENCODING.RLE_DICTIONARY || encoding === ENCODING.PLAIN_DICTIONARY;
}

/** Has `unpack` put the first values of each page at an address, and copies the wanted ones to `target`. */
function collect(
  pages: readonly StoredValues[],
  target: FixedColumn['values'],
  unpack: (bytes: Uint8Array, count: number, output: number) => void,
): void {
  const size = target.BYTES_PER_ELEMENT;
  let at = 0;
  for (const { bytes, skip, count } of pages) {
    withParquetKernels((_, heap) => {
      const output = heap.reserve(size * (skip + count));
      unpack(bytes, skip + count, output);
      heap.take(output + size * skip, size * count, target, size * at);
    });
    at += count;
  }
}

function decodeIndices(pages: readonly StoredValues[], length: number, limit: number): Int32Array {
  const indices = new Int32Array(length);
  collect(pages, indices, (bytes, count, output) =>
    takeRuns(bytes.subarray(1), { width: bytes[0], limit, count }, output, 4),
  );
  return indices;
}

/** Does what `takeColumn` does, several times faster, since a dictionary is small enough for the kernels' memory. */
function expandTexts(entries: BytesColumn, indices: Int32Array): BytesColumn {
  const { length } = indices;
  const offsets = offsetsOfRows(entries.offsets, indices);
  const bytes = new Uint8Array(offsets[length]);
  withParquetKernels((kernels, heap) => {
    const dictionary = [heap.put(entries.bytes), heap.put(entries.offsets)] as const;
    const { top } = heap;
    for (let start = 0; start < length; heap.top = top) {
      const isFull = (row: number) => offsets[row] - offsets[start] >= WINDOW_BYTES;
      const end = firstWhere(start + 1, Math.min(length, start + WINDOW_ROWS), isFull);
      const size = offsets[end] - offsets[start];
      const [input, output] = [heap.put(indices.subarray(start, end)), heap.reserve(size)];
      kernels.expandTexts(...dictionary, input, end - start, output);
      heap.take(output, size, bytes, offsets[start]);
      start = end;
    }
  });
  return { kind: entries.kind, length, offsets, bytes };
}

/** `isCut` says that a value had more bits than the column keeps. */
function decodeDeltas(pages: readonly StoredValues[], length: number, kind: FixedColumn['kind']) {
  const column = allocateFixed(kind, length);
  let isCut = false;
  collect(pages, column.values, (bytes, count, output) =>
    withParquetKernels((kernels, heap) => {
      const input = heap.put(bytes);
      const result = kernels.unpackDeltas(input, input + bytes.length, count, output, WIDTHS[kind]);
      if (result < 0) throw corrupt('a page of differences is malformed');
      isCut ||= result > 0;
    }),
  );
  return { column, isCut };
}

function decodeBooleans(pages: readonly StoredValues[], length: number): Column {
  const values = new Uint8Array(length);
  if (pages[0]?.encoding === ENCODING.RLE) {
    // The runs follow their size in four bytes.
    collect(pages, values, (bytes, count, output) =>
      takeRuns(bytes.subarray(4), { width: 1, limit: 2, count }, output, 1),
    );
  } else {
    let at = 0;
    for (const { bytes, skip, count } of pages) {
      if (skip + count > 8 * bytes.length) throw corrupt(TOO_FEW);
      unpackBits(bytes, skip, count, values.subarray(at, at + count));
      at += count;
    }
  }
  return { kind: 'bool', length, values };
}

function decodeNumbers(pages: readonly StoredValues[], length: number, kind: FixedColumn['kind']): Column {
  const parts = wantedBytes(pages, WIDTHS[kind]);
  const column = allocateFixed(kind, length);
  joinBytes(parts, bytesOf(column.values));
  return column;
}

function decodeFixedBytes(pages: readonly StoredValues[], length: number, { element }: Leaf): BytesColumn {
  const width = element.type === PHYSICAL.INT96 ? INT96_BYTES : (element.typeLength ?? -1);
  if (width < 0) throw corrupt('a column of fixed length states no length');
  const bytes = joinBytes(wantedBytes(pages, width));
  checkOffset(bytes.length);
  return { kind: 'binary', length, bytes, offsets: new Int32Array(length + 1).map((_, row) => row * width) };
}

function wantedBytes(pages: readonly StoredValues[], width: number): Uint8Array[] {
  return pages.map(({ bytes, skip, count }) => {
    if (width * (skip + count) > bytes.length) throw corrupt(TOO_FEW);
    return bytes.subarray(width * skip, width * (skip + count));
  });
}

function decodeTexts(pages: readonly StoredValues[], length: number, utf8: boolean): BytesColumn {
  const room = pages.map(({ bytes, skip, count }) => bytes.length - 4 * (skip + count));
  if (room.some((size) => size < 0)) throw corrupt(TOO_FEW);
  const sink = new ByteSink(0);
  sink.reserve(room.reduce((sum, size) => sum + size, 0));
  const offsets = new Int32Array(length + 1);
  let [row, isAscii] = [0, true];
  for (const { bytes, skip, count } of pages) {
    withParquetKernels((kernels, heap) => {
      const [input, ends] = [heap.put(bytes), heap.reserve(4 * count)];
      const size = kernels.unpackTexts(input, input + bytes.length, skip, count, ends, sink.length);
      if (size < 0) throw corrupt(TOO_FEW);
      isAscii &&= kernels.isAsciiOnly(input, size) === 1;
      sink.range(heap.bytes, input, input + size);
      heap.take(ends, 4 * count, offsets, 4 * (row + 1));
    });
    row += count;
  }
  const column: BytesColumn = { kind: 'binary', length, offsets, bytes: sink.finish() };
  if (!utf8) return column;
  if (!isAscii && asText(column).kind !== 'string') throw corrupt('a text is not UTF-8');
  return { ...column, kind: 'string' };
}
