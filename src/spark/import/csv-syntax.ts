// Delimited text by the grammar of src/codec/csv/scanner.ts. Spark's own reader takes "" for null, changes
// line breaks within quotes, and gives a file that has any to a single task.
import { type CsvDialect, PAD_ADVICE, REPEATED_HEADER, STRAY_QUOTE } from '../../codec/index.js';
import { literal } from '../../sql/index.js';
import { matches, quotePattern } from '../values/parse.js';
import { BLOCKS } from './file-scan.js';
import type { Syntax } from './syntax.js';

const BAD_QUOTES = `a quote is never closed, or ${STRAY_QUOTE}`;

/** `positions` says which field of a record holds each column of the header. */
export function csvSyntax(dialect: CsvDialect, positions: readonly number[]): Syntax {
  const { delimiter = ',', quote = '"', newline = '\n', nulls = [], blankFields = 0, header } = dialect;
  const { gap, field, open, blanks, skipped } = patternsOf(dialect);
  const hasQuote = (text: string) => (quote ? `contains(${text}, ${literal(quote)})` : 'false');
  const isQuoted = (cell: string) => (quote ? `startswith(${cell}, ${literal(quote)})` : 'false');
  const isNull = (text: string) => `${text} IN (${['', ...nulls].map((one) => literal(one)).join(', ')})`;
  const trimmed = (text: string) => (blanks ? `btrim(${text}, ${literal(blanks)})` : text);

  const record = delimiter === 'blanks' ? trimmed('in_record') : 'in_record';
  const lead = literal(delimiter === 'blanks' ? ' ' : delimiter);
  const fields = `CASE WHEN ${hasQuote('in_record')} THEN regexp_extract_all(${lead} || ${record}, ${literal(`${gap}(${field})`)}, 1) ELSE split(${record}, ${literal(gap)}) END`;
  const named = Math.max(-1, ...positions) + 1;
  const width = named + blankFields;
  const wrongWidth = `'has ' || size(in_cells) || if(size(in_cells) = 1, ' field', ' fields') || ', not ${width}'`;
  const headers = header ? [header.line, `\ufeff${header.line}`] : [];
  const isHeader = header ? `in_record IN (${headers.map((line) => literal(line)).join(', ')})` : 'false';
  const surplus = Array.from({ length: blankFields }, (_, at) => `get(in_cells, ${named + at})`);

  const content = (cell: string) => {
    const inner = `substring(${cell}, 2, length(${cell}) - 2)`;
    return dialect.escape === 'backslash'
      ? `regexp_replace(${inner}, ${literal(String.raw`\\([\\${quotePattern(quote)}])`)}, '$1')`
      : `replace(${inner}, ${literal(quote + quote)}, ${literal(quote)})`;
  };
  const text: Syntax['text'] = (cell, type) => {
    const orNull = (value: string) => `CASE WHEN NOT ${isNull(value)} THEN ${value} END`;
    const keepsSpaces = type === 'string' || type === 'list<string>';
    const read = (value: string) => orNull(keepsSpaces ? value : `trim(${value})`);
    const asString = dialect.quotesNull ? `nullif(${content(cell)}, '')` : content(cell);
    return `CASE WHEN ${isQuoted(cell)} THEN ${type === 'string' ? asString : read(content(cell))} ELSE ${read(cell)} END`;
  };

  return {
    newline,
    notation: dialect,
    isOpen: quote ? `${hasQuote('value')} AND ${matches('value', `(?:${field}${gap})*+${open}`)}` : undefined,
    records(lines, hasOpenLines) {
      const records = hasOpenLines ? joinLines(lines, dialect) : lines;
      return `SELECT * FROM (SELECT piece, position, rtrim('\\r', line) AS in_record FROM (${records})) WHERE NOT ${matches('in_record', skipped)}${header?.isSkipped ? ` AND NOT ${isHeader}` : ''}`;
    },
    cells: `${blanks ? `transform(${fields}, cell -> ${trimmed('cell')})` : fields} AS in_cells`,
    flaw: [
      `CASE WHEN ${hasQuote('in_record')} AND NOT ${matches(record, `${field}(?:${gap}${field})*+`)} THEN ${literal(BAD_QUOTES)}`,
      `WHEN size(in_cells) > ${width} THEN ${wrongWidth}`,
      dialect.padShortRows ? '' : `WHEN size(in_cells) < ${width} THEN ${wrongWidth} || '; ${PAD_ADVICE}'`,
      `WHEN ${isHeader} THEN '${REPEATED_HEADER}'`,
      ...surplus.map(
        (cell) =>
          `WHEN ${text(cell, 'bool')} IS NOT NULL THEN 'a value lies past the last column that has a name'`,
      ),
      'END',
    ].join(' '),
    cell: (at) => `get(in_cells, ${positions[at]})`,
    columnOf: (index) => index,
    text,
    isString: (cell) => (dialect.quotedIsString ? `(${isQuoted(cell)} AND length(${cell}) > 2)` : 'false'),
  };
}

/** Java patterns for a delimiter, a field, a quoted field that is not closed, and a line that is no record. */
function patternsOf({ delimiter = ',', quote = '"', escape: style, trim, comment }: CsvDialect) {
  const isBlanks = delimiter === 'blanks';
  const blanks = trim || isBlanks ? ' \t'.replace(delimiter, '') : '';
  const [gap, q] = [isBlanks ? '[ \t]++' : quotePattern(delimiter), quotePattern(quote)];
  const pad = blanks && !isBlanks ? `[${blanks}]*+` : '';
  const bare = isBlanks ? '[^ \t\n]*+' : delimiter.length === 1 ? `[^${gap}\n]*+` : `(?:(?!${gap})[^\n])*+`;
  const inner =
    style === 'backslash' ? String.raw`(?:[^${q}\\]++|\\[${q}\\]?+)*+` : `(?:[^${q}]++|${q}${q})*+`;
  const open = `${pad}${q}${inner}`;
  const field = quote ? `(?:${open}${q}${pad}|(?!${pad}${q})${bare})` : bare;
  const comments = comment ? `|${blanks && `[${blanks}]*+`}${quotePattern(comment)}[^\n]*+` : '';
  return { gap, field, open, blanks, skipped: `(?:${gap}|[ \t])*+${comments}` };
}

/**
 * Puts together the lines of records that have line breaks within quotes. Such a record runs from one line
 * with an odd number of quotes to the next. Each piece counts such lines, and the counts are summed.
 */
function joinLines(lines: string, dialect: CsvDialect): string {
  const { quote = '"', escape: style, newline = '\n' } = dialect;
  const plain =
    style === 'backslash'
      ? `regexp_replace(line, ${literal(String.raw`\\[\\${quotePattern(quote)}]`)}, '')`
      : 'line';
  const quotes = `octet_length(${plain}) - octet_length(replace(${plain}, ${literal(quote)}, ''))`;
  const marked = `SELECT *, if(${matches('line', patternsOf(dialect).skipped)}, 0, (${quotes}) % 2) AS odd FROM (${lines})`;
  const file = `piece DIV ${BLOCKS}`;
  const pieces = `SELECT piece, sum(sum(odd)) OVER (PARTITION BY ${file} ORDER BY piece) - sum(odd) AS before FROM (${marked}) GROUP BY piece`;
  const counted = `SELECT *, before + sum(odd) OVER (PARTITION BY piece ORDER BY position) AS odds FROM (${marked}) JOIN (${pieces}) USING (piece)`;
  const record = 'CASE WHEN odd = 1 OR odds % 2 = 1 THEN -((odds + 1) DIV 2) ELSE position END';
  const line = `array_join(sort_array(collect_list(struct(position, line))).line, ${literal(newline)})`;
  return `SELECT min(piece) AS piece, min(position) AS position, ${line} AS line FROM (${counted}) GROUP BY ${file}, ${record}`;
}
