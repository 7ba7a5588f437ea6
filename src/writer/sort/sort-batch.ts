import { type Batch, batchOf, getInt32s, sortOrder, takeBatch } from '../../column/index.js';
import { defineTask } from '../../runtime/index.js';

/** Two int32 columns of ids. Rows that tie keep their order. */
export type SortColumns = readonly [major: string, minor: string];

export function sortBatch(batch: Batch, [major, minor]: SortColumns): Batch {
  const order = sortOrder(getInt32s(batch, major), getInt32s(batch, minor));
  return order ? takeBatch(batch, order) : batchOf(batch.length, batch.columns);
}

export const sortBatchTask = defineTask('sortBatch', (input: { batch: Batch; by: SortColumns }) =>
  sortBatch(input.batch, input.by),
);
