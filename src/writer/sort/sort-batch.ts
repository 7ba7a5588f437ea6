import type { Int32Column } from '../../column/index.js';
import { type Batch, batchOf, getColumn, sortOrder, takeBatch } from '../../column/index.js';
import { defineTask } from '../../runtime/index.js';

/** Two int32 columns of ids. Rows that tie keep their order. */
export type SortColumns = readonly [major: string, minor: string];

export function sortBatch(batch: Batch, [major, minor]: SortColumns): Batch {
  const order = sortOrder(idsOf(batch, major), idsOf(batch, minor));
  return order ? takeBatch(batch, order) : batchOf(batch.length, batch.columns);
}

export const sortBatchTask = defineTask('sortBatch', (input: { batch: Batch; by: SortColumns }) =>
  sortBatch(input.batch, input.by),
);

export function idsOf(batch: Batch, name: string): Int32Array {
  return (getColumn(batch, name) as Int32Column).values;
}
