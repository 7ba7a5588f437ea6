import { type CsvDialect, type CsvRecord, splitCsv } from '../../codec/index.js';
import { GraphArError, quote } from '../../errors.js';
import { decodeText } from '../../text/index.js';
import type { SniffText } from '../shared/format.js';
import { isSameName, matchColumns } from '../shared/match-columns.js';
import type { TextDialect } from '../shared/source.js';
import { findHints, type Hint } from '../shared/text/hints.js';
import {
  findDateFormat,
  findNullValues,
  guesser,
  isTyped,
  type SampleColumn,
  showsDecimalComma,
} from '../shared/text/notation.js';
import type { Head, TextFile } from '../shared/text/text-file.js';
import type { SniffedFile } from '../shared/text/text-source.js';
import { CSV_TASKS, type CsvGrammar } from './blocks.js';
import { findDelimiter, firstRecords, type HeadRecord, usualWidth } from './delimiter.js';
import { countPreamble, hasHeader, isHeaderOf, isLateHeader, weighHeader, withoutRepeats } from './header.js';
import { readSizeLine } from './size-lines.js';
import { checkTotals, lastLine, refuseOtherHeader, refuseUnits } from './stray-rows.js';
import { dropLines, readTopLines } from './top-lines.js';

const SAMPLE_RECORDS = 500;

/** Finds how a delimited file is written. `first` is the table's first file, if this is a later one. */
export const sniffCsv: SniffText = async (text, wholeHead, given, first) => {
  const { file, newline } = text;
  const top = await readSizeLine(text, readTopLines(wholeHead, newline, given), given);
  let { head } = top;
  let dialect = findSyntax(text, head, {
    ...given,
    delimiter: given.delimiter ?? top.delimiter,
    comment: top.comment,
  });
  let records = firstRecords(head, dialect, SAMPLE_RECORDS);
  if (records.length === 0) {
    if (head.isWhole) return undefined;
    throw new GraphArError('AMBIGUOUS_INPUT', 'no table starts near the top of the file; pass --skip-lines', {
      line: head.line,
    });
  }

  const hints: Hint[] = top.hint ? [top.hint] : [];
  const preamble =
    given.skipLines === undefined && given.header !== false && !top.hasRowMark ? countPreamble(records) : 0;
  if (preamble > 0) {
    const reason = `the lines above the header on line ${records[preamble].line} are skipped; --skip-lines overrides that`;
    hints.push({ line: records[0].line, value: records[0].cells.find(Boolean) ?? '', reason });
    head = dropLines(head, records[preamble].line - head.line, newline);
    dialect = { ...dialect, trim: given.trim ?? isPadded(head, dialect) };
    records = firstRecords(head, dialect, SAMPLE_RECORDS);
  }

  const isEdgeList = dialect.delimiter === 'blanks' || top.hasComments;
  const header =
    !top.hasRowMark &&
    (first
      ? partHasHeader(records, first, given)
      : (given.header ?? (preamble > 0 || hasHeader(records, isEdgeList))));
  if (header) checkHeader(records[0]);
  const body = header ? withoutRepeats(records[0], records.slice(1)) : records;
  if (header && given.header === undefined && given.repeatedHeader !== 'keep')
    refuseOtherHeader(records[0], body);
  const lead = top.hasRowMark ? 1 : 0;
  const values = body.map((record) => ({ ...record, cells: record.cells.slice(lead) }));
  const { names, blankFields } = columnNames(
    header ? records[0] : undefined,
    values,
    given.padShortRows,
    first,
  );
  const positions =
    first && header ? matchColumns(first.names, names, file.name) : names.map((_, at) => at + lead);
  const [from, line] = header ? [head.at + records[0].next.at, records[0].next.line] : [head.at, head.line];

  const width = lead + names.length + blankFields;
  const rows = body.filter(
    ({ cells: { length }, fault }) => !fault && (given.padShortRows ? length <= width : length === width),
  );
  const sampled = positions.map((field, at) => sampleColumn(rows, field, (first ?? { names }).names[at]));
  const fromR = header && given.nullValues === undefined ? withoutNa(records[0], sampled) : undefined;
  const columns = fromR ?? sampled;
  const notation = findNotation(columns, dialect, given, first);
  if (fromR && sampled.some(({ cells }, at) => cells.length > fromR[at].cells.length))
    notation.nullValues.push('NA');
  dialect = {
    ...dialect,
    ...notation,
    ...findQuoting(columns, { ...notation, nullValues: given.nullValues }),
    nulls: given.nullValues ?? [...new Set(['\\N', ...notation.nullValues, ...(fromR ? ['NA'] : [])])],
    listSeparator: given.listSeparator,
    printedLists: true,
    padShortRows: given.padShortRows ?? false,
    header: header ? headerLine(head, records[0], body, given, dialect) : undefined,
    blankFields,
  };
  if (dialect.quotesNull) {
    hints.push({
      reason: `every field is in quotes, so "" is read as null; --null '' keeps it as empty text`,
    });
  }
  if (header && given.comment === undefined) {
    refuseUnits(head, body, dialect);
    hints.push(...(await checkTotals(text, head, body, dialect)));
  }
  const { delimiter, trim, nulls = [] } = dialect;
  const kept = columns.map(({ name, cells }) => ({
    name,
    cells: cells.filter(({ text }) => !nulls.includes(text)),
  }));
  hints.push(
    ...findHints(
      kept,
      { ...notation, delimiter, quote: given.quote, trim: given.trim, nullValues: given.nullValues },
      true,
    ),
  );
  return {
    file,
    options: {
      ...given,
      ...notation,
      inputFormat: 'csv',
      encoding: text.encoding,
      delimiter: delimiter === '\t' ? 'tab' : delimiter,
      quote: dialect.quote,
      escape: dialect.escape,
      header,
      // Without its size line, a DIMACS file could not be told from a table.
      skipLines: top.hasRowMark ? undefined : head.line - 1,
      comment: top.comment,
      trim: trim && delimiter !== 'blanks',
      nullValues: given.nullValues ?? (notation.nullValues.length > 0 ? notation.nullValues : undefined),
    },
    grammar: { dialect, positions } satisfies CsvGrammar,
    tasks: CSV_TASKS,
    names,
    isHeaderOnly: head.isWhole && body.length === 0,
    matrix: top.matrix,
    uncertainHeader:
      header && given.header === undefined ? weighHeader(records[0], body, file.name) : undefined,
    hints,
    blocks: (blockBytes, onRead) => splitCsv(text.input(from, onRead), dialect, { blockBytes, line }),
  };
};

function findSyntax({ file, newline }: TextFile, head: Head, given: TextDialect): CsvDialect {
  const { delimiter, trim } = given;
  const base: CsvDialect = {
    delimiter: delimiter === 'tab' || delimiter === '\\t' ? '\t' : delimiter,
    quote: given.quote,
    escape: given.escape,
    comment: given.comment,
    newline,
    skipEmptyRows: true,
    // The search trims, because a quote may follow the space after a delimiter.
    trim: trim ?? true,
  };
  const dialect = findDelimiter(head, base, file.extension === 'csv');
  return { ...dialect, trim: trim ?? isPadded(head, dialect) };
}

/** Whether every delimiter has a space beside it, as in `a, b`, or the columns are lined up with spaces. */
function isPadded(head: Head, dialect: CsvDialect): boolean {
  const { delimiter = ',', newline = '\n' } = dialect;
  const lines = decodeText(head.bytes, 0, Math.min(head.bytes.length, 4096))
    .replace(/"[^"]*"/g, '"')
    .split(newline);
  const all = lines
    .slice(0, 9)
    .map((line) => line.trimEnd().split(delimiter))
    .filter(({ length }) => length > 1);
  const rows = all.length > 1 ? all.slice(1) : all;
  const gaps = rows.flatMap((cells) =>
    // A quote may touch its delimiter, since many readers would not take it for a quote otherwise.
    cells
      .slice(1)
      .flatMap((cell, at) => (cell === '' || cell === '"' ? [] : cell[0] === ' ' || cells[at].endsWith(' '))),
  );
  return gaps.length > 0 && gaps.every(Boolean);
}

/** A later part may lack the header of the first, as after `split`. One with a header that the first lacks is refused. */
function partHasHeader(records: readonly CsvRecord[], first: SniffedFile, given: TextDialect): boolean {
  const [{ cells, line }] = records;
  const { names } = first;
  if (!first.options.header) {
    if (given.header !== undefined || !isLateHeader(records)) return false;
    const reason =
      'this part starts with a header, but the first part does not; give the first part the header too, ' +
      'or pass --no-header if this row is data';
    throw new GraphArError('AMBIGUOUS_INPUT', reason, { line, value: cells.join(', ') });
  }
  const shared = cells.filter((cell) => names.some((name) => isSameName(cell, name))).length;
  if (first.isHeaderOnly)
    return 2 * shared >= Math.min(names.length, cells.length) || cells.length < names.length;
  if (shared > 0 || cells.length !== names.length || isLateHeader(records)) return true;
  if (cells.some((cell) => isTyped(cell?.trim() ?? ''))) return false;
  const reason =
    `this part does not start with the header of the first, ${names.map(quote).join(', ')}; ` +
    'give each part the header, or pass --no-header if none has one';
  throw new GraphArError('SCHEMA_MISMATCH', reason, { line, value: cells.join(', ') });
}

function checkHeader({ fault, line, isShifted, quoted }: HeadRecord): void {
  if (fault) throw new GraphArError('INVALID_VALUE', fault, { line });
  if (!isShifted || quoted[1]) return;
  const reason =
    'the header has one name fewer than the rows have fields; add the missing name, ' +
    'which is the first if R wrote row names';
  throw new GraphArError('AMBIGUOUS_INPUT', reason, { line });
}

/** A row that equals the header cannot be data if that has words above numbers. In a single column of text, it is data. */
function headerLine(
  head: Head,
  header: HeadRecord,
  body: readonly CsvRecord[],
  given: TextDialect,
  dialect: CsvDialect,
) {
  const line = lastLine(head.bytes.subarray(0, header.next.at), dialect);
  const isSkipped = given.repeatedHeader === 'skip' || header.isShifted === true || isHeaderOf(header, body);
  const isData = given.repeatedHeader === 'keep' || (!isSkipped && header.cells.length === 1);
  return isData || line === '' || header.next.line > header.line + 1 ? undefined : { line, isSkipped };
}

/** R puts all names and texts in quotes, so a bare `NA` is null. Gives the columns without it, if the file is written so. */
function withoutNa(
  { cells, quoted }: CsvRecord,
  columns: readonly SampleColumn[],
): SampleColumn[] | undefined {
  const isR =
    cells.every((cell, at) => cell === null || quoted[at]) &&
    columns.every((column) =>
      column.cells.every((one) => one.quoted || one.text === 'NA' || isTyped(one.text)),
    );
  if (!isR) return undefined;
  return columns.map(({ name, cells }) => ({
    name,
    cells: cells.filter((one) => one.quoted || one.text !== 'NA'),
  }));
}

/** The columns, and how many fields after them have neither a name nor values, as spreadsheets leave them. */
function columnNames(
  header: CsvRecord | undefined,
  body: readonly CsvRecord[],
  pads = false,
  first?: SniffedFile,
) {
  const given = header?.cells.map((cell) => cell?.trim() ?? '') ?? first?.names ?? [];
  const width =
    pads && !header ? Math.max(...body.map(({ cells }) => cells.length)) : usualWidth(body) || given.length;
  const filled = body
    .filter(({ cells }) => cells.length === width)
    .reduce((most, { cells }) => Math.max(most, cells.findLastIndex((cell) => cell?.trim()) + 1), 0);
  const named = given.findLastIndex(Boolean) + 1;
  const count = header ? Math.max(named, Math.min(filled, given.length)) : named || filled;
  const names = Array.from({ length: count }, (_, at) => given[at] || `f${at}`);
  return { names, blankFields: filled <= count ? Math.max(0, width - count) : 0 };
}

function sampleColumn(rows: readonly CsvRecord[], field: number, name: string): SampleColumn {
  const cells = rows.flatMap(({ line, cells, quoted }) => {
    const text = cells[field];
    return text === null || text === undefined ? [] : [{ line, text, quoted: quoted[field] }];
  });
  return { name, cells };
}

function findNotation(
  columns: readonly SampleColumn[],
  { delimiter }: CsvDialect,
  given: TextDialect,
  first?: SniffedFile,
) {
  const { thousands } = given;
  // Between other delimiters, `1,5` is as likely a list.
  const isShown =
    thousands !== ',' && delimiter === ';' && (first?.options.decimalComma || showsDecimalComma(columns));
  const decimalComma = given.decimalComma ?? (thousands === '.' || isShown || undefined);
  const dateFormat = given.dateFormat ?? first?.options.dateFormat ?? findDateFormat(columns);
  const notation = { decimalComma, thousands, dateFormat };
  const found = [...(first?.options.nullValues ?? []), ...findNullValues(columns, notation)];
  return { ...notation, nullValues: [...new Set(found)] };
}

/** Finds what the file's writer means by quotes: that a value is text, or that `""` is null. */
function findQuoting(columns: readonly SampleColumn[], notation: TextDialect): CsvDialect {
  const guess = guesser(notation);
  const hasType = ({ cells }: SampleColumn) =>
    cells.some(({ text }) => text) && cells.every(({ text }) => guess(text) !== 'string');
  const isQuoted = ({ cells }: SampleColumn) => cells.every(({ quoted }) => quoted);
  const isBare = ({ cells }: SampleColumn) => cells.length > 0 && !cells.some(({ quoted }) => quoted);
  const hasEmpty = ({ cells }: SampleColumn) => cells.some(({ text }) => text === '');
  if (columns.every(isQuoted)) {
    // An empty number can only be null, which shows that this writer spells null as `""`.
    const showsNull = columns.some((column) => hasType(column) && hasEmpty(column));
    return { quotesNull: showsNull && notation.nullValues === undefined };
  }
  const quotesStrings =
    columns.every((column) => isQuoted(column) || (isBare(column) && hasType(column))) &&
    columns.some((column) => column.cells.length > 0 && isQuoted(column));
  return { quotedIsString: quotesStrings && !notation.decimalComma && !notation.thousands };
}
