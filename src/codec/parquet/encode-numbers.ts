// Ids and other numbers without nulls are most of what a graph writes. Laying out their pages here takes a
// fraction of the time that parquet-wasm would.
import { type Column, type FixedColumn, int32Bounds, int64Bounds, narrow } from '../../column/index.js';
import { bytesOf, totalLength } from '../../runtime/index.js';
import { ByteSink } from '../../text/index.js';
import { loadZstd, rawZstdHeader } from '../zstd.js';
import { BLOCK_VALUES, writeDeltas } from './delta.js';
import type { EncodedChunk } from './encode-chunk.js';
import { MAGIC } from './footer.js';
import {
  COLUMN_INDEX,
  COMPRESSION,
  ELEMENTS,
  ENCODING,
  PAGE_HEADER,
  PAGE_TYPE,
  PHYSICAL,
} from './metadata.js';
import { writeStruct, writeVarint } from './thrift.js';
import { scratch } from './wasm.js';

/** The level of Arrow's own writers. */
const ZSTD_LEVEL = 1;
/**
 * Numbers that ZSTD shrinks by less than this share, judging by the first page, go into its frames as they are.
 * Packing and unpacking them would take more time than all else that a transform does with them.
 */
const LEAST_SAVING = 1 / 3;
const UNORDERED = 0;

const [page, chunk] = [new ByteSink(), new ByteSink()];

/** The least and the greatest value, as statistics store them. */
interface StoredBounds {
  readonly min: Uint8Array;
  readonly max: Uint8Array;
}

/** A column of numbers without nulls, cut into pages. */
interface NumberPages extends StoredBounds {
  readonly type: number;
  readonly encoding: number;
  readonly pages: readonly (StoredBounds & { readonly start: number; readonly end: number })[];
  write(page: ByteSink, start: number, end: number): void;
}

type Floats = Float32Array | Float64Array;
type Pair<Value> = [min: Value, max: Value];

/** A page of ids takes at most 64 KiB, and about half of that in a graph of a million vertices. */
const ID_PAGE_ROWS = 128 * BLOCK_VALUES;
const PAGE_BYTES = 64 * 1024;

/** `prepare` may use scratch memory. It gives nothing for a column that needs parquet-wasm. */
export async function encodeNumbers(
  prepare: () => NumberPages | undefined,
  { nullable, alwaysCompress }: { nullable: boolean; alwaysCompress: boolean },
): Promise<EncodedChunk | undefined> {
  const { compress } = await loadZstd();
  const column = prepare();
  if (!column) return undefined;
  const locations = [];
  let uncompressedSize = 0;
  let compresses = true;
  chunk.length = 0;
  for (const { start, end } of column.pages) {
    page.length = 0;
    if (nullable) writeNoNulls(page, end - start);
    column.write(page, start, end);
    const content = page.bytes.subarray(0, page.length);
    const packed: Uint8Array | undefined = compresses ? compress(content, ZSTD_LEVEL) : undefined;
    if (packed && start === 0)
      compresses = alwaysCompress || packed.length < (1 - LEAST_SAVING) * content.length;
    const stored = packed ? [packed] : [rawZstdHeader(content.length), content];
    const header = writeStruct(PAGE_HEADER, {
      type: PAGE_TYPE.DATA,
      uncompressedSize: content.length,
      compressedSize: totalLength(stored),
      data: {
        valueCount: end - start,
        encoding: column.encoding,
        definitionEncoding: ENCODING.RLE,
        repetitionEncoding: ENCODING.RLE,
      },
    });
    locations.push({
      offset: MAGIC.length + chunk.length,
      size: header.length + totalLength(stored),
      firstRow: start,
    });
    for (const bytes of [header, ...stored]) chunk.range(bytes, 0, bytes.length);
    uncompressedSize += header.length + content.length;
  }
  return {
    pages: chunk.bytes.slice(0, chunk.length),
    metadata: {
      type: column.type,
      encodings: [ENCODING.RLE, column.encoding],
      path: [],
      compression: COMPRESSION.ZSTD,
      valueCount: column.pages[column.pages.length - 1].end,
      uncompressedSize,
      compressedSize: chunk.length,
      dataOffset: MAGIC.length,
      statistics: { nullCount: 0, min: column.min, max: column.max },
    },
    columnIndex: writeStruct(COLUMN_INDEX, {
      nullPages: column.pages.map(() => false),
      mins: column.pages.map(({ min }) => min),
      maxes: column.pages.map(({ max }) => max),
      boundaryOrder: UNORDERED,
      nullCounts: column.pages.map(() => 0),
    }),
    offsetIndex: { pages: locations },
  };
}

/** An int64 column in slices, as differences; nothing if it has a null or a value outside 0 to 2^31 - 1. */
export function idPages(slices: readonly Column[]): NumberPages | undefined {
  const ids = joinIds(slices);
  if (!ids) return undefined;
  const boundsOf = (start: number, end: number) => {
    const bounds = int32Bounds(ids, start, end);
    return bounds[0] < 0 ? undefined : bounds;
  };
  const layout = cutPages(ids.length, ID_PAGE_ROWS, boundsOf, (id) => Int32Array.of(id, 0));
  if (!layout) return undefined;
  return {
    ...layout,
    type: PHYSICAL.INT64,
    encoding: ENCODING.DELTA_BINARY_PACKED,
    write: (page, start, end) => writeDeltas(page, ids.subarray(start, end)),
  };
}

/** A column in Parquet's plain encoding. Gives nothing unless it holds numbers without a null or a NaN. */
export function plainPages(column: Column): NumberPages | undefined {
  if (!('values' in column) || column.kind === 'bool' || column.valid?.includes(0)) return undefined;
  const { values } = column;
  const width = values.BYTES_PER_ELEMENT;
  const boundsOf = (start: number, end: number): Pair<number | bigint> | undefined => {
    if (values instanceof Int32Array) return int32Bounds(values, start, end);
    return values instanceof BigInt64Array
      ? int64Bounds(values, start, end)
      : floatBounds(values, start, end);
  };
  const store = (bound: number | bigint) => values.slice(0, 1).fill(bound as never);
  const layout = cutPages(values.length, PAGE_BYTES / width, boundsOf, store);
  if (!layout) return undefined;
  const bytes = bytesOf(values);
  return {
    ...layout,
    type: ELEMENTS[column.kind].type as number,
    encoding: ENCODING.PLAIN,
    write: (page, start, end) => page.range(bytes, start * width, end * width),
  };
}

/** The definition levels of a page without nulls: their length in four bytes, then one run of ones. */
export function writeNoNulls(page: ByteSink, rows: number): void {
  page.range(new Uint8Array(4), 0, 4);
  writeVarint(page, 2 * rows);
  page.byte(1);
  page.bytes[0] = page.length - 4;
}

function cutPages<Value extends number | bigint>(
  length: number,
  pageRows: number,
  boundsOf: (start: number, end: number) => Pair<Value> | undefined,
  store: (value: Value) => FixedColumn['values'],
): Pick<NumberPages, 'pages' | 'min' | 'max'> | undefined {
  const stored = ([min, max]: Pair<Value>) => ({ min: bytesOf(store(min)), max: bytesOf(store(max)) });
  const pages = [];
  let all: Pair<Value> | undefined;
  for (let start = 0; start < length; start += pageRows) {
    const end = Math.min(start + pageRows, length);
    const bounds = boundsOf(start, end);
    if (!bounds) return undefined;
    pages.push({ start, end, ...stored(bounds) });
    all = [all && all[0] < bounds[0] ? all[0] : bounds[0], all && all[1] > bounds[1] ? all[1] : bounds[1]];
  }
  return all && { pages, ...stored(all) };
}

/** The slices end to end, in scratch memory. Gives nothing if a value is null or does not fit 32 bits. */
function joinIds(slices: readonly Column[]): Int32Array | undefined {
  const length = slices.reduce((sum, slice) => sum + slice.length, 0);
  const ids = new Int32Array(scratch(4 * length).buffer, 0, length);
  let at = 0;
  for (const slice of slices) {
    const values = slice.kind === 'int64' ? narrow(slice.values) : slice.kind === 'int32' && slice.values;
    if (!values || slice.valid?.includes(0)) return undefined;
    ids.set(values, at);
    at += slice.length;
  }
  return ids;
}

function floatBounds(values: Floats, start: number, end: number): Pair<number> | undefined {
  const bounds = Float64Array.of(values[start], values[start]);
  if (!widenBounds(values, start, end, bounds)) return undefined;
  // The format wants the bounds to take in both zeros.
  return [bounds[0] === 0 ? -0 : bounds[0], bounds[1] === 0 ? 0 : bounds[1]];
}

/** False if there is a NaN. The loop has a function to itself, or V8 would deoptimize it on every page. */
function widenBounds(values: Floats, start: number, end: number, bounds: Float64Array): boolean {
  for (let row = start; row < end; row++) {
    const value = values[row];
    if (value < bounds[0]) bounds[0] = value;
    else if (value > bounds[1]) bounds[1] = value;
    else if (Number.isNaN(value)) return false;
  }
  return true;
}
