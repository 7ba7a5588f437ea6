// Comparisons of a column with a value. Each row has one of four outcomes; a test is the set that it accepts.
import type { Statistics } from '../../../codec/index.js';
import { type BytesColumn, type Column, type FixedColumn, words } from '../../../column/index.js';
import { KeyIndex, lookupKeys } from '../../../index/index.js';
import { encodeText } from '../../../text/index.js';

export const [LESS, EQUAL, GREATER, UNORDERED] = [1, 2, 4, 8];
export const ANY_OUTCOME = LESS | EQUAL | GREATER | UNORDERED;

/** Text is its UTF-8 bytes, whose order is that of code points, and the one that statistics use. */
export type Operand = number | bigint | Uint8Array;

export function operandAt(column: Column, row: number): Operand {
  if ('values' in column) return column.values[row];
  const { bytes, offsets } = column as BytesColumn;
  return bytes.subarray(offsets[row], offsets[row + 1]);
}

/** 1 for each row whose outcome is among `accepted`. A null is compared as its empty slot. */
export function compareColumn(column: Column, operand: Operand, accepted: number): Uint8Array {
  const mask = new Uint8Array(column.length);
  const { values } = column as FixedColumn;
  if (operand instanceof Uint8Array) compareTexts(column as BytesColumn, operand, accepted, mask);
  else if (values instanceof BigInt64Array) compareLongs(words(values), BigInt(operand), accepted, mask);
  else compareNumbers(values, Number(operand), accepted, mask);
  return mask;
}

/** The outcomes that values within these bounds can have. NaN lies outside any bounds. */
export function possibleOutcomes({ min, max }: Statistics, operand: Operand, mayBeNaN: boolean): number {
  const outcomeOf = (bound: number | bigint | string) => {
    if (typeof bound !== 'string')
      return bound < (operand as number) ? LESS : bound > (operand as number) ? GREATER : EQUAL;
    const bytes = encodeText(bound);
    return compareBytes(bytes, 0, bytes.length, operand as Uint8Array);
  };
  const low = min === undefined ? LESS : outcomeOf(min);
  const high = max === undefined ? GREATER : outcomeOf(max);
  const between = [LESS, EQUAL, GREATER].filter((outcome) => low <= outcome && outcome <= high);
  return between.reduce((all, outcome) => all | outcome, mayBeNaN ? UNORDERED : 0);
}

/** A function that gives 1 for each row whose value is among `members`. NaN is found like any other. */
export function memberTest(members: Column): (column: Column) => Uint8Array {
  if (members.kind === 'string' || members.kind === 'int64' || members.kind === 'timestamp') {
    const asKeys = (column: Column) =>
      column.kind === 'timestamp' ? { ...column, kind: 'int64' as const } : column;
    const index = new KeyIndex(members.kind === 'string' ? 'string' : 'int64');
    index.add(asKeys(members));
    return (column) => {
      const [found, mask] = [lookupKeys(index.table, asKeys(column)), new Uint8Array(column.length)];
      for (let row = 0; row < mask.length; row++) mask[row] = found[row] >= 0 ? 1 : 0;
      return mask;
    };
  }
  const set = new Set<number | bigint>((members as FixedColumn).values);
  return (column) => {
    const [{ values }, mask] = [column as FixedColumn, new Uint8Array(column.length)];
    for (let row = 0; row < mask.length; row++) mask[row] = set.has(values[row]) ? 1 : 0;
    return mask;
  };
}

function compareNumbers(
  values: ArrayLike<number>,
  operand: number,
  accepted: number,
  mask: Uint8Array,
): void {
  for (let row = 0; row < mask.length; row++) {
    const value = values[row];
    const outcome =
      value < operand ? LESS : value > operand ? GREATER : value === operand ? EQUAL : UNORDERED;
    mask[row] = accepted & outcome ? 1 : 0;
  }
}

function compareLongs(pairs: Int32Array, operand: bigint, accepted: number, mask: Uint8Array): void {
  const [low, high] = words(BigInt64Array.of(operand));
  for (let row = 0; row < mask.length; row++) {
    const difference = pairs[2 * row + 1] - high || (pairs[2 * row] >>> 0) - (low >>> 0);
    mask[row] = accepted & (difference < 0 ? LESS : difference > 0 ? GREATER : EQUAL) ? 1 : 0;
  }
}

function compareTexts(
  { bytes, offsets }: BytesColumn,
  operand: Uint8Array,
  accepted: number,
  mask: Uint8Array,
): void {
  for (let row = 0; row < mask.length; row++) {
    mask[row] = accepted & compareBytes(bytes, offsets[row], offsets[row + 1], operand) ? 1 : 0;
  }
}

function compareBytes(bytes: Uint8Array, start: number, end: number, operand: Uint8Array): number {
  const shared = Math.min(end - start, operand.length);
  let at = 0;
  while (at < shared && bytes[start + at] === operand[at]) at++;
  const difference = at < shared ? bytes[start + at] - operand[at] : end - start - operand.length;
  return difference < 0 ? LESS : difference > 0 ? GREATER : EQUAL;
}
