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

/** CSV as Arrow C++ writes it: the header and all strings in quotes, and nothing for null. Or else as Spark does. */
export function encodeCsv(
  batches: readonly Batch[],
  fields: readonly Field[],
  { header = true, isSpark = false } = {},
): Uint8Array {
  const names = fields.map(({ name }) => (isSpark ? sparkText(name) : `"${name.replaceAll('"', '""')}"`));
  return encodeRows(batches, fields, {
    header: header ? `${names.join(',')}\n` : '',
    prefixes: fields.map((_, i) => (i === 0 ? '' : ',')),
    suffix: '\n',
    // Most readers skip a blank line, so a lone null is `""`, unless that would be the empty string.
    nullText: ({ type }) => (fields.length === 1 && type !== 'string' ? '""' : ''),
    nanText: isSpark ? 'NaN' : ARROW_NAN,
    quotesText: !isSpark,
    cellWriter: isSpark ? sparkCellWriter : csvCellWriter,
  });
}

function csvCellWriter(column: Column, sink: ByteSink): CellWriter {
  if (column.kind !== 'float') return scalarWriter(column, sink);
  const write = scalarWriter(column, sink);
  return (row) => (Number.isNaN(column.values[row]) ? sink.text(ARROW_NAN) : write(row));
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
