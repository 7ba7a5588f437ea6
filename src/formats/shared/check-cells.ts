import { type Column, type Field, getColumn, isNull } from '../../column/index.js';
import { locate } from '../../errors.js';
import type { Context } from '../../runtime/index.js';
import type { KeyedEdges, KeyedVertices } from './output.js';

export const CHANGE_OR_DROP = 'change the value, or leave the property out with `graphar transform --drop`';

/**
 * Reads some properties once before anything is written, since only the rows show a value that a format cannot
 * hold. `check` is given each cell that is not null, and what it throws gets the cell's place.
 */
export async function checkCells(
  table: KeyedVertices | KeyedEdges,
  fields: readonly Field[],
  check: (column: Column, row: number) => void,
  context: Context,
): Promise<void> {
  if (fields.length === 0) return;
  const { subject, count } = table;
  let done = 0;
  for await (const batch of 'idRows' in table ? table.idRows(fields) : table.propertyRows(fields)) {
    for (const { name } of fields) {
      const column = getColumn(batch, name);
      let row = 0;
      try {
        for (; row < batch.length; row++) if (!isNull(column, row)) check(column, row);
      } catch (error) {
        throw locate(error, { file: subject, column: name, row: done + row });
      }
    }
    done += batch.length;
    context.report({ stage: 'check', subject, rows: done, fraction: done / count });
  }
}
