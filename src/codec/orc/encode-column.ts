import { type BytesColumn, type Column, takeColumn, widen, words } from '../../column/index.js';
import { bytesOf } from '../../runtime/index.js';
import { withoutNulls } from '../nulls.js';
import { ByteWriter, compareRanges } from './bytes.js';
import { checkValueCount } from './limits.js';
import { type ColumnEncoding, ENCODING, type StreamKind } from './messages.js';
import { encodeBytes, packBooleans } from './rle/bytes.js';
import { encodeIntegers } from './rle/encode-integers.js';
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

export interface Dictionary {
  /** The distinct values, in the order of their bytes. */
  readonly entries: BytesColumn;
  /** The entry of each row. */
  readonly indexes: Int32Array;
}

/** A dictionary pays while it has at most this share of the values. */
const MAX_DISTINCT_SHARE = 0.5;
/** Without this limit, values whose hashes collide would take quadratic time. */
const MAX_PROBES = 256;

/** A column, and then its items if it is a list. */
export function encodeColumn(column: Column, groups: RowGroups): EncodedColumn[] {
  checkValueCount(column.length);
  const valid = column.valid?.includes(0) ? column.valid : undefined;
  const values = withoutNulls(column);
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
  return { kind: 'list', ...encodedAs('direct'), summaries };
}

function encodeValues(column: Column, groups: RowGroups): Pick<EncodedColumn, 'encoding' | 'streams'> {
  switch (column.kind) {
    case 'bool':
      return encodedAs('direct', booleanStream('DATA', column.values, groups));
    case 'int32':
    case 'date':
    case 'time':
      return encodedAs('directV2', integerStream('DATA', widen(column.values), groups, 'signed'));
    case 'int64':
      return encodedAs('directV2', integerStream('DATA', column.values, groups, 'signed'));
    case 'float':
    case 'double': {
      const starts = mapGroups(groups, (start) => [start * column.values.BYTES_PER_ELEMENT]);
      return encodedAs('direct', { kind: 'DATA', bytes: bytesOf(column.values), starts });
    }
    case 'timestamp': {
      const { seconds, nanos } = encodeTimestamps(column.values);
      return encodedAs(
        'directV2',
        integerStream('DATA', seconds, groups, 'signed'),
        integerStream('SECONDARY', nanos, groups, 'unsigned'),
      );
    }
    case 'list':
      return encodedAs('directV2', lengthStream(column.offsets, groups));
    default:
      return encodeStrings(column, groups);
  }
}

function encodeStrings(column: BytesColumn, groups: RowGroups): Pick<EncodedColumn, 'encoding' | 'streams'> {
  const dictionary = buildDictionary(column);
  if (!dictionary) {
    const starts = mapGroups(groups, (start) => [column.offsets[start]]);
    return encodedAs(
      'directV2',
      { kind: 'DATA', bytes: column.bytes, starts },
      lengthStream(column.offsets, groups),
    );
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

function encodedAs(encoding: keyof typeof ENCODING, ...streams: EncodedStream[]) {
  return { encoding: { kind: ENCODING[encoding] }, streams };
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

/** The dictionary of a column without nulls, if it pays. */
function buildDictionary(column: BytesColumn): Dictionary | undefined {
  const { length, offsets, bytes } = column;
  const firstRows = new Int32Array(Math.floor(length * MAX_DISTINCT_SHARE));
  if (firstRows.length === 0) return undefined;
  const shift = Math.clz32(length);
  // Each slot holds an entry's number plus one.
  const slots = new Int32Array(2 ** (32 - shift));
  const indexes = new Int32Array(length);
  let distinct = 0;
  for (let row = 0; row < length; row++) {
    let slot = hashRange(bytes, offsets[row], offsets[row + 1]) >>> shift;
    for (let probes = 0; slots[slot] !== 0; probes++) {
      if (compareRanges(bytes, offsets, row, firstRows[slots[slot] - 1]) === 0) break;
      if (probes === MAX_PROBES) return undefined;
      slot = (slot + 1) & (slots.length - 1);
    }
    if (slots[slot] === 0) {
      if (distinct === firstRows.length) return undefined;
      firstRows[distinct++] = row;
      slots[slot] = distinct;
    }
    indexes[row] = slots[slot] - 1;
  }

  const sortedRows = firstRows.subarray(0, distinct).sort((a, b) => compareRanges(bytes, offsets, a, b));
  const ranks = new Int32Array(distinct);
  for (let rank = 0; rank < distinct; rank++) ranks[indexes[sortedRows[rank]]] = rank;
  for (let row = 0; row < length; row++) indexes[row] = ranks[indexes[row]];
  return { entries: takeColumn(column, sortedRows) as BytesColumn, indexes };
}

/** FNV-1a, mixed once more so that its top bits depend on the last byte. */
function hashRange(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1);
}
