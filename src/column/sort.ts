import { withKernels } from '../kernels/index.js';
import { arrayClassOf, free } from '../runtime/index.js';
import { type Batch, concatBatches, getInt32s, mapColumns } from './batch.js';
import { int32Bounds } from './bounds.js';
import type { Column, FixedColumn } from './column.js';
import { takeColumn, takeInt32s } from './select.js';

/** Two int32 columns of ids. Rows that tie keep their order. */
export type SortColumns = readonly [major: string, minor: string];

interface SortKernels {
  sortRows(major: number, minor: number, rows: number, one: number, other: number): number;
  reorderValues(values: number, width: number, order: number, rows: number, to: number): void;
}

/** More rows than this would outgrow the cache, and the kernels' heap would stay large. */
const KERNEL_ROWS = 2 ** 19;
const SPLIT_BITS = 6;

/** The rows in order, in memory of their own. */
export function sortBatch(batch: Batch, by: SortColumns): Batch {
  const [major, minor] = by.map((name) => getInt32s(batch, name));
  const order = sortOrder(major, minor);
  if (!order) return concatBatches([batch]);
  const sorted = mapColumns(batch, batch.length, (column) => reorder(column, order));
  free(order);
  return sorted;
}

/** Copying numbers to the kernels' heap brings them into the cache, which makes this faster than `takeColumn`. */
function reorder(column: Column, order: Int32Array): Column {
  if (!('values' in column) || column.kind === 'bool' || column.valid || column.length > KERNEL_ROWS)
    return takeColumn(column, order);
  const { kind, length, values } = column;
  return withKernels<SortKernels, Column>(({ reorderValues }, heap) => {
    const to = heap.reserve(values.byteLength);
    reorderValues(heap.put(values), values.BYTES_PER_ELEMENT, heap.put(order), length, to);
    const { buffer } = new Uint8Array(heap.bytes.subarray(to, to + values.byteLength));
    return { kind, length, values: new (arrayClassOf(values))(buffer, 0, length) } as FixedColumn;
  });
}

/** The rows in order of `major`, then `minor`, then position; or nothing if they are in that order already. */
export function sortOrder(major: Int32Array, minor: Int32Array): Int32Array | undefined {
  const { length } = major;
  if (length > KERNEL_ROWS) return isSorted(major, minor) ? undefined : sortInRanges(major, minor);
  return withKernels<SortKernels, Int32Array | undefined>(({ sortRows }, heap) => {
    const [one, other] = [heap.reserve(4 * length), heap.reserve(4 * length)];
    const order = sortRows(heap.put(major), heap.put(minor), length, one, other);
    return order === 0 ? undefined : new Int32Array(new Int32Array(heap.buffer, order, length));
  });
}

/** The first index from `start` to `end` for which `isPast` holds, given that it holds from there on. */
export function firstWhere(start: number, end: number, isPast: (index: number) => boolean): number {
  let [low, high] = [start, end];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function isSorted(major: Int32Array, minor: Int32Array): boolean {
  for (let row = 1; row < major.length; row++) {
    if (major[row] < major[row - 1] || (major[row] === major[row - 1] && minor[row] < minor[row - 1]))
      return false;
  }
  return true;
}

/** Splits unsorted rows by the top bits of the first key that varies, and sorts each range by itself. */
function sortInRanges(major: Int32Array, minor: Int32Array): Int32Array {
  const keys = major.some((key) => key !== major[0]) ? major : minor;
  const [min, max] = int32Bounds(keys, 0, keys.length);
  const shift = Math.max(0, 32 - Math.clz32(max - min) - SPLIT_BITS);
  const next = new Int32Array(2 ** SPLIT_BITS + 1);
  for (let row = 0; row < keys.length; row++) next[((keys[row] - min) >>> shift) + 1]++;
  for (let range = 1; range < next.length; range++) next[range] += next[range - 1];
  const starts = next.slice();
  const order = new Int32Array(keys.length);
  for (let row = 0; row < keys.length; row++) order[next[(keys[row] - min) >>> shift]++] = row;
  for (let range = 1; range < starts.length; range++) {
    const rows = order.subarray(starts[range - 1], starts[range]);
    const within = sortOrder(takeInt32s(major, rows), takeInt32s(minor, rows));
    if (within) rows.set(takeInt32s(rows, within));
  }
  return order;
}
