import { type Batch, concatInt32s, rowsWhere } from '../../../column/index.js';
import type { Filter } from './condition.js';

/** The rows that pass, of the batches end to end. */
export function passingRows(filter: Filter, batches: readonly Batch[]): Int32Array {
  let end = 0;
  const parts = batches.map((batch) => {
    end += batch.length;
    return rowsWhere(filter.test(batch), end - batch.length);
  });
  return parts.length === 1 ? parts[0] : concatInt32s(parts);
}
