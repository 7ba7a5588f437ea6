import { int32Bounds } from './bounds.js';

const MAX_DIGIT_BITS = 12;

/** Scratch space is kept between calls up to this many rows, since allocating it is slow. */
const KEPT_ROWS = 2 ** 20;
let kept = scratchFor(0);

/**
 * The rows in order of `major`, then `minor`, then position; or nothing if they are in that order already.
 * Keys are not negative. A radix sort, least significant digit first, that moves only the row numbers.
 */
export function sortOrder(major: Int32Array, minor: Int32Array): Int32Array | undefined {
  if (isSorted(major, minor)) return undefined;
  const { length } = major;
  const scratch = kept.digits.length >= length ? kept : scratchFor(Math.ceil(1.25 * length));
  if (length <= KEPT_ROWS) kept = scratch;
  let [from, to] = scratch.orders;

  countUp(from, length);
  const majorBounds = int32Bounds(major, 0, length);
  for (const keys of areTiesSorted(major, minor, majorBounds) ? [major] : [minor, major]) {
    const [min, max] = keys === major ? majorBounds : int32Bounds(keys, 0, length);
    const bits = 32 - Math.clz32(max - min);
    const digitBits = Math.ceil(bits / Math.ceil(bits / MAX_DIGIT_BITS));
    for (let shift = 0; shift < bits; shift += digitBits) {
      const starts = takeDigits(keys, min, shift, digitBits, scratch.digits);
      scatter(from, to, length, scratch.digits, starts);
      [from, to] = [to, from];
    }
  }
  return from.slice(0, length);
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

/** Whether `major` alone is enough to sort by, as when a list that is sorted by source is turned around. */
function areTiesSorted(major: Int32Array, minor: Int32Array, [min, max]: [number, number]): boolean {
  if (max - min > major.length) return isSorted(minor, minor);
  const latest = new Int32Array(max - min + 1);
  for (let row = 0; row < major.length; row++) {
    if (minor[row] < latest[major[row] - min]) return false;
    latest[major[row] - min] = minor[row];
  }
  return true;
}

/** Within `sortOrder`, this loop would make V8 optimize that function too early, and in vain. */
function countUp(rows: Int32Array, length: number): void {
  for (let row = 0; row < length; row++) rows[row] = row;
}

function scratchFor(rows: number) {
  return { orders: [new Int32Array(rows), new Int32Array(rows)], digits: new Uint16Array(rows) };
}

/** Notes each row's digit, and gives where the rows with each digit will start. */
function takeDigits(
  keys: Int32Array,
  min: number,
  shift: number,
  bits: number,
  digits: Uint16Array,
): Int32Array {
  const mask = (1 << bits) - 1;
  const starts = new Int32Array(mask + 2);
  for (let row = 0; row < keys.length; row++) {
    const digit = ((keys[row] - min) >> shift) & mask;
    digits[row] = digit;
    starts[digit + 1]++;
  }
  for (let digit = 0; digit <= mask; digit++) starts[digit + 1] += starts[digit];
  return starts;
}

function scatter(
  from: Int32Array,
  to: Int32Array,
  length: number,
  digits: Uint16Array,
  next: Int32Array,
): void {
  const odd = length % 4;
  for (let at = 0; at < odd; at++) to[next[digits[from[at]]]++] = from[at];
  // Four rows at a time, loads first, so that their cache misses overlap.
  for (let at = odd; at < length; at += 4) {
    const a = from[at];
    const b = from[at + 1];
    const c = from[at + 2];
    const d = from[at + 3];
    const digitA = digits[a];
    const digitB = digits[b];
    const digitC = digits[c];
    const digitD = digits[d];
    to[next[digitA]++] = a;
    to[next[digitB]++] = b;
    to[next[digitC]++] = c;
    to[next[digitD]++] = d;
  }
}
