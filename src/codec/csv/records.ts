import { locate } from '../../errors.js';
import { checkColumnCount, isUtf8, NOT_UTF8 } from '../../text/index.js';
import type { CsvDialect } from './dialect.js';
import { CsvScanner } from './scanner.js';

export interface CsvRecord {
  readonly line: number;
  /** Null for a field that is empty or a null marker, and not in quotes. */
  readonly cells: readonly (string | null)[];
  /** For each cell, whether it is in quotes. */
  readonly quoted: readonly boolean[];
  /** What is wrong with its quotes or its encoding. */
  readonly fault?: string;
  /** Where the text after it starts. */
  readonly next: { readonly at: number; readonly line: number };
}

/** Records as strings, however many fields each has: for headers and sniffing, not for bulk. */
export function* csvRecords(bytes: Uint8Array, dialect: CsvDialect, line = 1): Generator<CsvRecord> {
  const scanner = new CsvScanner(bytes, dialect, line);
  while (scanner.nextRecord()) yield readCsvRecord(scanner);
}

export function readCsvRecord(scanner: CsvScanner): CsvRecord {
  const { line } = scanner;
  const cells: (string | null)[] = [];
  const quoted: boolean[] = [];
  let fault: string | undefined;
  try {
    do {
      scanner.nextField();
      checkColumnCount(cells.push(scanner.cell()));
      quoted.push(scanner.quoted);
      fault ??= scanner.fault ?? (isUtf8(scanner.text, scanner.start, scanner.end) ? undefined : NOT_UTF8);
    } while (!scanner.isLast);
  } catch (error) {
    throw locate(error, { line });
  }
  return { line, cells, quoted, fault, next: { at: scanner.at, line: scanner.line } };
}
