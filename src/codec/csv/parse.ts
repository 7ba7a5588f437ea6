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
import { PlainFields } from './plain-fields.js';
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

/** The inner loop is called for few records at a time, so that V8 optimizes it early and as a whole. */
const RECORDS_PER_CALL = 256;

class CsvBlockParser {
  /** The line of the record being read. */
  line = 0;

  readonly #scanner: CsvScanner;
  readonly #plain: PlainFields;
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
    this.#plain = new PlainFields(this.#scanner, this.#rows.builders, dialect);
    this.#columns = columns;
    this.#width = columns.length + (dialect.blankFields ?? 0);
    this.#pads = dialect.padShortRows === true;
    this.#advises = dialect.padShortRows === false;
    this.#quotedIsString = dialect.quotedIsString === true;
    this.#quotesNull = dialect.quotesNull === true;
  }

  parse(): SourceBatch {
    while (this.#scanner.nextRecord() && this.#readRecords());
    return this.#rows.finish();
  }

  /** Reads on the fast path, then one record with the scanner. False after the last bad row allowed. */
  #readRecords(): boolean {
    const scanner = this.#scanner;
    const plain = this.#plain;
    const rows = this.#rows;
    if (scanner.headerEnd(scanner.at) !== NONE) {
      const { line, cells } = readCsvRecord(scanner);
      return rows.refuse({ line, reason: REPEATED_HEADER, cells });
    }
    plain.recordAt = scanner.at;
    const count =
      plain.read(scanner.at, 0, rows.row, Math.min(rows.row + RECORDS_PER_CALL, rows.capacity)) - rows.row;
    if (count > 0) rows.accept(scanner.line, count);
    scanner.line += count;
    scanner.at = plain.at;
    // The fast path stopped between records, where a comment, a blank line or the end may follow.
    if (count > 0 && plain.field === 0) return true;

    const start = plain.recordAt;
    this.line = scanner.line;
    const badField = this.#finishRecord(plain.field);
    if (badField !== NONE) return this.#refuse(start, badField);
    rows.accept(this.line);
    return true;
  }

  /** Reads a record's rest, on the fast path where it can. Gives the field at fault, or NONE. */
  #finishRecord(from: number): number {
    const scanner = this.#scanner;
    const plain = this.#plain;
    const { row, builders } = this.#rows;
    for (let field = from; ; field = plain.field) {
      const isLast = field === this.#width - 1;
      if (!this.#readField(field, builders[field], row)) return field;
      if (scanner.isLast && this.#pads)
        for (const builder of builders.slice(field + 1)) builder?.setNull(row);
      else if (scanner.isLast !== isLast) return field;
      if (scanner.isLast) return NONE;
      const isDone = plain.read(scanner.at, field + 1, row, row + 1) > row;
      scanner.at = plain.at;
      if (isDone) {
        scanner.line++;
        return NONE;
      }
    }
  }

  #readField(field: number, builder: ColumnBuilder | undefined, row: number): boolean {
    const scanner = this.#scanner;
    scanner.nextField();
    const { text, start, end, quoted } = scanner;
    // The fast path takes a blank at the end of a line for a delimiter, though no field follows it.
    const isMissing = scanner.splitsOnBlanks && field > 0 && start === end && !quoted && !this.#pads;
    this.#fault = scanner.fault;
    if (this.#fault !== undefined || isMissing) return false;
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
