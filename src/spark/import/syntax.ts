import type { DataType } from '../../column/index.js';
import type { CellSpelling } from '../../text/index.js';

/** How Spark cuts one kind of text file into values. Every string here is SQL. */
export interface Syntax {
  readonly newline: string;
  readonly notation: Omit<CellSpelling, 'strictness'>;
  /** A condition that is true if the line in `value` ends within quotes, so that its record goes on. */
  readonly isOpen?: string;
  /** A query for `piece`, `position` and `in_record`, from one for `piece`, `position` and `line`. */
  records(lines: string, hasOpenLines: boolean): string;
  /** A select list that splits `in_record` into the array `in_cells`, which holds the values as they are written. */
  readonly cells: string;
  /** An expression for what is wrong with a record; null if nothing is. */
  readonly flaw: string;
  /** The cell of a column of the header. */
  cell(at: number): string;
  /** The position or JSON key of the column that `in_cells[index]` belongs to. */
  columnOf(index: string): string;
  /** A cell's text, to be parsed as `type`; null if it means null. */
  text(cell: string, type: DataType): string;
  /** A condition that is true if quotes mark the cell as a string, so that it is not inferred to be a `type`. */
  isString(cell: string, type: DataType): string;
  /** An expression for a column of a record that the header does not have, if there can be one. */
  readonly unknownColumn?: string;
}

/** Files that are written alike, and so are read by one scan. */
export interface TextGroup {
  /** A query for `piece`, `position` and `in_record`. */
  readonly records: string;
  readonly isShuffled: boolean;
  syntax(header: readonly string[]): Syntax;
}
