import { type Batch, countRows, PIECE_ROWS } from '../../../column/index.js';
import type { Filter } from './condition.js';

/** This array is reused, because allocating one for each call would take longer than a simple test does. */
const SCRATCH_ROWS = new Int32Array(PIECE_ROWS);
/** Multiplying four bytes of 0 or 1 by this gathers them in the top four bits of the product. */
const GATHER = 0x10204080;

/** The rows that pass, of the batches end to end. */
export function passingRows(filter: Filter, batches: readonly Batch[]): Int32Array {
  const length = countRows(batches);
  const rows = length <= PIECE_ROWS ? SCRATCH_ROWS : new Int32Array(length);
  let [count, first] = [0, 0];
  for (const batch of batches) {
    count = appendPassing(filter.test(batch), first, rows, count);
    first += batch.length;
  }
  return rows.slice(0, count);
}

/** Takes 32 rows at a time as the bits of a word, so that only those that pass cost a step. */
function appendPassing(mask: Uint8Array, first: number, rows: Int32Array, start: number): number {
  const view = new DataView(mask.buffer, mask.byteOffset, mask.length);
  const whole = mask.length & ~31;
  let count = start;
  for (let row = 0; row < whole; row += 32) {
    let bits = 0;
    for (let at = 0; at < 32; at += 4)
      bits |= (Math.imul(view.getInt32(row + at, true), GATHER) >>> 28) << at;
    for (; bits !== 0; bits &= (bits - 1) | 0)
      rows[count++] = first + row + 31 - Math.clz32(bits & ((0 - bits) | 0));
  }
  for (let row = whole; row < mask.length; row++) if (mask[row] === 1) rows[count++] = first + row;
  return count;
}
