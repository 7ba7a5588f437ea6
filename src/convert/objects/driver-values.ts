// What database drivers put in their rows. Their classes are known by name and shape, so no driver is imported.
import type { DataType, ScalarType } from '../../column/index.js';
import { decimalText, preciseTimestampText, preciseTimeText } from '../../text/index.js';

/** A date, time or timestamp that no JavaScript value holds, as its exact text. */
export class TypedText {
  constructor(
    readonly type: ScalarType,
    private readonly text: string,
    /** False if the type cannot hold it, because it is infinite or finer than a millisecond. */
    readonly fits: boolean,
  ) {}

  toString(): string {
    return this.text;
  }
}

/** The members of DuckDB's value classes. Each class has a few of them. */
interface DuckDbValue {
  readonly items: readonly unknown[];
  readonly entries: object;
  readonly tag: string;
  readonly value: unknown;
  readonly bytes: Uint8Array;
  readonly months: number;
  readonly days: number;
  readonly seconds: bigint;
  readonly millis: bigint;
  readonly micros: bigint;
  readonly nanos: bigint;
  readonly isFinite: boolean;
}

const BILLION = 10n ** 9n;
const DAY_NANOS = 86_400n * BILLION;

const DUCKDB_READERS: Record<string, (value: DuckDbValue) => unknown> = {
  Array: ({ items }) => items,
  List: ({ items }) => items,
  Struct: ({ entries }) => entries,
  Map: ({ entries }) => entries,
  Union: ({ tag, value }) => ({ tag, value }),
  Variant: ({ value }) => value,
  Blob: ({ bytes }) => Buffer.from(bytes),
  Geometry: ({ bytes }) => Buffer.from(bytes),
  Bit: String,
  Decimal: String,
  TimeTZ: String,
  UUID: String,
  Interval: ({ months, days, micros }) =>
    `P${months}M${days}DT${decimalText(micros, 6).replace(/\.?0*$/, '')}S`,
  Date: (value) => instant('date', value, BigInt(value.days) * DAY_NANOS),
  Timestamp: (value) => instant('timestamp', value, value.micros * 1000n),
  TimestampTZ: (value) => instant('timestamp', value, value.micros * 1000n),
  TimestampSeconds: (value) => instant('timestamp', value, value.seconds * BILLION),
  TimestampMilliseconds: (value) => instant('timestamp', value, value.millis * 10n ** 6n),
  TimestampNanoseconds: (value) => instant('timestamp', value, value.nanos),
  Time: ({ micros }) => timeOfDay(micros * 1000n),
  TimeNS: ({ nanos }) => timeOfDay(nanos),
};
const READERS = new Map(Object.entries(DUCKDB_READERS).map(([name, read]) => [`DuckDB${name}Value`, read]));

/** PostgreSQL's numbers for the types that the values of `pg` do not show, and for arrays of them. */
const POSTGRES_TYPES = new Map<number, DataType | 'json'>([
  [16, 'bool'],
  [20, 'int64'],
  [21, 'int32'],
  [23, 'int32'],
  [114, 'json'],
  [700, 'double'],
  [701, 'double'],
  [1005, 'list<int32>'],
  [1007, 'list<int32>'],
  [1016, 'list<int64>'],
  [1021, 'list<double>'],
  [1022, 'list<double>'],
  [1082, 'date'],
  [1114, 'timestamp'],
  [1182, 'list<date>'],
  [1184, 'timestamp'],
  [3802, 'json'],
]);

/** What `query` of `pg` gives. */
export interface PostgresResult {
  readonly rows: readonly object[];
  readonly fields: readonly { readonly name: string; readonly dataTypeID: number }[];
}

export function isPostgresResult(input: unknown): input is PostgresResult {
  const { rows, fields } = (input ?? {}) as Partial<PostgresResult>;
  return Array.isArray(rows) && Array.isArray(fields) && fields.every((field) => field?.dataTypeID > 0);
}

/** DuckDB's types that have a twin. Values alone would not show them in a column of nulls or of whole doubles. */
const DUCKDB_TYPES = new Map<string, ScalarType>([
  ['BOOLEAN', 'bool'],
  ['INTEGER', 'int32'],
  ['BIGINT', 'int64'],
  ['FLOAT', 'float'],
  ['DOUBLE', 'double'],
  ['DATE', 'date'],
  ['TIME', 'time'],
  ['TIMESTAMP', 'timestamp'],
  ['TIMESTAMP WITH TIME ZONE', 'timestamp'],
]);

/** What DuckDB's results and their readers say of their columns. */
interface DuckDbColumns {
  deduplicatedColumnNames(): string[];
  columnTypes(): object[];
}

/** The types of the columns, if this is a result of `pg` or DuckDB. */
export function typesOfResult(input: unknown): Map<string, DataType | 'json' | undefined> | undefined {
  if (isPostgresResult(input))
    return new Map(input.fields.map(({ name, dataTypeID }) => [name, POSTGRES_TYPES.get(dataTypeID)]));
  const result = input as DuckDbColumns | undefined;
  if (typeof result?.deduplicatedColumnNames !== 'function') return undefined;
  const types = result.columnTypes().map((type) => {
    const name = String(type);
    const item = DUCKDB_TYPES.get(name.replace(/\[\d*\]$/, ''));
    return item && name.endsWith(']') ? (`list<${item}>` as const) : item;
  });
  return new Map(result.deduplicatedColumnNames().map((name, at) => [name, types[at]]));
}

/** What `runAndReadAll` of DuckDB gives, and the calls like it. */
export interface DuckDbResultReader {
  readAll(): Promise<void>;
  getRowObjects(): object[];
}

export function isDuckDbResultReader(input: unknown): input is DuckDbResultReader {
  const { readAll, getRowObjects } = (input ?? {}) as Partial<DuckDbResultReader>;
  return typeof readAll === 'function' && typeof getRowObjects === 'function';
}

/** Whether this is a single value, rather than a row or a list. */
export function isScalar(given: unknown): boolean {
  const value = fromDriver(given);
  if (typeof value !== 'object' || value === null) return true;
  return value instanceof Date || value instanceof TypedText || value instanceof Uint8Array;
}

/** A driver's own object as text, bytes, an array or a plain object, whose members may be a driver's in turn. */
export function fromDriver(value: unknown): unknown {
  if (typeof value !== 'object' || !value) return value;
  const read = READERS.get(Object.getPrototypeOf(value)?.constructor?.name);
  if (read) return fromDriver(read(value as DuckDbValue));
  const { toPostgres, toISOString } = value as Record<string, unknown>;
  const isInterval = typeof toPostgres === 'function' && typeof toISOString === 'function';
  return isInterval ? toISOString.call(value) : value;
}

/** `pg` gives a date as midnight in the local zone, which is another day in UTC. */
export function fromLocalMidnight(value: unknown): unknown {
  if (!(value instanceof Date) || new Date(value).setHours(0, 0, 0, 0) !== value.getTime()) return value;
  const day = new Date(0);
  day.setUTCFullYear(value.getFullYear(), value.getMonth(), value.getDate());
  return day;
}

function instant(type: 'date' | 'timestamp', value: DuckDbValue, nanos: bigint): TypedText {
  if (!value.isFinite) return new TypedText(type, nanos < 0n ? '-infinity' : 'infinity', false);
  const text = preciseTimestampText(nanos / BILLION, Number(nanos % BILLION));
  return new TypedText(type, type === 'date' ? text.split('T')[0] : text, nanos % 10n ** 6n === 0n);
}

function timeOfDay(nanos: bigint): TypedText {
  return new TypedText('time', preciseTimeText(nanos), nanos % 10n ** 6n === 0n && nanos < DAY_NANOS);
}
