import type { Column, FixedColumn } from '../../column/index.js';
import { int32Bounds, words } from '../../column/index.js';
import { bytesOf } from '../../runtime/index.js';
import type { ByteSink } from '../../text/index.js';
import { BLOCK_VALUES, writeDeltas } from './delta.js';
import { ENCODING, PHYSICAL } from './metadata.js';
import { scratch } from './scratch.js';

/** The least and the greatest value, as statistics store them. */
interface Bounds {
  readonly min: Uint8Array;
  readonly max: Uint8Array;
}

/** A column of numbers without nulls, cut into pages. */
export interface NumberPages extends Bounds {
  readonly type: number;
  readonly encoding: number;
  readonly pages: readonly (Bounds & { readonly start: number; readonly end: number })[];
  write(page: ByteSink, start: number, end: number): void;
}

type Floats = Float32Array | Float64Array;
type Pair<Value> = [min: Value, max: Value];

/** At most 64 KiB, and about half of that for the neighbours among a million vertices. */
const ID_PAGE_ROWS = 128 * BLOCK_VALUES;
const PAGE_BYTES = 64 * 1024;

/** An int64 column in parts, as differences; nothing if it has a null or a value outside 0 to 2^31 - 1. */
export function idPages(parts: readonly Column[]): NumberPages | undefined {
  const ids = joinIds(parts);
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

/** A column as it lies in memory; nothing unless it has only numbers, since bounds cannot hold a NaN. */
export function plainPages(column: Column): NumberPages | undefined {
  if (!('values' in column) || column.valid?.includes(0)) return undefined;
  const layout = plainLayout(column);
  const [bytes, width] = [bytesOf(column.values), column.values.BYTES_PER_ELEMENT];
  return (
    layout && {
      ...layout,
      encoding: ENCODING.PLAIN,
      write: (page, start, end) => page.range(bytes, start * width, end * width),
    }
  );
}

function plainLayout({ values }: FixedColumn) {
  const cut = <Value extends number | bigint>(
    type: number,
    boundsOf: (start: number, end: number) => Pair<Value> | undefined,
    store: (value: Value) => FixedColumn['values'],
  ) => {
    const layout = cutPages(values.length, PAGE_BYTES / values.BYTES_PER_ELEMENT, boundsOf, store);
    return layout && { ...layout, type };
  };
  if (values instanceof Int32Array)
    return cut(
      PHYSICAL.INT32,
      (start, end) => int32Bounds(values, start, end),
      (one) => Int32Array.of(one),
    );
  if (values instanceof BigInt64Array)
    return cut(
      PHYSICAL.INT64,
      (start, end) => int64Bounds(values, start, end),
      (one) => BigInt64Array.of(one),
    );
  if (values instanceof Float32Array)
    return cut(
      PHYSICAL.FLOAT,
      (start, end) => floatBounds(values, start, end),
      (one) => Float32Array.of(one),
    );
  if (values instanceof Float64Array)
    return cut(
      PHYSICAL.DOUBLE,
      (start, end) => floatBounds(values, start, end),
      (one) => Float64Array.of(one),
    );
  return undefined;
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

/** The parts end to end, in scratch memory. Any value that does not belong here comes out negative. */
function joinIds(parts: readonly Column[]): Int32Array | undefined {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const ids = new Int32Array(scratch(4 * length).buffer, 0, length);
  let at = 0;
  for (const part of parts) {
    if (part.valid?.includes(0)) return undefined;
    if (part.kind === 'int32') ids.set(part.values, at);
    else if (part.kind === 'int64') lowWords(words(part.values), ids.subarray(at, at + part.length));
    else return undefined;
    at += part.length;
  }
  return ids;
}

function lowWords(pairs: Int32Array, to: Int32Array): void {
  for (let row = 0; row < to.length; row++) to[row] = pairs[2 * row + 1] === 0 ? pairs[2 * row] : -1;
}

// One loop for each kind of number keeps them all monomorphic.

function int64Bounds(values: BigInt64Array, start: number, end: number): Pair<bigint> {
  const pairs = words(values);
  const isBelow = (one: number, other: number) =>
    pairs[one + 1] === pairs[other + 1]
      ? pairs[one] >>> 0 < pairs[other] >>> 0
      : pairs[one + 1] < pairs[other + 1];
  let min = 2 * start;
  let max = min;
  for (let at = min + 2; at < 2 * end; at += 2) {
    if (isBelow(at, min)) min = at;
    else if (isBelow(max, at)) max = at;
  }
  return [values[min / 2], values[max / 2]];
}

function floatBounds(values: Floats, start: number, end: number): Pair<number> | undefined {
  const bounds = Float64Array.of(values[start], values[start]);
  if (!widenBounds(values, start, end, bounds)) return undefined;
  // The format wants the bounds to take in both zeros.
  return [bounds[0] === 0 ? -0 : bounds[0], bounds[1] === 0 ? 0 : bounds[1]];
}

/** False if there is a NaN. Nothing follows the loop, since that code would be deoptimized on every page. */
function widenBounds(values: Floats, start: number, end: number, bounds: Float64Array): boolean {
  for (let row = start; row < end; row++) {
    const value = values[row];
    if (value < bounds[0]) bounds[0] = value;
    else if (value > bounds[1]) bounds[1] = value;
    else if (Number.isNaN(value)) return false;
  }
  return true;
}
