import {
  type BytesColumn,
  type Column,
  checkOffset,
  type FixedColumn,
  int32Column,
  int64Column,
  narrow,
  takeColumn,
  words,
} from '../../column/index.js';
import { textColumn } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { asText, decimalText } from '../../text/index.js';
import { toProlepticDay, zoneOffset } from '../java-time.js';
import { spreadOverNulls } from '../nulls.js';
import { ByteReader } from './bytes.js';
import { checkValueCount, damaged, MAX_DECIMAL_DIGITS } from './limits.js';
import { byteStreamBound, decodeBytes } from './rle/bytes.js';
import type { OrcType } from './schema.js';
import type { StripeStreams } from './stripe.js';
import { decodeTimestamps } from './timestamps.js';

/** Which rows have a value; `valid` is absent when all of them do. */
export interface Presence {
  readonly valid?: Uint8Array;
  readonly count: number;
}

const MAX_DECIMAL_BYTES = Math.ceil((MAX_DECIMAL_DIGITS * Math.log2(10) + 1) / 7);

/** The first `length` rows of a readable column. */
export function decodeColumn(streams: StripeStreams, type: OrcType, length: number): Column {
  const { valid, count } = decodePresence(streams, type.id, length);
  return spreadOverNulls(decodeValues(streams, type, count), valid);
}

export function decodePresence(streams: StripeStreams, id: number, length: number): Presence {
  checkValueCount(length);
  if (!streams.has(id, 'PRESENT')) return { count: length };
  const valid = streams.booleans(id, 'PRESENT', length);
  let count = 0;
  for (let row = 0; row < length; row++) count += valid[row];
  return count === length ? { count } : { valid, count };
}

function decodeValues(streams: StripeStreams, type: OrcType, length: number): Column {
  const { id, item } = type;
  if (item) {
    const offsets = offsetsFromLengths(streams.integers(id, 'LENGTH', length, 'unsigned'));
    return { kind: 'list', length, offsets, items: decodeColumn(streams, item, offsets[length]) };
  }
  switch (type.kind) {
    case 'boolean':
      return { kind: 'bool', length, values: streams.booleans(id, 'DATA', length) };
    case 'tinyint': {
      const bytes = decodeBytes(streams.upTo(id, 'DATA', byteStreamBound(length)), length);
      return int32Column(new Int32Array(new Int8Array(bytes.buffer)));
    }
    case 'smallint':
    case 'int':
      return int32Column(asInt32(streams.integers(id, 'DATA', length, 'signed')));
    case 'bigint':
      return int64Column(streams.integers(id, 'DATA', length, 'signed'));
    case 'float':
    case 'double': {
      const Values = type.kind === 'float' ? Float32Array : Float64Array;
      const { buffer } = streams.bytes(id, 'DATA', length * Values.BYTES_PER_ELEMENT);
      return { kind: type.kind, length, values: new Values(buffer) } as FixedColumn;
    }
    case 'date': {
      const days = asInt32(streams.integers(id, 'DATA', length, 'signed'));
      const values = streams.writer.hybridCalendar ? days.map(toProlepticDay) : days;
      return { kind: 'date', length, values };
    }
    case 'timestamp':
    case 'timestamp with local time zone': {
      const seconds = streams.integers(id, 'DATA', length, 'signed');
      const nanos = streams.integers(id, 'SECONDARY', length, 'unsigned');
      const { java, hybridCalendar } = streams.writer;
      const offsetAt = zoneOffset(type.kind === 'timestamp' ? streams.timeZone : 'UTC', java);
      return decodeTimestamps({ seconds, nanos }, offsetAt, hybridCalendar);
    }
    case 'decimal': {
      const scales = asInt32(streams.integers(id, 'SECONDARY', length, 'signed'));
      return decodeDecimals(streams.upTo(id, 'DATA', length * MAX_DECIMAL_BYTES), scales, type.scale);
    }
    default:
      return decodeStrings(streams, type, length);
  }
}

function decodeStrings(streams: StripeStreams, { id, kind }: OrcType, length: number): Column {
  const read = (stream: 'DATA' | 'DICTIONARY_DATA', count: number): BytesColumn => {
    const offsets = offsetsFromLengths(streams.integers(id, 'LENGTH', count, 'unsigned'));
    const bytes = streams.bytes(id, stream, offsets[count]);
    const column: BytesColumn = { kind: 'binary', length: count, offsets, bytes };
    return kind === 'binary' ? column : asText(column);
  };
  const size = streams.dictionarySize(id);
  if (size === undefined) return read('DATA', length);
  checkValueCount(size);
  const indexes = asInt32(streams.integers(id, 'DATA', length, 'unsigned'));
  for (let row = 0; row < length; row++) {
    if (indexes[row] >>> 0 >= size) throw damaged('a value lies outside its dictionary');
  }
  return takeColumn(read('DICTIONARY_DATA', size), indexes);
}

function asInt32(wide: BigInt64Array): Int32Array {
  const values = narrow(wide);
  if (values) return values;
  throw damaged(`${wide.find((value) => BigInt.asIntN(32, value) !== value)} does not fit 32 bits`);
}

function offsetsFromLengths(lengths: BigInt64Array): Int32Array {
  const pairs = words(lengths);
  const offsets = new Int32Array(lengths.length + 1);
  let total = 0;
  for (let row = 0; row < lengths.length; row++) {
    if (pairs[2 * row + 1] !== 0 || pairs[2 * row] < 0)
      throw damaged(`a value has the length ${lengths[row]}`);
    total += pairs[2 * row];
    offsets[row + 1] = total;
  }
  checkOffset(total);
  return offsets;
}

/** Exact text, with at least `leastScale` digits after the point: writers may drop trailing zeros. */
function decodeDecimals(stream: Uint8Array, scales: Int32Array, leastScale: number): BytesColumn {
  const input = new ByteReader(stream);
  return textColumn(scales, (row) => {
    const scale = Math.max(scales[row], leastScale);
    const unscaled = input.signedBigint(MAX_DECIMAL_BYTES);
    if (unscaled === undefined || scale > MAX_DECIMAL_DIGITS || scales[row] < -MAX_DECIMAL_DIGITS) {
      throw new GraphArError('LIMIT_EXCEEDED', `an ORC decimal has over ${MAX_DECIMAL_DIGITS} digits`);
    }
    return decimalText(unscaled * 10n ** BigInt(scale - scales[row]), scale);
  });
}
