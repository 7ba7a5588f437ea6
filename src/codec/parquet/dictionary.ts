import { type Column, isNull, words } from '../../column/index.js';

const SAMPLE_ROWS = 2048;
/** About 20,000 distinct values fill a dictionary page, and a sample of such a column repeats this share. */
const LEAST_REPEATS = 0.05;

/** Whether values repeat enough for a dictionary, judged from a sample to avoid hashing every row. */
export function suitsDictionary(column: Column): boolean {
  if (column.kind === 'list') return suitsDictionary(column.items);
  if (column.kind === 'bool') return false;
  const { length } = column;
  const size = Math.min(length, SAMPLE_ROWS);
  const keyAt = keyReader(column);
  const keys = [];
  for (let i = 0; i < size; i++) {
    const row = Math.floor((i * length) / size);
    if (!isNull(column, row)) keys.push(keyAt(row));
  }
  const repeats = keys.length - new Set(keys).size;
  return repeats > keys.length * Math.max(LEAST_REPEATS, size / length / 4);
}

function keyReader(column: Exclude<Column, { kind: 'list' }>): (row: number) => number {
  if ('values' in column) {
    const { values } = column;
    if (!(values instanceof BigInt64Array)) return (row) => values[row];
    const pairs = words(values);
    return (row) => pairs[2 * row] ^ Math.imul(pairs[2 * row + 1], 16_777_619);
  }
  const { bytes, offsets } = column;
  return (row) => {
    let hash = 1;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) hash = Math.imul(hash ^ bytes[at], 16_777_619);
    return hash;
  };
}
