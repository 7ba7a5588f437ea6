import { type BytesColumn, type Column, rowsWhere, takeColumn, widen, words } from '../../column/index.js';
import { bytesOf } from '../../runtime/index.js';
import { ByteWriter } from './bytes.js';
import { checkValueCount } from './limits.js';
import { type ColumnEncoding, ENCODING, type StreamKind } from './messages.js';
import { encodeBytes, packBooleans } from './rle/bytes.js';
import { encodeIntegers } from './rle/encode-integers.js';
import { buildDictionary } from './strings.js';
import { encodeTimestamps } from './timestamps.js';
import { type Summary, summarizeValues } from './write-statistics.js';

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

/** The index of the first value of each row group, followed by the count of all values. */
type RowGroups = readonly number[];

/** A column, and then its items if it is a list. */
export function encodeColumn(column: Column, groups: RowGroups): EncodedColumn[] {
  checkValueCount(column.length);
  const valid = column.valid?.includes(0) ? column.valid : undefined;
  const values = valid ? takeColumn(column, rowsWhere(valid)) : column;
  const valueGroups = valid ? countValid(valid, groups) : groups;
  const { encoding, streams } = encodeValues(values, valueGroups);
  const encoded = {
    kind: column.kind,
    encoding,
    streams: valid ? [booleanStream('PRESENT', valid, groups), ...streams] : streams,
    summaries: mapGroups(valueGroups, (start, end, group) =>
      summarizeValues(values, start, end, end - start < groups[group + 1] - groups[group]),
    ),
  };
  if (values.kind !== 'list') return [encoded];
  const itemGroups = valueGroups.map((start) => values.offsets[start]);
  return [encoded, ...encodeColumn(values.items, itemGroups)];
}

/** The struct that holds all columns; it has no streams. */
export function encodeRoot(groups: RowGroups): EncodedColumn {
  const summaries = mapGroups(groups, (start, end) => ({ count: end - start, hasNull: false, sum: 0 }));
  return { kind: 'list', ...direct(), summaries };
}

function encodeValues(column: Column, groups: RowGroups): Pick<EncodedColumn, 'encoding' | 'streams'> {
  switch (column.kind) {
    case 'bool':
      return direct(booleanStream('DATA', column.values, groups));
    case 'int32':
    case 'date':
    case 'time':
      return directV2(integerStream('DATA', widen(column.values), groups, 'signed'));
    case 'int64':
      return directV2(integerStream('DATA', column.values, groups, 'signed'));
    case 'float':
    case 'double': {
      const starts = mapGroups(groups, (start) => [start * column.values.BYTES_PER_ELEMENT]);
      return direct({ kind: 'DATA', bytes: bytesOf(column.values), starts });
    }
    case 'timestamp': {
      const { seconds, nanos } = encodeTimestamps(column.values);
      return directV2(
        integerStream('DATA', seconds, groups, 'signed'),
        integerStream('SECONDARY', nanos, groups, 'unsigned'),
      );
    }
    case 'list':
      return directV2(lengthStream(column.offsets, groups));
    default:
      return encodeStrings(column, groups);
  }
}

function encodeStrings(column: BytesColumn, groups: RowGroups): Pick<EncodedColumn, 'encoding' | 'streams'> {
  const dictionary = buildDictionary(column);
  if (!dictionary) {
    const starts = mapGroups(groups, (start) => [column.offsets[start]]);
    return directV2({ kind: 'DATA', bytes: column.bytes, starts }, lengthStream(column.offsets, groups));
  }
  const { entries, indexes } = dictionary;
  return {
    encoding: { kind: ENCODING.dictionaryV2, dictionarySize: entries.length },
    streams: [
      integerStream('DATA', widen(indexes), groups, 'unsigned'),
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
  groups: RowGroups,
  sign: 'signed' | 'unsigned',
): EncodedStream {
  const output = new ByteWriter();
  const starts = mapGroups(groups, (start, end) => {
    const offset = output.length;
    encodeIntegers(words(values.subarray(start, end)), sign === 'signed', output);
    return [offset, 0];
  });
  return { kind, bytes: output.finish(), starts };
}

function lengthStream(offsets: Int32Array, groups: RowGroups): EncodedStream {
  const lengths = new BigInt64Array(offsets.length - 1);
  const pairs = words(lengths);
  for (let row = 0; row < lengths.length; row++) pairs[2 * row] = offsets[row + 1] - offsets[row];
  return integerStream('LENGTH', lengths, groups, 'unsigned');
}

/** A row group may start within a byte; that byte then begins its first run. */
function booleanStream(kind: StreamKind, values: Uint8Array, groups: RowGroups): EncodedStream {
  const packed = packBooleans(values);
  const output = new ByteWriter();
  const starts = mapGroups(groups, (start, end, group) => {
    const offset = output.length;
    encodeBytes(
      packed.subarray(start >>> 3, group + 2 === groups.length ? packed.length : end >>> 3),
      output,
    );
    return [offset, 0, start & 7];
  });
  return { kind, bytes: output.finish(), starts };
}

function countValid(valid: Uint8Array, groups: RowGroups): RowGroups {
  let row = 0;
  let count = 0;
  return groups.map((start) => {
    for (; row < start; row++) count += valid[row];
    return count;
  });
}

function mapGroups<Result>(
  groups: RowGroups,
  map: (start: number, end: number, group: number) => Result,
): Result[] {
  return groups.slice(1).map((end, group) => map(groups[group], end, group));
}
