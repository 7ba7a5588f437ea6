import type { Batch, Column, Field } from '../../column/index.js';
import {
  type ByteSink,
  type CellWriter,
  checkFieldLength,
  encodeRows,
  encodeText,
  QUOTE,
  scalarWriter,
  textAt,
} from '../../text/index.js';
import { needsQuotes } from './escape.js';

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
    cellWriter: isSpark ? sparkCellWriter : csvCellWriter,
  });
}

function csvCellWriter(column: Column, sink: ByteSink): CellWriter {
  if ('bytes' in column) {
    return (row) => writeQuoted(sink, column.bytes, column.offsets[row], column.offsets[row + 1]);
  }
  if (column.kind === 'float' || column.kind === 'double') {
    // By default Arrow C++ takes `NaN` and `nan` for null, but reads `NAN` as the number.
    const write = scalarWriter(column, sink);
    return (row) => (Number.isNaN(column.values[row]) ? sink.text('NAN') : write(row));
  }
  if (column.kind !== 'list') return scalarWriter(column, sink);
  return (row) => {
    const json = encodeText(textAt(column, row) ?? '');
    writeQuoted(sink, json, 0, json.length);
  };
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

function writeQuoted(sink: ByteSink, from: Uint8Array, start: number, end: number): void {
  checkFieldLength(end - start);
  sink.reserve(2 * (end - start) + 2);
  const { bytes } = sink;
  let { length } = sink;
  bytes[length++] = QUOTE;
  for (let at = start; at < end; at++) {
    const byte = from[at];
    if (byte === QUOTE) bytes[length++] = QUOTE;
    bytes[length++] = byte;
  }
  bytes[length++] = QUOTE;
  sink.length = length;
}
