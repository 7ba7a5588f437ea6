// What callers pass to look-ups, checked and in the form that the stored tables take.
import type { Column, DataType } from '../../column/index.js';
import { columnOfValues } from '../../convert/index.js';
import { GraphArError, locate, quote } from '../../errors.js';

/** A vertex's internal id. */
export type VertexId = number | bigint;

export function isMany<Item>(given: Item | Iterable<Item>): given is Iterable<Item> {
  return typeof given === 'object' && given !== null && Symbol.iterator in given;
}

export function toVertexIds(given: VertexId | Iterable<VertexId>): Int32Array {
  return Int32Array.from(isMany(given) ? given : [given], (id: VertexId) => {
    const value = typeof id === 'bigint' ? Number(id) : id;
    if (Number.isInteger(value) && value >= 0 && value < 2 ** 31) return value;
    const shown = typeof id === 'string' ? quote(id) : String(id);
    const reason = `a vertex id is a whole number from 0 to 2^31 - 1, not ${shown}`;
    throw new GraphArError('INVALID_ARGUMENT', reason);
  });
}

/** Values to compare with those of `column`, exactly as `type`. */
export function operandsOf(values: readonly unknown[], type: DataType, column: string): Column {
  if (values.some((value) => value === null || value === undefined))
    throw new GraphArError('INVALID_ARGUMENT', 'null and undefined equal nothing', { column });
  try {
    return columnOfValues(values, type);
  } catch (error) {
    const { reason, value } = locate(error, {});
    throw new GraphArError('INVALID_ARGUMENT', reason, { column, value });
  }
}

export function chosenColumns(
  columns: readonly string[] | undefined,
  byDefault: readonly string[],
): readonly string[] {
  if (columns === undefined) return byDefault;
  const twice = columns.find((name, at) => columns.indexOf(name) < at);
  if (twice !== undefined)
    throw new GraphArError('INVALID_ARGUMENT', 'is asked for twice', { column: twice });
  return columns;
}
