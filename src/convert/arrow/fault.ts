import { GraphArError, knownDetails, locate } from '../../errors.js';

/** Runs `convert` on a column's rows from `firstRow` on, and gives a fault its place in the whole input. */
export function inColumn<Result>(column: string, firstRow: number, convert: () => Result): Result {
  try {
    return mapFaultRow(convert, (row) => firstRow + row);
  } catch (error) {
    throw locate(error, { column }, 'INVALID_VALUE');
  }
}

/** Converts a list's items, and blames a fault on the row that holds the item. */
export function inListRows<Result>(offsets: Int32Array, convert: () => Result): Result {
  return mapFaultRow(convert, (item) => offsets.findIndex((offset) => offset > item) - 1);
}

/** Runs `convert`, and renumbers the row that a fault names. */
function mapFaultRow<Result>(convert: () => Result, map: (row: number) => number): Result {
  try {
    return convert();
  } catch (error) {
    if (!(error instanceof GraphArError) || error.row === undefined) throw error;
    throw new GraphArError(error.code, error.reason, { ...knownDetails(error), row: map(error.row) });
  }
}
