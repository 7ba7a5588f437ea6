import type { BadRow, DataType, SourceBatch } from '../column/index.js';
import type { TextBlock } from './blocks.js';
import { type CellSpelling, type ColumnBuilder, createBuilder } from './builder.js';

export interface TextColumn {
  readonly name: string;
  readonly type: DataType;
  /** The type was inferred, so a cell that inference would not give it makes a bad row. */
  readonly exact?: boolean;
  /** Overrides the file's. */
  readonly listSeparator?: string;
}

export interface ParseOptions {
  /** Named in the batch, its bad rows and errors. */
  readonly file?: string;
  /** Parsing stops at this many bad rows; the batch then lacks the rest of the block. */
  readonly maxBadRows?: number;
  /** Sees each bad row first, and may reword it or throw. */
  review?(row: BadRow): BadRow;
}

/** Gathers a block's rows, their lines, and the rows that were refused. */
export class RowCollector {
  /** One for each column; none for a skipped one. */
  readonly builders: readonly (ColumnBuilder | undefined)[];
  /** The row being read. */
  row = 0;
  /** The rows that the builders have room for; always more than `row`. */
  capacity: number;

  readonly #columns: readonly (TextColumn | undefined)[];
  readonly #options: ParseOptions;
  readonly #badRows: BadRow[] = [];
  #firstLine: number;
  /** Made only once a row is not on the line after the last one. */
  #lines: number[] | undefined;

  constructor(
    block: TextBlock,
    columns: readonly (TextColumn | undefined)[],
    spelling: Omit<CellSpelling, 'strictness'>,
    options: ParseOptions,
  ) {
    this.#columns = columns;
    this.#options = options;
    this.#firstLine = block.line;
    // A block of blank lines must not size a row for each of them in every column.
    const capacity = Math.min(block.breaks + 1, Math.ceil(block.bytes.length / (columns.length || 1)) + 1);
    this.capacity = capacity;
    this.builders = columns.map(
      (column) =>
        column &&
        createBuilder(column.type, capacity, {
          ...spelling,
          listSeparator: column.listSeparator ?? spelling.listSeparator,
          strictness: column.exact ? 'exact' : 'stated',
        }),
    );
  }

  /** Keeps the rows that were read from `line` and those after it, and makes room for the next. */
  accept(line: number, count = 1): void {
    if (this.#lines || line !== this.#firstLine + this.row) this.#noteLines(line, count);
    this.row += count;
    if (this.row === this.capacity) this.#grow();
  }

  /** Drops the row that was read; false when that was the last bad row allowed. */
  refuse(fault: Omit<BadRow, 'code' | 'file'>): boolean {
    for (const builder of this.builders) builder?.discard(this.row);
    const row: BadRow = { code: 'INVALID_VALUE', file: this.#options.file, ...fault };
    this.#badRows.push(this.#options.review?.(row) ?? row);
    return this.#badRows.length < (this.#options.maxBadRows ?? Infinity);
  }

  finish(): SourceBatch {
    const length = this.row;
    const columns = new Map(
      this.#columns.flatMap((column, i) => {
        const builder = this.builders[i];
        return column && builder ? [[column.name, builder.finish(length)] as const] : [];
      }),
    );
    const lines = this.#lines ? Float64Array.from(this.#lines) : this.#firstLine;
    const badRows = this.#badRows.length > 0 ? this.#badRows : undefined;
    return { length, columns, file: this.#options.file, lines, badRows };
  }

  #noteLines(line: number, count: number): void {
    if (this.row === 0) {
      this.#firstLine = line;
      return;
    }
    this.#lines ??= Array.from({ length: this.row }, (_, row) => this.#firstLine + row);
    for (let i = 0; i < count; i++) this.#lines.push(line + i);
  }

  #grow(): void {
    this.capacity *= 2;
    for (const builder of this.builders) builder?.reserve(this.capacity);
  }
}
