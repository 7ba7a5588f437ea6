// Parquet and ORC store only the values that are not null.
import { allocateFixed, type Column, rowsWhere, takeColumn, words } from '../column/index.js';

export function withoutNulls(column: Column): Column {
  return column.valid?.includes(0) ? takeColumn(column, rowsWhere(column.valid)) : column;
}

/** Spreads a column over the rows that are 1 in `present`; the others are null. */
export function spreadOverNulls(column: Column, present: Uint8Array | undefined): Column {
  if (!present) return column;
  const { length } = present;
  const valid = column.valid ? spread(column.valid, present, new Uint8Array(length)) : present;
  if ('values' in column) {
    const spaced = allocateFixed(column.kind, length, valid);
    if (column.kind === 'bool') spread(column.values, present, spaced.values as Uint8Array);
    else spread(words(column.values), present, words(spaced.values));
    return spaced;
  }
  const offsets = new Int32Array(length + 1);
  for (let row = 0, next = 0; row < length; row++) {
    next += present[row];
    offsets[row + 1] = column.offsets[next];
  }
  return { ...column, length, valid, offsets };
}

/** Copies the values of `from`, in order, to the rows of `to` that are present. */
function spread<Elements extends Uint8Array | Int32Array>(from: Elements, present: Uint8Array, to: Elements) {
  const size = to.length / present.length;
  for (let row = 0, next = 0; row < present.length; row++) {
    if (present[row]) for (let at = row * size; at < (row + 1) * size; at++) to[at] = from[next++];
  }
  return to;
}
