import { type Column, isNull, type ListColumn } from './column.js';

/** Whether two cells of one type hold the same value. Null equals null and NaN equals NaN, but 0 is not -0. */
export function isSameValue(one: Column, row: number, other: Column, otherRow: number): boolean {
  if (isNull(one, row) || isNull(other, otherRow)) return isNull(one, row) && isNull(other, otherRow);
  if ('values' in one) return Object.is(one.values[row], (other as typeof one).values[otherRow]);
  const { offsets } = other as typeof one;
  const [start, otherStart] = [one.offsets[row], offsets[otherRow]];
  const length = one.offsets[row + 1] - start;
  if (length !== offsets[otherRow + 1] - otherStart) return false;
  for (let at = 0; at < length; at++) {
    const isSame =
      one.kind === 'list'
        ? isSameValue(one.items, start + at, (other as ListColumn).items, otherStart + at)
        : one.bytes[start + at] === (other as typeof one).bytes[otherStart + at];
    if (!isSame) return false;
  }
  return true;
}
