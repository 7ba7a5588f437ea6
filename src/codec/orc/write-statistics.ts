import { type BytesColumn, type Column, int64Bounds } from '../../column/index.js';
import { type Bound, isLess, shortMax, shortMin } from '../bounds.js';
import { compareRanges } from './bytes.js';
import type { ColumnStatistics } from './messages.js';

/** A longer string is recorded as a bound on it, as the Java writer does. */
const MAX_BOUND_BYTES = 1024;

/** What is known of some values of a column; summaries of its parts merge into that of the whole. */
export interface Summary {
  readonly count: number;
  readonly hasNull: boolean;
  /** The sum of numbers, the total length of strings, or the count of true values. */
  readonly sum: number;
  readonly min?: Bound;
  readonly max?: Bound;
}

/** The nulls have been taken out of `values`, so `hasNull` says whether these rows had any. */
export function summarizeValues(values: Column, start: number, end: number, hasNull: boolean): Summary {
  const summary = { count: end - start, hasNull, sum: 0 };
  if (start === end) return summary;
  switch (values.kind) {
    case 'list':
      return summary;
    case 'string':
    case 'binary':
      return { ...summary, ...summarizeStrings(values, start, end) };
    case 'int64':
    case 'timestamp': {
      const [min, max] = int64Bounds(values.values, start, end);
      return { ...summary, min, max };
    }
    default:
      return { ...summary, ...summarizeNumbers(values.values, start, end) };
  }
}

export function mergeSummaries(summaries: readonly Summary[]): Summary {
  return summaries.reduce(
    (whole, part) => ({
      count: whole.count + part.count,
      hasNull: whole.hasNull || part.hasNull,
      sum: whole.sum + part.sum,
      min: whole.min === undefined || isLess(part.min, whole.min) ? part.min : whole.min,
      max: whole.max === undefined || isLess(whole.max, part.max) ? part.max : whole.max,
    }),
    { count: 0, hasNull: false, sum: 0 },
  );
}

export function writeStatistics(kind: Column['kind'], summary: Summary): ColumnStatistics {
  const { count, sum, min, max } = summary;
  const common = { count, hasNull: Number(summary.hasNull) };
  const integers = () => (count === 0 ? {} : { min: BigInt(min as bigint), max: BigInt(max as bigint) });
  switch (kind) {
    case 'list':
      return common;
    case 'bool':
      return { ...common, boolean: { trueCount: [sum] } };
    case 'int32':
    case 'int64':
    case 'time':
      return { ...common, integer: integers() };
    case 'date':
      return { ...common, date: integers() };
    case 'timestamp':
      return { ...common, timestamp: integers() };
    case 'float':
    case 'double': {
      const bounds = count === 0 ? {} : { min: Number(min), max: Number(max) };
      // Readers learn from the sum that there is a NaN; one bit pattern keeps the file's bytes the same.
      return { ...common, double: { ...bounds, sum: Number.isNaN(sum) ? Number.NaN : sum } };
    }
    default: {
      const bounds = count === 0 ? {} : { ...lowerEnd(min as Uint8Array), ...upperEnd(max as Uint8Array) };
      return { ...common, string: { ...bounds, sum: BigInt(sum) } };
    }
  }
}

function summarizeNumbers(values: ArrayLike<number>, start: number, end: number) {
  let [min, max, sum] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0];
  for (let row = start; row < end; row++) {
    const value = values[row];
    // Java puts -0 before 0, as `Math.min` and `Math.max` do.
    if (value <= min) min = Math.min(min, value);
    if (value >= max) max = Math.max(max, value);
    sum += value;
  }
  return min <= max ? { min, max, sum } : { sum };
}

function summarizeStrings({ bytes, offsets }: BytesColumn, start: number, end: number) {
  let [least, greatest] = [start, start];
  for (let row = start + 1; row < end; row++) {
    if (compareRanges(bytes, offsets, greatest, row) < 0) greatest = row;
    else if (compareRanges(bytes, offsets, row, least) < 0) least = row;
  }
  // A copy, since a summary outlives its rows.
  const at = (row: number) => new Uint8Array(bytes.subarray(offsets[row], offsets[row + 1]));
  return { min: at(least), max: at(greatest), sum: offsets[end] - offsets[start] };
}

function lowerEnd(min: Uint8Array): ColumnStatistics['string'] {
  return min.length <= MAX_BOUND_BYTES ? { min } : { lowerBound: shortMin(min, MAX_BOUND_BYTES) };
}

function upperEnd(max: Uint8Array): ColumnStatistics['string'] {
  const upperBound = shortMax(max, MAX_BOUND_BYTES);
  return upperBound === max ? { max } : { upperBound };
}
