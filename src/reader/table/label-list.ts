import { type Batch, type BoolColumn, getColumn, type ListColumn, takeColumn } from '../../column/index.js';
import { columnOfValues } from '../../convert/index.js';
import { labelColumn } from '../../info/index.js';

/** Each vertex's labels as a list of their names, from the boolean column of each. */
export function labelList(batch: Batch, labels: readonly string[]): ListColumn {
  const { length } = batch;
  const flags = labels.map((label) => (getColumn(batch, labelColumn(label)) as BoolColumn).values);
  const offsets = new Int32Array(length + 1);
  for (const values of flags) for (let row = 0; row < length; row++) offsets[row + 1] += values[row];
  for (let row = 0; row < length; row++) offsets[row + 1] += offsets[row];

  const chosen = new Int32Array(offsets[length]);
  const next = offsets.slice(0, length);
  for (const [label, values] of flags.entries()) {
    for (let row = 0; row < length; row++) if (values[row]) chosen[next[row]++] = label;
  }
  return { kind: 'list', length, offsets, items: takeColumn(columnOfValues(labels, 'string'), chosen) };
}
