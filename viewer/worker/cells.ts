import type { RecordBatch } from 'apache-arrow';
import type { Column } from '../../src/column/column.js';
import { fromArrowData } from '../../src/convert/arrow/from-arrow.js';
import { textAt } from '../../src/text/format.js';

/** A value's exact text, as `graphar export` spells it. */
export type Cell = string | null;

export function cellsOf(batches: readonly RecordBatch[]): Cell[][] {
  return batches.flatMap(({ data, numRows }) => rowsOf(data.children.map(fromArrowData), numRows));
}

export function rowsOf(columns: readonly Column[], length: number): Cell[][] {
  return Array.from({ length }, (_, row) => columns.map((column) => textAt(column, row)));
}
