import type { BytesColumn, Column } from '../../column/index.js';
import { rowsWhere, takeColumn, widen, words } from '../../column/index.js';
import { ByteWriter } from './bytes.js';
import { checkValueCount } from './limits.js';
import { type ColumnEncoding, ENCODING, type StreamKind } from './messages.js';
import { encodeBytes, packBooleans } from './rle/bytes.js';
import { encodeIntegers } from './rle/encode-integers.js';
import { buildDictionary } from './strings.js';
import { encodeTimestamps } from './timestamps.js';
import { type Summary, summarize } from './write-statistics.js';

/** One node of the type tree, in one stripe. */
export interface EncodedColumn {
  readonly kind: Column['kind'];
  readonly encoding: ColumnEncoding;
  /** In the order that the row index gives their positions. */
  readonly streams: readonly EncodedStream[];
  /** One for each row group. */
  readonly summaries: readonly Summary[];
}

export interface EncodedStream {
  readonly kind: StreamKind;
  readonly bytes: Uint8Array;
  /** Where each row group starts: a byte offset, then what to skip from there. A dictionary has none. */
  readonly starts?: readonly (readonly number[])[];
}

/** The first value of each row group, and then the count of all values. */
type Marks = readonly number[];

/** A column, and then its items if it is a list. */
export function encodeColumn(column: Column, marks: Marks): EncodedColumn[] {
  checkValueCount(column.length);
  const valid = column.valid?.includes(0) ? column.valid : undefined;
  const values = valid ? takeColumn(column, rowsWhere(valid)) : column;
  const valueMarks = valid ? countValid(valid, marks) : marks;
  const { encoding, streams } = encodeValues(values, valueMarks);
  const encoded = {
    kind: column.kind,
    encoding,
    streams: valid ? [booleanStream('PRESENT', valid, marks), ...streams] : streams,
    summaries: mapGroups(valueMarks, (start, end, group) =>
      summarize(values, start, end, end - start < marks[group + 1] - marks[group]),
    ),
  };
  if (values.kind !== 'list') return [encoded];
  const itemMarks = valueMarks.map((mark) => values.offsets[mark]);
  return [encoded, ...encodeColumn(values.items, itemMarks)];
}

/** The struct that holds all columns; it has no streams. */
export function encodeRoot(marks: Marks): EncodedColumn {
  const summaries = mapGroups(marks, (start, end) => ({ count: end - start, hasNull: false, sum: 0 }));
  return { kind: 'list', ...direct(), summaries };
}

function encodeValues(column: Column, marks: Marks): Pick<EncodedColumn, 'encoding' | 'streams'> {
  switch (column.kind) {
    case 'bool':
      return direct(booleanStream('DATA', column.values, marks));
    case 'int32':
    case 'date':
    case 'time':
      return directV2(integerStream('DATA', widen(column.values), marks, 'signed'));
    case 'int64':
      return directV2(integerStream('DATA', column.values, marks, 'signed'));
    case 'float':
    case 'double': {
      const { buffer, byteOffset, byteLength, BYTES_PER_ELEMENT } = column.values;
      const bytes = new Uint8Array(buffer, byteOffset, byteLength);
      return direct({
        kind: 'DATA',
        bytes,
        starts: mapGroups(marks, (start) => [start * BYTES_PER_ELEMENT]),
      });
    }
    case 'timestamp': {
      const { seconds, nanos } = encodeTimestamps(column.values);
      return directV2(
        integerStream('DATA', seconds, marks, 'signed'),
        integerStream('SECONDARY', nanos, marks, 'unsigned'),
      );
    }
    case 'list':
      return directV2(lengthStream(column.offsets, marks));
    default:
      return encodeStrings(column, marks);
  }
}

function encodeStrings(column: BytesColumn, marks: Marks): Pick<EncodedColumn, 'encoding' | 'streams'> {
  const dictionary = buildDictionary(column);
  if (!dictionary) {
    const starts = mapGroups(marks, (start) => [column.offsets[start]]);
    return directV2({ kind: 'DATA', bytes: column.bytes, starts }, lengthStream(column.offsets, marks));
  }
  const { entries, indexes } = dictionary;
  return {
    encoding: { kind: ENCODING.dictionaryV2, dictionarySize: entries.length },
    streams: [
      integerStream('DATA', widen(indexes), marks, 'unsigned'),
      { kind: 'DICTIONARY_DATA', bytes: entries.bytes },
      { kind: 'LENGTH', bytes: lengthStream(entries.offsets, [0, entries.length]).bytes },
    ],
  };
}

function direct(...streams: EncodedStream[]) {
  return { encoding: { kind: ENCODING.direct }, streams };
}

function directV2(...streams: EncodedStream[]) {
  return { encoding: { kind: ENCODING.directV2 }, streams };
}

/** Runs end with their row group, so a reader never skips within one. */
function integerStream(
  kind: StreamKind,
  values: BigInt64Array,
  marks: Marks,
  sign: 'signed' | 'unsigned',
): EncodedStream {
  const output = new ByteWriter();
  const starts = mapGroups(marks, (start, end) => {
    const offset = output.length;
    encodeIntegers(words(values.subarray(start, end)), sign === 'signed', output);
    return [offset, 0];
  });
  return { kind, bytes: output.finish(), starts };
}

function lengthStream(offsets: Int32Array, marks: Marks): EncodedStream {
  const lengths = new BigInt64Array(offsets.length - 1);
  const pairs = words(lengths);
  for (let row = 0; row < lengths.length; row++) pairs[2 * row] = offsets[row + 1] - offsets[row];
  return integerStream('LENGTH', lengths, marks, 'unsigned');
}

/** A row group may start within a byte; that byte then begins its first run. */
function booleanStream(kind: StreamKind, values: Uint8Array, marks: Marks): EncodedStream {
  const packed = packBooleans(values);
  const output = new ByteWriter();
  const starts = mapGroups(marks, (start, end, group) => {
    const offset = output.length;
    encodeBytes(packed.subarray(start >>> 3, group + 2 === marks.length ? packed.length : end >>> 3), output);
    return [offset, 0, start & 7];
  });
  return { kind, bytes: output.finish(), starts };
}

function countValid(valid: Uint8Array, marks: Marks): Marks {
  let row = 0;
  let count = 0;
  return marks.map((mark) => {
    for (; row < mark; row++) count += valid[row];
    return count;
  });
}

function mapGroups<Result>(
  marks: Marks,
  map: (start: number, end: number, group: number) => Result,
): Result[] {
  return marks.slice(1).map((end, group) => map(marks[group], end, group));
}
