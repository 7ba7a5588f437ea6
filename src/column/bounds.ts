// Each kind of array has a loop of its own, because one loop over several kinds runs slower.
import { words } from './int64.js';

/** The least and the greatest of some values, of which there is at least one. */
export function int32Bounds(values: Int32Array, start: number, end: number): [min: number, max: number] {
  let min = values[start];
  let max = min;
  for (let row = start + 1; row < end; row++) {
    const value = values[row];
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return [min, max];
}

export function int64Bounds(values: BigInt64Array, start: number, end: number): [min: bigint, max: bigint] {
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
