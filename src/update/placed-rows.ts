// The rows of a new property group come in any order and may leave some out. They must line up with the stored ones.
import {
  type Batch,
  concatBatches,
  type Field,
  nullBatch,
  selectColumns,
  takeBatch,
} from '../column/index.js';
import type { StoredVertices } from '../reader/table/index.js';
import type { Endpoint, StoredEnd } from '../writer/index.js';
import { existingVertices } from './existing.js';

export async function storedEnd(stored: StoredVertices, end: Endpoint): Promise<StoredEnd> {
  const count = await stored.count();
  const existing = end.key === undefined ? undefined : await existingVertices(stored);
  return { ...end, info: stored.info, count, existing };
}

/** A batch of `length` rows that has row `i` of `rows` at `places[i]`, and nulls elsewhere. */
export function placeRows(
  rows: Batch | undefined,
  places: Int32Array,
  length: number,
  fields: readonly Field[],
): Batch {
  if (!rows) return nullBatch(fields, length);
  const order = new Int32Array(length).fill(rows.length);
  for (let row = 0; row < places.length; row++) order[places[row]] = row;
  const values = selectColumns(
    rows,
    fields.map(({ name }) => name),
  );
  return takeBatch(concatBatches([values, nullBatch(fields, 1)]), order);
}
