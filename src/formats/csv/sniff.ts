import { type CsvDialect, type CsvRecord, splitCsv } from '../../codec/index.js';
import { GraphArError } from '../../errors.js';
import { decodeText } from '../../text/index.js';
import type { SniffText } from '../shared/format.js';
import { isSameName, matchColumns } from '../shared/match-columns.js';
import type { TextDialect } from '../shared/source.js';
import { findHints, type Hint } from '../shared/text/hints.js';
import {
  findDateFormat,
  findNullValues,
  guesser,
  type SampleColumn,
  showsDecimalComma,
} from '../shared/text/notation.js';
import type { Head, TextFile } from '../shared/text/text-file.js';
import type { SniffedFile } from '../shared/text/text-source.js';
import { CSV_TASKS, type CsvGrammar } from './blocks.js';
import { findDelimiter, firstRecords, usualWidth } from './delimiter.js';
import { countPreamble, hasHeader } from './header.js';
import { dropLines, readTopLines } from './top-lines.js';

const SAMPLE_RECORDS = 500;

/** Finds how a delimited file is written. `first` is the table's first file, if this is a later one. */
export function sniffCsv(
  text: TextFile,
  wholeHead: Head,
  given: TextDialect,
  first?: SniffedFile,
): ReturnType<SniffText> {
  const { file, newline } = text;
  const top = readTopLines(wholeHead, newline, given);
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

  const hints: Hint[] = [];
  const preamble = given.skipLines === undefined && given.header !== false ? countPreamble(records) : 0;
  if (preamble > 0) {
    const reason = `the lines above the header on line ${records[preamble].line} are skipped; --skip-lines overrides that`;
    hints.push({ line: records[0].line, value: records[0].cells.find(Boolean) ?? '', reason });
    head = dropLines(head, records[preamble].line - head.line, newline);
    dialect = { ...dialect, trim: given.trim ?? isPadded(head, dialect) };
    records = firstRecords(head, dialect, SAMPLE_RECORDS);
  }

  const isEdgeList = dialect.delimiter === 'blanks' || top.hasComments;
  const header = first
    ? repeatsHeader(records[0], first)
    : (given.header ?? (preamble > 0 || hasHeader(records, isEdgeList)));
  if (header && records[0].fault)
    throw new GraphArError('INVALID_VALUE', records[0].fault, { line: records[0].line });
  const body = header ? records.slice(1) : records;
  const { names, blankFields } = columnNames(header ? records[0] : undefined, body, first);
  const positions = first && header ? matchColumns(first.names, names, file.name) : names.map((_, at) => at);
  const [from, line] = header ? [head.at + records[0].next.at, records[0].next.line] : [head.at, head.line];

  const rows = body.filter(({ cells, fault }) => !fault && cells.length === names.length + blankFields);
  const columns = positions.map((field, at) => sampleColumn(rows, field, (first ?? { names }).names[at]));
  const notation = findNotation(columns, dialect, given, first);
  dialect = {
    ...dialect,
    ...notation,
    ...findQuoting(columns, { ...notation, nullValues: given.nullValues }),
    nulls: given.nullValues ?? ['\\N', ...notation.nullValues],
    listSeparator: given.listSeparator,
    blankFields,
  };
  if (dialect.quotesNull) {
    hints.push({
      reason: `every field is in quotes, so "" is read as null; --null '' keeps it as empty text`,
    });
  }
  const { delimiter, quote, escape: escapeStyle, trim, nulls = [] } = dialect;
  const kept = columns.map(({ name, cells }) => ({
    name,
    cells: cells.filter(({ text }) => !nulls.includes(text)),
  }));
  hints.push(
    ...findHints(kept, { ...notation, delimiter, trim: given.trim, nullValues: given.nullValues }, true),
  );
  return {
    file,
    options: {
      ...given,
      ...notation,
      inputFormat: 'csv',
      encoding: text.encoding,
      delimiter: delimiter === '\t' ? 'tab' : delimiter,
      quote,
      escape: escapeStyle,
      header,
      skipLines: head.line - 1,
      comment: top.comment,
      trim: trim && delimiter !== 'blanks',
      nullValues: given.nullValues ?? (notation.nullValues.length > 0 ? notation.nullValues : undefined),
    },
    grammar: { dialect, positions } satisfies CsvGrammar,
    tasks: CSV_TASKS,
    names,
    isHeaderOnly: head.isWhole && body.length === 0,
    matrix: top.matrix,
    hints,
    blocks: (blockBytes, onRead) => splitCsv(text.input(from, onRead), dialect, { blockBytes, line }),
  };
}

function findSyntax({ file, newline }: TextFile, head: Head, given: TextDialect): CsvDialect {
  const { delimiter, quote, escape: escapeStyle, trim } = given;
  const base: CsvDialect = {
    delimiter: delimiter === 'tab' || delimiter === '\\t' ? '\t' : delimiter,
    quote,
    escape: escapeStyle,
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

/** A later file has the header too, unless the first file holds only the header, for all of the others. */
function repeatsHeader({ cells }: CsvRecord, { options, names, isHeaderOnly }: SniffedFile): boolean {
  if (!options.header || !isHeaderOnly) return options.header === true;
  const shared = cells.filter((cell) => names.some((name) => isSameName(cell, name))).length;
  return 2 * shared >= Math.min(names.length, cells.length) || cells.length < names.length;
}

/** The columns, and how many fields after them have neither a name nor values, as spreadsheets leave them. */
function columnNames(header: CsvRecord | undefined, body: readonly CsvRecord[], first?: SniffedFile) {
  const given = header?.cells.map((cell) => cell?.trim() ?? '') ?? first?.names ?? [];
  const width = body.length > 0 ? usualWidth(body) : given.length;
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
    return text === null ? [] : [{ line, text, quoted: quoted[field] }];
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
  const isTyped = ({ cells }: SampleColumn) =>
    cells.some(({ text }) => text) && cells.every(({ text }) => guess(text) !== 'string');
  const isQuoted = ({ cells }: SampleColumn) => cells.every(({ quoted }) => quoted);
  const isBare = ({ cells }: SampleColumn) => cells.length > 0 && !cells.some(({ quoted }) => quoted);
  const hasEmpty = ({ cells }: SampleColumn) => cells.some(({ text }) => text === '');
  if (columns.every(isQuoted)) {
    // An empty number can only be null, which shows that this writer spells null as `""`.
    const showsNull = columns.some((column) => isTyped(column) && hasEmpty(column));
    return { quotesNull: showsNull && notation.nullValues === undefined };
  }
  const quotesStrings =
    columns.every((column) => isQuoted(column) || (isBare(column) && isTyped(column))) &&
    columns.some((column) => column.cells.length > 0 && isQuoted(column));
  return { quotedIsString: quotesStrings && !notation.decimalComma && !notation.thousands };
}
