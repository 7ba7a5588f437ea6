import type { Batch, Column, Field } from '../../column/index.js';
import {
  type ByteSink,
  type CellWriter,
  checkFieldLength,
  encodeRows,
  encodeText,
  scalarWriter,
  textAt,
} from '../../text/index.js';
import { needsQuotes } from './escape.js';

/** By default Arrow C++ takes `NaN` and `nan` for null, but reads this as the number. */
const ARROW_NAN = 'NAN';

/** Within quotes, Spark takes a backslash for an escape if it is the last character or comes before another. */
const SPARK_ESCAPE = /\\(\\|$)/;

/**
 * CSV as Arrow C++ writes it: the header and all strings in quotes, and nothing for null. Or else as Spark does.
 * With `baresEscapes`, a string that Spark would misread in quotes has none if it can do without.
 */
export function encodeCsv(
  batches: readonly Batch[],
  fields: readonly Field[],
  { header = true, isSpark = false, baresEscapes = false } = {},
): Uint8Array {
  const names = fields.map(({ name }) => (isSpark ? sparkText(name) : quoted(name)));
  return encodeRows(batches, fields, {
    header: header ? `${names.join(',')}\n` : '',
    prefixes: fields.map((_, i) => (i === 0 ? '' : ',')),
    suffix: '\n',
    // Most readers skip a blank line, so a lone null is `""`, unless that would be the empty string.
    nullText: ({ type }) => (fields.length === 1 && type !== 'string' ? '""' : ''),
    nanText: isSpark ? 'NaN' : ARROW_NAN,
    quotesText: !isSpark && !baresEscapes,
    cellWriter: isSpark ? sparkCellWriter : baresEscapes ? baringCellWriter : csvCellWriter,
  });
}

function csvCellWriter(column: Column, sink: ByteSink): CellWriter {
  if (column.kind !== 'float') return scalarWriter(column, sink);
  const write = scalarWriter(column, sink);
  return (row) => (Number.isNaN(column.values[row]) ? sink.text(ARROW_NAN) : write(row));
}

function baringCellWriter(column: Column, sink: ByteSink): CellWriter {
  if ('values' in column) return csvCellWriter(column, sink);
  return (row) => {
    const text = textAt(column, row) ?? '';
    const bytes = encodeText(text);
    checkFieldLength(bytes.length);
    sink.text(SPARK_ESCAPE.test(text) && !needsQuotes(bytes, 0, bytes.length) ? text : quoted(text));
  };
}

function quoted(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

/** Spark reads every field as text, so a timestamp and a NaN keep its spelling too. */
function sparkCellWriter(column: Column, sink: ByteSink): CellWriter {
  if (!('bytes' in column) && column.kind !== 'list' && column.kind !== 'timestamp')
    return scalarWriter(column, sink);
  return (row) => sink.text(sparkText(textAt(column, row) ?? ''));
}

function sparkText(text: string): string {
  const bytes = encodeText(text);
  checkFieldLength(bytes.length);
  return needsQuotes(bytes, 0, bytes.length) ? `"${text.replace(/["\\]/g, '\\$&')}"` : text;
}
