import { GraphArError } from '../errors.js';
import { withKernels } from '../kernels/index.js';
import { allocateFixed, type Column, type FixedColumn, type ListColumn } from './column.js';
import { words } from './int64.js';

interface MaskKernels {
  findSetBytes(mask: number, count: number, first: number, output: number): number;
}

const MAX_OFFSET = 2 ** 31 - 1;
const MASK_WINDOW = 2 ** 18;

/** Rows `start` to `end`, sharing the column's memory. */
export function sliceColumn(column: Column, start: number, end: number): Column {
  if (start === 0 && end === column.length) return column;
  const rows = { length: end - start, valid: column.valid?.subarray(start, end) };
  if ('values' in column) {
    return { kind: column.kind, ...rows, values: column.values.subarray(start, end) } as FixedColumn;
  }
  const [first, last] = [column.offsets[start], column.offsets[end]];
  const offsets = column.offsets.slice(start, end + 1);
  if (first !== 0) for (let row = 0; row < offsets.length; row++) offsets[row] -= first;
  return column.kind === 'list'
    ? { kind: 'list', ...rows, offsets, items: sliceColumn(column.items, first, last) }
    : { kind: column.kind, ...rows, offsets, bytes: column.bytes.subarray(first, last) };
}

/** One or more columns of one type, end to end, in memory of its own. */
export function concatColumns(columns: readonly Column[]): Column {
  const [first] = columns;
  const length = columns.reduce((sum, column) => sum + column.length, 0);
  const valid = columns.some((column) => column.valid) ? new Uint8Array(length).fill(1) : undefined;
  const starts: number[] = [];
  let row = 0;
  for (const column of columns) {
    if (column.valid) valid?.set(column.valid, row);
    starts.push(row);
    row += column.length;
  }

  if ('values' in first) {
    const joined = allocateFixed(first.kind, length, valid);
    for (const [i, column] of (columns as FixedColumn[]).entries()) {
      joined.values.set(column.values as never, starts[i]);
    }
    return joined;
  }

  const sources = columns as (typeof first)[];
  const offsets = new Int32Array(length + 1);
  for (const [i, source] of sources.entries()) {
    const start = starts[i];
    const base = offsets[start];
    checkOffset(base + source.offsets[source.length]);
    for (let at = 1; at <= source.length; at++) offsets[start + at] = base + source.offsets[at];
  }
  if (first.kind === 'list') {
    const items = concatColumns((sources as (typeof first)[]).map((source) => source.items));
    return { kind: 'list', length, valid, offsets, items };
  }
  const bytes = new Uint8Array(offsets[length]);
  for (const [i, source] of (sources as (typeof first)[]).entries())
    bytes.set(source.bytes, offsets[starts[i]]);
  return { kind: first.kind, length, valid, offsets, bytes };
}

/** The given rows, in the given order, repeats included. */
export function takeColumn(column: Column, rows: Int32Array): Column {
  const { length } = rows;
  const valid = column.valid && takeBytes(column.valid, rows, new Uint8Array(length));
  if ('values' in column) {
    const taken = allocateFixed(column.kind, length, valid);
    const [from, to] = [column.values, taken.values];
    if (from.BYTES_PER_ELEMENT === 1) takeBytes(from as Uint8Array, rows, to as Uint8Array);
    else if (from.BYTES_PER_ELEMENT === 4) takeWords(words(from), rows, words(to));
    else takePairs(words(from), rows, words(to));
    return taken;
  }

  const offsets = offsetsOfRows(column.offsets, rows);
  if (column.kind === 'list') {
    const itemRows = new Int32Array(offsets[length]);
    for (let row = 0; row < length; row++) {
      const shift = column.offsets[rows[row]] - offsets[row];
      for (let at = offsets[row]; at < offsets[row + 1]; at++) itemRows[at] = at + shift;
    }
    return { kind: 'list', length, valid, offsets, items: takeColumn(column.items, itemRows) };
  }
  const bytes = new Uint8Array(offsets[length]);
  for (let row = 0; row < length; row++) {
    copyBytes(column.bytes, column.offsets[rows[row]], column.offsets[rows[row] + 1], bytes, offsets[row]);
  }
  return { kind: column.kind, length, valid, offsets, bytes };
}

export function takeInt32s(values: Int32Array, rows: Int32Array): Int32Array {
  return takeWords(values, rows, new Int32Array(rows.length));
}

/** Drops the items that lie under null rows, since the slot of a null must be empty. */
export function emptyNullLists(column: ListColumn): ListColumn {
  const { length, valid, offsets: from } = column;
  if (!valid?.some((isValid, row) => !isValid && from[row] < from[row + 1])) return column;
  const offsets = new Int32Array(length + 1);
  for (let row = 0; row < length; row++)
    offsets[row + 1] = offsets[row] + valid[row] * (from[row + 1] - from[row]);
  const kept = takeColumn(column, rowsWhere(valid)) as ListColumn;
  return { ...column, offsets, items: kept.items };
}

export function concatInt32s(parts: readonly Int32Array[]): Int32Array {
  const joined = new Int32Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

/** The rows whose byte in `mask` is not zero. They are numbered from `first`. */
export function rowsWhere(mask: Uint8Array, first = 0): Int32Array {
  const parts: Int32Array[] = [];
  for (let at = 0; at < mask.length; at += MASK_WINDOW) {
    withKernels<MaskKernels>((kernels, heap) => {
      const window = mask.subarray(at, at + MASK_WINDOW);
      const [input, output] = [heap.put(window), heap.reserve(4 * window.length)];
      const count = kernels.findSetBytes(input, window.length, first + at, output);
      parts.push(new Int32Array(heap.buffer, output, count).slice());
    });
  }
  return parts.length === 1 ? parts[0] : concatInt32s(parts);
}

/** Copies a byte range; by hand when it is short, since a view costs more than the copy. */
export function copyBytes(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): void {
  if (end - start > 48) to.set(from.subarray(start, end), at);
  else for (let i = start, j = at; i < end; i++, j++) to[j] = from[i];
}

/** Refuses a column whose text or items would not fit 32-bit offsets. */
export function checkOffset(offset: number): void {
  if (offset > MAX_OFFSET) {
    throw new GraphArError('LIMIT_EXCEEDED', 'one batch of a column holds over 2 GiB; use smaller chunks');
  }
}

export function offsetsOfRows(from: Int32Array, rows: Int32Array): Int32Array {
  const offsets = new Int32Array(rows.length + 1);
  let total = 0;
  for (let row = 0; row < rows.length; row++) {
    total += from[rows[row] + 1] - from[rows[row]];
    offsets[row + 1] = total;
  }
  checkOffset(total);
  return offsets;
}

// One loop per element width keeps each of them monomorphic.

function takeBytes(from: Uint8Array, rows: Int32Array, to: Uint8Array): Uint8Array {
  for (let row = 0; row < rows.length; row++) to[row] = from[rows[row]];
  return to;
}

function takeWords(from: Int32Array, rows: Int32Array, to: Int32Array): Int32Array {
  for (let row = 0; row < rows.length; row++) to[row] = from[rows[row]];
  return to;
}

/** One load for each value lets more cache misses overlap than two would, and the compiler makes no BigInt. */
function takePairs(from: Int32Array, rows: Int32Array, to: Int32Array): void {
  const [source, target] = [from, to].map(
    ({ buffer, byteOffset, length }) => new BigInt64Array(buffer, byteOffset, length / 2),
  );
  for (let row = 0; row < rows.length; row++) target[row] = source[rows[row]] ?? 0n;
}
