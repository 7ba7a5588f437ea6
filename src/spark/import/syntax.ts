import type { DataType } from '../../column/index.js';
import type { CellSpelling } from '../../text/index.js';

/** How Spark cuts one kind of text file into values. Every string here is SQL. */
export interface Syntax {
  readonly newline: string;
  readonly notation: Omit<CellSpelling, 'strictness'>;
  /** A condition on a line, `value`: its record goes on in the next. */
  readonly isOpen?: string;
  /** A query for `piece`, `position` and `in_record`, from one for `piece`, `position` and `line`. */
  records(lines: string, hasOpenLines: boolean): string;
  /** Expressions of `in_record`, with their names: `in_cells`, the values as they are written, and any others. */
  readonly cells: string;
  /** An expression for what is wrong with a record; null if nothing is. */
  readonly flaw: string;
  /** The cell of a column of the header. */
  cell(at: number): string;
  /** What tells the columns apart, in a record of which `in_cells[index]` is a cell. */
  columnOf(index: string): string;
  /** A cell's text, to be parsed as `type`; null if it means null. */
  text(cell: string, type: DataType): string;
  /** A condition: the cell is marked as a string, so no inference makes a `type` of it. */
  isString(cell: string, type: DataType): string;
  /** An expression for a column of a record that the header does not have, if there can be one. */
  readonly unknownColumn?: string;
}
