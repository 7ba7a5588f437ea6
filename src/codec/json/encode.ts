import { type Batch, type Column, type Field, isNull, type ListColumn } from '../../column/index.js';
import {
  BACKSLASH,
  type ByteSink,
  type CellWriter,
  CLOSE_BRACKET,
  COMMA,
  checkFieldLength,
  encodeRows,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
  scalarWriter,
} from '../../text/index.js';

/**
 * JSON Lines with every key in every line. NaN and the infinities are bare words: Arrow C++ refuses a column
 * that mixes numbers and strings.
 */
export function encodeJsonLines(batches: readonly Batch[], fields: readonly Field[]): Uint8Array {
  return encodeRows(batches, fields, {
    prefixes: fields.map(({ name }, i) => `${i === 0 ? '{' : ','}${JSON.stringify(name)}:`),
    suffix: fields.length === 0 ? '{}\n' : '}\n',
    nullText: () => 'null',
    nanText: 'NaN',
    cellWriter: jsonCellWriter,
  });
}

function jsonCellWriter(column: Column, sink: ByteSink): CellWriter {
  if ('bytes' in column) {
    return (row) => writeString(sink, column.bytes, column.offsets[row], column.offsets[row + 1]);
  }
  if (column.kind === 'list') return listWriter(column, sink);
  const write = scalarWriter(column, sink);
  if (column.kind !== 'date' && column.kind !== 'time' && column.kind !== 'timestamp') return write;
  return (row) => {
    sink.byte(QUOTE);
    write(row);
    sink.byte(QUOTE);
  };
}

function listWriter({ offsets, items }: ListColumn, sink: ByteSink): CellWriter {
  const writeItem = jsonCellWriter(items, sink);
  return (row) => {
    sink.byte(OPEN_BRACKET);
    for (let item = offsets[row]; item < offsets[row + 1]; item++) {
      if (item > offsets[row]) sink.byte(COMMA);
      if (isNull(items, item)) sink.text('null');
      else writeItem(item);
    }
    sink.byte(CLOSE_BRACKET);
  };
}

function writeString(sink: ByteSink, bytes: Uint8Array, start: number, end: number): void {
  checkFieldLength(end - start);
  sink.byte(QUOTE);
  let from = start;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH) continue;
    sink.range(bytes, from, at);
    sink.text(JSON.stringify(String.fromCharCode(byte)).slice(1, -1));
    from = at + 1;
  }
  sink.range(bytes, from, end);
  sink.byte(QUOTE);
}
