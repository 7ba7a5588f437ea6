import { type BytesColumn, takeColumn } from '../../column/index.js';
import { compareRanges } from './bytes.js';

export interface Dictionary {
  /** The distinct values, in the order of their bytes. */
  readonly entries: BytesColumn;
  /** The entry of each row. */
  readonly indexes: Int32Array;
}

/** A dictionary pays while it has at most this share of the values. */
const MAX_DISTINCT_SHARE = 0.5;
/** Without this limit, values whose hashes collide would take quadratic time. */
const MAX_PROBES = 256;

/** The dictionary of a column without nulls, if it pays. */
export function buildDictionary(column: BytesColumn): Dictionary | undefined {
  const { length, offsets, bytes } = column;
  const firstRows = new Int32Array(Math.floor(length * MAX_DISTINCT_SHARE));
  if (firstRows.length === 0) return undefined;
  const shift = Math.clz32(length);
  // Each slot holds an entry's number plus one.
  const slots = new Int32Array(2 ** (32 - shift));
  const indexes = new Int32Array(length);
  let distinct = 0;
  for (let row = 0; row < length; row++) {
    let slot = hashRange(bytes, offsets[row], offsets[row + 1]) >>> shift;
    for (let probes = 0; slots[slot] !== 0; probes++) {
      if (compareRanges(bytes, offsets, row, firstRows[slots[slot] - 1]) === 0) break;
      if (probes === MAX_PROBES) return undefined;
      slot = (slot + 1) & (slots.length - 1);
    }
    if (slots[slot] === 0) {
      if (distinct === firstRows.length) return undefined;
      firstRows[distinct++] = row;
      slots[slot] = distinct;
    }
    indexes[row] = slots[slot] - 1;
  }

  const sortedRows = firstRows.subarray(0, distinct).sort((a, b) => compareRanges(bytes, offsets, a, b));
  const ranks = new Int32Array(distinct);
  for (let rank = 0; rank < distinct; rank++) ranks[indexes[sortedRows[rank]]] = rank;
  for (let row = 0; row < length; row++) indexes[row] = ranks[indexes[row]];
  return { entries: takeColumn(column, sortedRows) as BytesColumn, indexes };
}

/** FNV-1a, mixed once more so that its top bits depend on the last byte. */
function hashRange(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1);
}
