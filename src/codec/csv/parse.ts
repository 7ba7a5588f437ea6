import type { SourceBatch } from '../../column/index.js';
import { locate } from '../../errors.js';
import {
  type CellFault,
  type ColumnBuilder,
  checkFieldLength,
  type ParseOptions,
  RowCollector,
  type TextBlock,
  type TextColumn,
} from '../../text/index.js';
import { type CsvDialect, NONE } from './dialect.js';
import { PlainRecords } from './plain-records.js';
import { readCsvRecord } from './records.js';
import { CsvScanner, REPEATED_HEADER } from './scanner.js';

/** One for each field of a record; `undefined` for a field that is skipped. */
export type CsvColumns = readonly (TextColumn | undefined)[];

/** Parses a block without a header. A row with a bad cell or field count goes to `badRows`. */
export function parseCsv(
  block: TextBlock,
  columns: CsvColumns,
  dialect: CsvDialect,
  options: ParseOptions = {},
): SourceBatch {
  const parser = new CsvBlockParser(block, columns, dialect, options);
  try {
    return parser.parse();
  } catch (error) {
    throw locate(error, { file: options.file, line: parser.line });
  }
}

export const PAD_ADVICE = 'if empty cells are left off at the end of a row, pass --pad-short-rows';

/** A call of the fast path pays off from about this many records. After fewer, the scanner reads as many. */
const SHORT_RUN = 16;

class CsvBlockParser {
  /** The line of the record being read. */
  line = 0;

  readonly #scanner: CsvScanner;
  readonly #plain: PlainRecords;
  readonly #rows: RowCollector;
  readonly #columns: CsvColumns;
  readonly #width: number;
  readonly #pads: boolean;
  readonly #advises: boolean;
  readonly #quotedIsString: boolean;
  readonly #quotesNull: boolean;
  #fault: CellFault;

  constructor(block: TextBlock, columns: CsvColumns, dialect: CsvDialect, options: ParseOptions) {
    this.#scanner = new CsvScanner(block.bytes, dialect, block.line);
    this.#rows = new RowCollector(block, columns, dialect, options);
    this.#plain = new PlainRecords(this.#scanner, this.#rows.builders, dialect);
    this.#columns = columns;
    this.#width = columns.length + (dialect.blankFields ?? 0);
    this.#pads = dialect.padShortRows === true;
    this.#advises = dialect.padShortRows === false;
    this.#quotedIsString = dialect.quotedIsString === true;
    this.#quotesNull = dialect.quotesNull === true;
  }

  parse(): SourceBatch {
    for (let toScan = 0; this.#scanner.nextRecord(); ) {
      if (toScan === 0) toScan = this.#readPlainRecords() < SHORT_RUN ? SHORT_RUN : 1;
      else if (this.#readRecord()) toScan--;
      else break;
    }
    return this.#rows.finish();
  }

  /** Reads on the fast path, up to the first record that is odd or has a bad cell. Gives the number of records. */
  #readPlainRecords(): number {
    const scanner = this.#scanner;
    const { row, capacity, builders } = this.#rows;
    const { line } = scanner;
    this.line = line;
    let { count, end, left } = this.#plain.read(row, capacity - row);
    for (let cell = 0; cell < left.length; cell += 4) {
      const field = left[cell + 1];
      scanner.at = left[cell + 2];
      if (this.#readField(field, builders[field], row + left[cell])) continue;
      [count, end] = [left[cell], left[cell + 3]];
      break;
    }
    if (count > 0) this.#rows.accept(line, count);
    scanner.at = end;
    scanner.line = line + count;
    return count;
  }

  /** Reads one record with the scanner. False after the last bad row allowed. */
  #readRecord(): boolean {
    const scanner = this.#scanner;
    const start = scanner.at;
    if (scanner.headerEnd(start) !== NONE) {
      const { line, cells } = readCsvRecord(scanner);
      return this.#rows.refuse({ line, reason: REPEATED_HEADER, cells });
    }
    this.line = scanner.line;
    const badField = this.#readFields();
    if (badField !== NONE) return this.#refuse(start, badField);
    this.#rows.accept(this.line);
    return true;
  }

  /** Gives the field at fault, or NONE. */
  #readFields(): number {
    const scanner = this.#scanner;
    const { row, builders } = this.#rows;
    for (let field = 0; ; field++) {
      const isLast = field === this.#width - 1;
      if (!this.#readField(field, builders[field], row)) return field;
      if (scanner.isLast && this.#pads)
        for (const builder of builders.slice(field + 1)) builder?.setNull(row);
      else if (scanner.isLast !== isLast) return field;
      if (scanner.isLast) return NONE;
    }
  }

  #readField(field: number, builder: ColumnBuilder | undefined, row: number): boolean {
    const scanner = this.#scanner;
    scanner.nextField();
    const { text, start, end, quoted } = scanner;
    this.#fault = scanner.fault;
    if (this.#fault !== undefined) return false;
    if (builder === undefined) return field < this.#columns.length || this.#isBlank();
    checkFieldLength(end - start);
    const column = this.#columns[field] as TextColumn;
    if (column.type !== 'string' && column.type !== 'list<string>') scanner.trimField();
    const isText = quoted && column.type === 'string' && !(this.#quotesNull && start === end);
    if (quoted && column.type !== 'string' && this.#quotedIsString && column.exact && start < end) {
      this.#fault = `a string, not ${column.type}`;
    } else if (!isText && scanner.spellsNull()) builder.setNull(row);
    else this.#fault = builder.set(row, text, scanner.start, scanner.end);
    return this.#fault === undefined;
  }

  #isBlank(): boolean {
    this.#scanner.trimField();
    if (!this.#scanner.spellsNull()) this.#fault = 'the value lies past the last column that has a name';
    return this.#fault === undefined;
  }

  /** Reads a bad record again, as text. A wrong field count explains a bad cell, so it comes first. */
  #refuse(start: number, field: number): boolean {
    const scanner = this.#scanner;
    const { line } = this;
    const quoteFault = scanner.fault;
    scanner.at = start;
    scanner.line = line;
    const { cells, fault } = readCsvRecord(scanner);
    const expected = this.#width;
    const isShort = cells.length < expected;
    if ((isShort ? !this.#pads : cells.length > expected) && !quoteFault) {
      const advice = isShort && this.#advises ? `; ${PAD_ADVICE}` : '';
      const reason =
        fault ?? `has ${cells.length} field${cells.length === 1 ? '' : 's'}, not ${expected}${advice}`;
      return this.#rows.refuse({ line, reason, cells });
    }
    const place = { line, column: this.#columns[field]?.name, value: cells[field] ?? undefined };
    return this.#rows.refuse({ ...place, reason: this.#fault as string, cells });
  }
}
