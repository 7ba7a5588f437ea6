// Which delimiter, quotes and escapes make a table of a file's first lines.

import { type CsvDialect, type CsvRecord, csvRecords } from '../../codec/index.js';
import { GraphArError } from '../../errors.js';
import { decodeText } from '../../text/index.js';
import { isWord } from '../shared/text/notation.js';
import type { Head } from '../shared/text/text-file.js';

/** A tie goes to the earlier one, so those that are rare within values come first. Hive writes `\x01`. */
const DELIMITERS = ['\x01', '\t', '::', '||', '|', ';', ','];
const QUOTE_SEARCH_BYTES = 8192;
const SNIFFED_RECORDS = 64;
const NUMBER = /^\s*[+-]?\d[\d.,]*(e[+-]?\d+)?\s*$/i;

interface Trial {
  readonly dialect: CsvDialect;
  /** The share of records with the usual number of fields; one more if the first is among them. */
  readonly fit: number;
  readonly numbers: number;
  /** Every record is two numbers. */
  readonly isPairs?: boolean;
}

export interface HeadRecord extends CsvRecord {
  /** It is a header that lacked a name for the first column, and was given an empty one. */
  readonly isShifted?: boolean;
}

/** The first records; without the last one if the head may have cut it short. */
export function firstRecords(head: Head, dialect: CsvDialect, count: number): HeadRecord[] {
  const records: CsvRecord[] = [];
  for (const record of csvRecords(head.bytes, dialect, head.line)) {
    const isCut = !head.isWhole && record.fault && record.next.at === head.bytes.length;
    if (isCut && records.length > 0) break;
    if (records.push(record) === count) break;
  }
  if (!hasRowNames(records)) return records;
  const [{ cells, quoted, ...header }, ...rows] = records;
  return [{ ...header, cells: [null, ...cells], quoted: [false, ...quoted], isShifted: true }, ...rows];
}

/** R's `write.table` starts each row with its name, in quotes or counted from 1, and has no heading for those. */
function hasRowNames([header, ...all]: readonly CsvRecord[]): boolean {
  if (all.length === 0 || all[0].cells.length !== header.cells.length + 1) return false;
  const rows = all.filter(({ cells }) => String(cells) !== String(header.cells));
  const isLonger = ({ cells, fault }: CsvRecord) => !fault && cells.length === header.cells.length + 1;
  if (!rows.every(isLonger) || rows.every(({ cells }) => !cells.at(-1)?.trim())) return false;
  if (header.quoted.every(Boolean) && rows.every(({ quoted }) => quoted[0])) return !header.fault;
  const isCounted = rows.length > 1 && rows.every(({ cells }, at) => cells[0] === String(at + 1));
  return (
    isCounted &&
    header.cells.length > 1 &&
    header.cells.every((cell) => /^[\p{L}.][\p{L}\d._]*$/u.test(cell ?? ''))
  );
}

/** The most frequent number of fields; of two as frequent, the one that comes first. */
export function usualWidth(records: readonly CsvRecord[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of records) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, 0])[0];
}

/** `given` with its delimiter, quote and escape filled in. `isCsv` is whether the file's name says so. */
export function findDelimiter(head: Head, given: CsvDialect, isCsv: boolean): CsvDialect {
  const attempt = (delimiter: string) => {
    const trial = tryDelimiter(head, { ...given, delimiter });
    return (given.quote === undefined && trySingleQuotes(head, { ...given, delimiter }, trial)) || trial;
  };
  if (given.delimiter !== undefined) return attempt(given.delimiter).dialect;
  // A tie goes to the delimiter that leaves more numbers intact, as in `1;2,5`.
  const [best] = DELIMITERS.map(attempt).sort(
    (one, other) => other.fit - one.fit || other.numbers - one.numbers,
  );
  const blanks = attempt('blanks');
  // Any text has spaces, so they delimit only where they do better, and in a `.csv` only between numbers.
  const isBetter =
    blanks.fit > Math.max(best.fit, 1.5) && (blanks.numbers > best.numbers || (!isCsv && best.fit === 0));
  // An edge list that starts with tabs may go on with spaces.
  const isEdgeList = best.dialect.delimiter === '\t' && best.isPairs && blanks.isPairs;
  if (isBetter || isEdgeList) return blanks.dialect;
  return best.fit > 0 ? best.dialect : attempt(',').dialect;
}

/** Quotes are read the standard way unless that leaves faults, and another way leaves none. */
function tryDelimiter(head: Head, dialect: CsvDialect): Trial {
  const readings = [dialect];
  if (dialect.escape === undefined) readings.push({ ...dialect, escape: 'backslash' });
  if (dialect.quote === undefined && !/^[,;]$/.test(dialect.delimiter ?? ''))
    readings.push({ ...dialect, quote: '' });
  let standard: Trial | undefined;
  for (const reading of readings) {
    const records = recordsOrNone(head, reading);
    const trial = { dialect: reading, ...weigh(records) };
    if (!records.some(({ fault }) => fault) && (!standard || trial.fit > standard.fit)) return trial;
    standard ??= trial;
  }
  return standard as Trial;
}

/** An apostrophe is a quote only if it encloses every text, or if that alone makes the rows equally long. */
function trySingleQuotes(head: Head, given: CsvDialect, standard: Trial): Trial | undefined {
  const start = decodeText(head.bytes, 0, Math.min(head.bytes.length, QUOTE_SEARCH_BYTES));
  if (!/(^|[\s,;|:])'/.test(start)) return undefined;
  const trial = tryDelimiter(head, { ...given, quote: "'" });
  const records = recordsOrNone(head, trial.dialect);
  const bare = records.flatMap(({ cells, quoted }) =>
    cells.filter((cell, at) => cell !== null && !quoted[at]),
  );
  const hasQuotes = records.some(({ quoted }) => quoted.includes(true));
  if (!hasQuotes || records.some(({ fault }) => fault) || bare.some((cell) => cell?.startsWith('"')))
    return undefined;
  const enclosesAll = records[0].quoted.includes(true) && !bare.some((cell) => isWord(cell ?? ''));
  const evensRows = trial.fit === 2 && standard.fit < 2;
  return (enclosesAll && trial.fit >= standard.fit) || evensRows ? trial : undefined;
}

/** Split at blanks, a long line of words can pass the limit on columns. That only rules out blanks as the delimiter. */
function recordsOrNone(head: Head, dialect: CsvDialect): CsvRecord[] {
  try {
    return firstRecords(head, dialect, SNIFFED_RECORDS);
  } catch (error) {
    if (error instanceof GraphArError && dialect.delimiter === 'blanks') return [];
    throw error;
  }
}

function weigh(records: readonly CsvRecord[]): Omit<Trial, 'dialect'> {
  const split = records.filter(({ cells }) => cells.length > 1);
  const width = usualWidth(split);
  const fits = ({ cells, fault }: CsvRecord) => !fault && cells.length === width;
  const fitting = split.filter(fits);
  const [first] = records;
  const isTable =
    split.length > 0 && (first === split[0] || (fitting.length > 1 && 2 * fitting.length >= records.length));
  if (!isTable) return { fit: 0, numbers: 0 };
  const bonus = fits(first) ? 1 : first === split[0] ? 0.5 : 0;
  const numbers = fitting.flatMap(({ cells }) => cells).filter((cell) => NUMBER.test(cell ?? '')).length;
  return {
    fit: fitting.length / records.length + bonus,
    numbers,
    isPairs: width === 2 && numbers === 2 * records.length,
  };
}
