// A table's rows as the values of query parameters.
import { batchBytes, type Column, getColumn, isNull, rebatch } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import type { KeyedTable } from '../../formats/index.js';
import type { Context } from '../../runtime/index.js';
import { civilFromDays, DAY_MILLIS, textAt } from '../../text/index.js';
import type { Sdk } from './database.js';

/** Neo4j holds a transaction on its heap, at many times this size. */
const TRANSACTION_BYTES = 2 ** 21;

/**
 * The rows of one transaction at a time, each with a value for each of the table's fields.
 * @internal
 */
export async function* parameterRows(
  context: Context,
  sdk: Sdk,
  table: KeyedTable,
  batchRows = 10_000,
): AsyncGenerator<unknown[][]> {
  const { subject, fields, count } = table;
  let done = 0;
  for await (const chunk of table.rows()) {
    const fitting = Math.ceil((chunk.length * TRANSACTION_BYTES) / batchBytes(chunk));
    for (const batch of rebatch([chunk], Math.min(batchRows, fitting))) {
      const cell = (name: string, row: number) => {
        const column = getColumn(batch, name);
        const value = valueAt(sdk, column, row);
        if (!Array.isArray(value) || !value.includes(null)) return value;
        const place = { file: subject, row: done + row, column: name, value: textAt(column, row) as string };
        throw new GraphArError('UNSUPPORTED', 'Neo4j cannot hold a null in a list', place);
      };
      yield Array.from({ length: batch.length }, (_, row) => fields.map(({ name }) => cell(name, row)));
      done += batch.length;
      context.report({ stage: 'write', subject, rows: done, fraction: done / count });
    }
  }
}

/** The driver sends a bigint as an integer, and a number as a float. */
function valueAt(sdk: Sdk, column: Column, row: number): unknown {
  if (isNull(column, row)) return null;
  switch (column.kind) {
    case 'bool':
      return column.values[row] !== 0;
    case 'int32':
      return BigInt(column.values[row]);
    case 'int64':
    case 'float':
    case 'double':
      return column.values[row];
    case 'string':
    case 'binary':
      return textAt(column, row);
    case 'date':
      return new sdk.types.Date(...civilFromDays(column.values[row]));
    case 'time':
      return new sdk.types.LocalTime(...clockOf(column.values[row]));
    case 'timestamp': {
      const [millis, day] = [column.values[row], BigInt(DAY_MILLIS)];
      const ofDay = ((millis % day) + day) % day;
      const date = civilFromDays(Number((millis - ofDay) / day));
      return new sdk.types.DateTime(...date, ...clockOf(Number(ofDay)), 0);
    }
    case 'list': {
      const { offsets, items } = column;
      const length = offsets[row + 1] - offsets[row];
      return Array.from({ length }, (_, at) => valueAt(sdk, items, offsets[row] + at));
    }
  }
}

function clockOf(millis: number): [hour: number, minute: number, second: number, nanosecond: number] {
  const seconds = Math.floor(millis / 1000);
  return [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60, (millis % 1000) * 1e6];
}
