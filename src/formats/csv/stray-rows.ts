// Rows that are not data: units below the header, the header of a joined file, and totals at the end.
import { type CsvDialect, type CsvRecord, csvRecords } from '../../codec/index.js';
import { GraphArError } from '../../errors.js';
import { decodeText, encodeText } from '../../text/index.js';
import type { Hint } from '../shared/text/hints.js';
import type { Head, TextFile } from '../shared/text/text-file.js';

const UNIT = /^(\(.+\)|\[.+\]|[-%$€£¥]|°[CF]?|[kcmµn]?[mgsl]|k?m\/[hs]|h|min|days|years|USD|EUR|GBP)$/;
const TOTAL = /^((grand )?totals?|sum|summe|gesamt|totaal|totale|итого|合计|合計):?$/i;
const TAIL_BYTES = 4096;

/** Refuses a first row that has units above numbers, and nothing that could be a key. */
export function refuseUnits(head: Head, body: readonly CsvRecord[], dialect: CsvDialect): void {
  const [first, ...rows] = body;
  if (!first || rows.length === 0) return;
  const texts = first.cells.map((cell) => cell?.trim() ?? '');
  const isAboveNumbers = (text: string, at: number) =>
    text !== '' && numbersIn(rows, at, dialect) !== undefined;
  const hasKey = /^[^[(]/.test(texts[0]) && !isAboveNumbers(texts[0], 0);
  if (hasKey || !texts.every((text) => text === '' || UNIT.test(text)) || !texts.some(isAboveNumbers)) return;
  const line = lastLine(head.bytes.subarray(0, first.next.at), dialect);
  throw new GraphArError('AMBIGUOUS_INPUT', `this looks like a row of units; ${skipAdvice(line)}`, {
    line: first.line,
  });
}

/** Refuses a row that has the header's names in another order or letter case, as joined files may. */
export function refuseOtherHeader(header: CsvRecord, body: readonly CsvRecord[]): void {
  const namesOf = ({ cells }: CsvRecord) => String(cells.map((cell) => cell?.trim().toLowerCase()).sort());
  const names = namesOf(header);
  const other = header.cells.length > 1 && body.find((row) => namesOf(row) === names);
  if (!other) return;
  const reason =
    'this row has the names of the header in another order or spelling; import the joined files as ' +
    'parts of one table, or pass --repeated-header keep if it is data';
  throw new GraphArError('AMBIGUOUS_INPUT', reason, { line: other.line, value: other.cells.join(', ') });
}

/** Refuses a last row that is called a total and adds up. If the sum cannot be checked, it gives a hint. */
export async function checkTotals(
  text: TextFile,
  head: Head,
  body: readonly CsvRecord[],
  dialect: CsvDialect,
): Promise<Hint[]> {
  const { file } = text;
  const canSeek = !file.isGzipped && text.encoding === 'utf-8';
  if (!head.isWhole && !canSeek) return [];
  const line = lastLine(
    head.isWhole
      ? head.bytes.subarray(-TAIL_BYTES)
      : await file.read(Math.max(0, file.size - TAIL_BYTES), file.size),
    dialect,
  );
  const [last] = csvRecords(encodeText(line), dialect);
  const [label, ...values] = last?.cells.flatMap((cell) => cell?.trim() || []) ?? [];
  if (values.length === 0 || !TOTAL.test(label) || values.some((value) => !/\d/.test(value))) return [];

  const rows = body.slice(0, -1);
  const addsUp = last.cells.some((_, at) => {
    const [total] = numbersIn([last], at, dialect) ?? [];
    const sum = numbersIn(rows, at, dialect)?.reduce((one, other) => one + other);
    return sum !== undefined && rows.length > 1 && Math.abs(sum - total) <= 1e-3 * Math.abs(total);
  });
  if (!addsUp)
    return [{ value: line, reason: `the last row is read as data, but may be totals; ${skipAdvice(line)}` }];
  const place = { line: body[rows.length].line, value: label };
  throw new GraphArError('AMBIGUOUS_INPUT', `this looks like a row of totals; ${skipAdvice(line)}`, place);
}

/** The last line that has more than delimiters. */
export function lastLine(bytes: Uint8Array, { newline = '\n' }: CsvDialect): string {
  const lines = decodeText(bytes, 0, bytes.length).split(newline);
  return lines.findLast((line) => /[^\s,;|]/.test(line))?.replace(/\r+$/, '') ?? '';
}

/** A column's values, if it has some and all are numbers. */
function numbersIn(
  rows: readonly CsvRecord[],
  at: number,
  { decimalComma }: CsvDialect,
): number[] | undefined {
  const texts = rows.flatMap(({ cells }) => cells[at]?.trim() || []);
  const numbers = texts.map((text) => Number(decimalComma ? text.replace(',', '.') : text));
  return numbers.length > 0 && numbers.every(Number.isFinite) ? numbers : undefined;
}

function skipAdvice(line: string): string {
  return `pass --comment '${line.trim().replaceAll("'", "'\\''")}' to skip it, or --comment '' if it is data`;
}
