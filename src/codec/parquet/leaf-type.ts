import {
  type BytesColumn,
  type Column,
  type Int32Column,
  type Int64Column,
  isNull,
  nullColumn,
  type ScalarType,
  words,
  writeInt64,
} from '../../column/index.js';
import {
  fromDecimals,
  fromHalfFloats,
  fromTimes,
  fromTimestamps,
  fromUnsigned,
  fromUuids,
  hexAt,
  textColumn,
} from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { DAY_MILLIS, DAY_SECONDS, preciseTimestampText } from '../../text/index.js';
import { toProlepticDay } from '../java-time.js';
import { CONVERTED, enumName, type LogicalType, PHYSICAL, type SchemaElement } from './metadata.js';
import type { InstantShift, SparkCalendar } from './spark-calendar.js';

/** What the values of a primitive column mean. */
export interface LeafType {
  readonly type: ScalarType;
  /** Turns the physical values into those of `type`, or into exact text; absent when they are the same. */
  readonly interpret?: (physical: Column) => Column;
  /** How many physical units make one of `type`. It is absent if their stored bounds do not hold for it. */
  readonly scale?: number;
  readonly utf8?: boolean;
}

const PLAIN_TYPES: Record<number, LeafType> = {
  [PHYSICAL.BOOLEAN]: { type: 'bool', scale: 1 },
  [PHYSICAL.INT32]: { type: 'int32', scale: 1 },
  [PHYSICAL.INT64]: { type: 'int64', scale: 1 },
  [PHYSICAL.FLOAT]: { type: 'float', scale: 1 },
  [PHYSICAL.DOUBLE]: { type: 'double', scale: 1 },
  // Older writers leave text unmarked; a cast to string checks it.
  [PHYSICAL.BYTE_ARRAY]: { type: 'string' },
  [PHYSICAL.FIXED_LEN_BYTE_ARRAY]: { type: 'string' },
};

const JULIAN_DAY_OF_1970 = 2_440_588;
const MAX_DECIMAL_SCALE = 1000;

/** The physical type with its annotation, as `INT64 (TIMESTAMP)`. */
export function describeLeaf(element: SchemaElement): string {
  const annotation = annotationOf(element);
  return `${enumName(PHYSICAL, element.type) ?? 'unknown'}${annotation ? ` (${annotation})` : ''}`;
}

export function annotationOf({ logicalType, convertedType }: SchemaElement): string | undefined {
  const known = Object.keys(logicalType ?? {})[0] ?? enumName(CONVERTED, convertedType);
  return known ?? (logicalType || convertedType !== undefined ? 'unknown annotation' : undefined);
}

export function leafType(element: SchemaElement, calendar: SparkCalendar): LeafType | undefined {
  const { type = -1, typeLength } = element;
  if (type === PHYSICAL.INT96 && !annotationOf(element)) {
    return { type: 'timestamp', interpret: (column) => fromInt96(column as BytesColumn, calendar.int96) };
  }
  if (!annotationOf(element)) return PLAIN_TYPES[type];
  const logical = logicalTypeOf(element);
  const integer = type === PHYSICAL.INT32 || type === PHYSICAL.INT64;
  const fixed = type === PHYSICAL.FIXED_LEN_BYTE_ARRAY;

  if (logical.NULL) return { type: 'string', interpret: ({ length }) => nullColumn('string', length) };
  if ((logical.STRING || logical.ENUM || logical.JSON) && type === PHYSICAL.BYTE_ARRAY) {
    return { type: 'string', scale: 1, utf8: true };
  }
  if (logical.INTEGER && integer) {
    if (logical.INTEGER.isSigned) return PLAIN_TYPES[type];
    if (logical.INTEGER.bitWidth < 32 && type === PHYSICAL.INT32) return { type: 'int32' };
    return { type: 'int64', interpret: (column) => fromUnsigned(column as Int64Column) };
  }
  if (logical.DATE && type === PHYSICAL.INT32) {
    if (calendar.datetime)
      return { type: 'date', interpret: (column) => fromHybridDays(column as Int32Column) };
    return { type: 'date', scale: 1, interpret: (column) => ({ ...(column as Int32Column), kind: 'date' }) };
  }
  const perSecond = ticksPerSecond(logical);
  if (logical.TIME && integer && perSecond) return inTicks('time', fromTimes, perSecond);
  if (logical.TIMESTAMP && type === PHYSICAL.INT64 && perSecond) {
    // Spark has never put a timestamp without a zone on the hybrid calendar.
    const shift = logical.TIMESTAMP.isAdjustedToUtc && calendar.datetime;
    if (!shift) return inTicks('timestamp', fromTimestamps, perSecond);
    return {
      type: 'timestamp',
      interpret: (column) => fromHybridTicks(column as Int64Column, perSecond, shift),
    };
  }
  if (logical.DECIMAL && (integer || fixed || type === PHYSICAL.BYTE_ARRAY)) {
    const { scale } = logical.DECIMAL;
    if (scale < 0 || scale > MAX_DECIMAL_SCALE) return undefined;
    return {
      type: 'string',
      interpret: (column) => fromDecimals(column, scale, (row) => integerAt(column, row)),
    };
  }
  if (logical.FLOAT16 && fixed && typeLength === 2) {
    return { type: 'float', interpret: (column) => fromFloat16(column as BytesColumn) };
  }
  if (logical.UUID && fixed && typeLength === 16) {
    return { type: 'string', interpret: (column) => fromUuids(column as BytesColumn) };
  }
  return undefined;
}

function inTicks(type: ScalarType, convert: typeof fromTimestamps, perSecond: number): LeafType {
  return { type, scale: perSecond / 1000, interpret: (column) => convert(column as Int64Column, perSecond) };
}

export function logicalTypeOf({ logicalType = {}, convertedType, scale = 0 }: SchemaElement): LogicalType {
  if (Object.keys(logicalType).length > 0) return logicalType;
  const [name, detail] = (enumName(CONVERTED, convertedType) ?? '').split('_');
  if (name === 'INT' || name === 'UINT')
    return { INTEGER: { bitWidth: Number(detail), isSigned: name === 'INT' } };
  if (name === 'TIME' || name === 'TIMESTAMP')
    return { [name]: { isAdjustedToUtc: true, unit: { [detail]: {} } } };
  return { [name === 'UTF8' ? 'STRING' : name]: { scale } };
}

export function ticksPerSecond({ TIME, TIMESTAMP }: LogicalType): number | undefined {
  const { MILLIS, MICROS, NANOS } = (TIME ?? TIMESTAMP)?.unit ?? {};
  return (MILLIS && 1e3) ?? (MICROS && 1e6) ?? (NANOS && 1e9);
}

/** A stored integer, or bytes that are one in big-endian two's complement. */
function integerAt(column: Column, row: number): bigint {
  if ('values' in column) return BigInt(column.values[row]);
  const hex = hexAt(column as BytesColumn, row);
  return BigInt.asIntN(4 * hex.length, BigInt(`0x0${hex}`));
}

function fromFloat16(column: BytesColumn): Column {
  const { bytes, offsets } = column;
  return fromHalfFloats(column, (row) => bytes[offsets[row]] | (bytes[offsets[row] + 1] << 8));
}

function fromHybridDays(column: Int32Column): Column {
  return { ...column, kind: 'date', values: column.values.map(toProlepticDay) };
}

function fromHybridTicks(column: Int64Column, perSecond: number, shiftAt: InstantShift): Column {
  const values = column.values.slice();
  const [pairs, second] = [words(values), BigInt(perSecond)];
  for (let row = 0; row < values.length; row++) {
    if (pairs[2 * row + 1] >= 0) continue;
    const instant = Number((values[row] + 1n) / second) - 1;
    values[row] += BigInt(shiftAt(instant, row)) * second;
  }
  return fromTimestamps({ ...column, values }, perSecond);
}

/** Nanoseconds of the day and a Julian day. Read as bytes, since 64 bits of nanoseconds end in 2262. */
function fromInt96(column: BytesColumn, shiftAt: InstantShift | undefined): Column {
  const { length, valid, bytes, offsets } = column;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const nanosAt = (row: number) =>
    view.getInt32(offsets[row] + 4, true) * 2 ** 32 + view.getUint32(offsets[row], true);
  const midnightAt = (row: number) => {
    const seconds = (view.getInt32(offsets[row] + 8, true) - JULIAN_DAY_OF_1970) * DAY_SECONDS;
    return shiftAt ? seconds + shiftAt(seconds + Math.floor(nanosAt(row) / 1e9), row) : seconds;
  };
  const values = new BigInt64Array(length);
  const pairs = words(values);
  let whole = true;
  for (let row = 0; row < length; row++) {
    if (isNull(column, row)) continue;
    const nanos = nanosAt(row);
    if (nanos < 0 || nanos > DAY_MILLIS * 1e6) {
      const reason = 'an INT96 timestamp whose time lies outside its day; its writer overflowed';
      throw new GraphArError('INVALID_VALUE', reason, { row, value: `0x${hexAt(column, row)}` });
    }
    const millis = midnightAt(row) * 1000 + Math.floor(nanos / 1e6);
    whole &&= nanos % 1e6 === 0 && Number.isSafeInteger(millis);
    writeInt64(pairs, row, millis);
  }
  if (whole) return { kind: 'timestamp', length, valid, values };
  return textColumn(column, (row) => preciseTimestampText(midnightAt(row), nanosAt(row)));
}
