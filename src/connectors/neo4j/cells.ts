// The driver's values as plain data, which can wait on disk until their column's type is known.
import type * as neo4j from 'neo4j-driver';
import { GraphArError } from '../../errors.js';
import { DAY_MILLIS, daysFromCivil, doubleText } from '../../text/index.js';
import type { Sdk } from './database.js';

export type Cell = Scalar | Scalar[];
export type Scalar = boolean | bigint | number | string | Special;

/** A value that JavaScript has no primitive for. */
export interface Special {
  readonly kind: SpecialKind;
  /** The whole value, as text. */
  readonly text: string;
  /** Days or milliseconds, for the kinds that GraphAr has a type for. */
  readonly count?: bigint;
}

/** Messages use these words. */
export type SpecialKind =
  | 'date'
  | 'local time'
  | 'UTC datetime'
  | 'local datetime'
  | 'zoned datetime'
  | 'zoned time'
  | 'sub-millisecond time'
  | 'sub-millisecond datetime'
  | 'out-of-range date'
  | 'duration'
  | 'point'
  | 'byte array';

type Day = Pick<neo4j.Date, 'year' | 'month' | 'day'>;
type Clock = Pick<neo4j.LocalTime, 'hour' | 'minute' | 'second' | 'nanosecond'>;

const UTC = /^(Z|(Etc\/)?(UTC|GMT))$/;

export function cellOf(sdk: Sdk, value: unknown): Cell {
  // Version 5 of the driver has neither vectors nor UUIDs, and early versions of 6 have no UUIDs.
  if (sdk.isVector?.(value)) return vectorItems(value.asTypedArray());
  return Array.isArray(value) ? value.map((item) => scalarCellOf(sdk, item)) : scalarCellOf(sdk, value);
}

/** A list is a JSON array. */
export function cellText(cell: Cell): string {
  if (Array.isArray(cell)) return `[${cell.map(cellItemText).join(',')}]`;
  if (typeof cell === 'object') return cell.text;
  return typeof cell === 'number' ? floatingText(cell) : String(cell);
}

/** A vector is a list, and its items are Cypher's own integers or floats. */
function vectorItems(values: Iterable<number | bigint>): Scalar[] {
  const isFloat = values instanceof Float32Array || values instanceof Float64Array;
  return Array.from(values, (value) => (isFloat ? value : BigInt(value)));
}

function scalarCellOf(sdk: Sdk, value: unknown): Scalar {
  if (typeof value !== 'object') return value as Scalar;
  if (value instanceof Int8Array) return { kind: 'byte array', text: Buffer.from(value).toString('base64') };
  if (sdk.isPoint(value)) return { kind: 'point', text: pointText(value) };
  if (sdk.isDuration(value)) return { kind: 'duration', text: durationText(value) };
  const text = String(value);
  if (sdk.isUUID?.(value)) return text;
  if (sdk.isTime(value)) return { kind: 'zoned time', text };
  if (sdk.isDate(value)) return countedSpecial('date', text, daysOf(value), 32);
  if (sdk.isLocalTime(value)) {
    const count = millisOf(value);
    return { kind: count === undefined ? 'sub-millisecond time' : 'local time', text, count };
  }
  if (sdk.isLocalDateTime(value)) return dateTimeOf('local datetime', text, value);
  if (sdk.isDateTime(value)) {
    const { timeZoneId: zone, timeZoneOffsetSeconds: offset } = value;
    const isUtc = zone ? UTC.test(zone) : Number(offset) === 0;
    return isUtc ? dateTimeOf('UTC datetime', text, value) : { kind: 'zoned datetime', text };
  }
  const reason =
    'this version of neo4j-driver, or of graphar-ts, does not know the type of this value; update them';
  throw new GraphArError('UNSUPPORTED', reason, { value: text });
}

function dateTimeOf(kind: SpecialKind, text: string, moment: Day & Clock): Special {
  const millis = millisOf(moment);
  if (millis === undefined) return { kind: 'sub-millisecond datetime', text };
  return countedSpecial(kind, text, daysOf(moment) * BigInt(DAY_MILLIS) + millis, 64);
}

function countedSpecial(kind: SpecialKind, text: string, count: bigint, bits: number): Special {
  return BigInt.asIntN(bits, count) === count ? { kind, text, count } : { kind: 'out-of-range date', text };
}

function daysOf({ year, month, day }: Day): bigint {
  return BigInt(daysFromCivil(Number(year), Number(month), Number(day)));
}

function millisOf({ hour, minute, second, nanosecond }: Clock): bigint | undefined {
  const millis = ((Number(hour) * 60 + Number(minute)) * 60 + Number(second)) * 1000;
  return Number(nanosecond) % 1e6 === 0 ? BigInt(millis + Number(nanosecond) / 1e6) : undefined;
}

/** Extended well-known text, as PostGIS reads it. */
function pointText({ srid, x, y, z }: neo4j.Point): string {
  return `SRID=${srid};POINT(${(z === undefined ? [x, y] : [x, y, z]).map(doubleText).join(' ')})`;
}

/** ISO 8601. The driver's own text differs between its versions, and some of it is not valid. */
function durationText({ months, days, seconds, nanoseconds }: neo4j.Duration): string {
  const nanos = BigInt(String(seconds)) * 1_000_000_000n + BigInt(String(nanoseconds));
  const digits = String(nanos < 0n ? -nanos : nanos).padStart(10, '0');
  const fraction = `.${digits.slice(-9)}`.replace(/\.?0*$/, '');
  return `P${months}M${days}DT${nanos < 0n ? '-' : ''}${digits.slice(0, -9)}${fraction}S`;
}

/** A whole float keeps its point, so that it can be told from an integer. */
function floatingText(value: number): string {
  return doubleText(value).replace(/^-?\d+$/, '$&.0');
}

function cellItemText(item: Scalar): string {
  const isBare = typeof item === 'boolean' || typeof item === 'bigint' || Number.isFinite(item);
  return isBare ? cellText(item) : JSON.stringify(cellText(item));
}
