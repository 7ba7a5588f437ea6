import { type DataType, isListType, itemType } from './types.js';

/**
 * Columns are plain data over typed arrays, so they cross to a worker as they are and load without
 * apache-arrow. The layout is Arrow's, except that validity and booleans take a byte a row, which makes
 * every slice a view. A column is never changed once built.
 *
 * What no GraphAr type holds (a decimal, a uint64 past int64, a time finer than a millisecond) is decoded
 * to its exact text, and a later cast takes or refuses it.
 */
export type Column = FixedColumn | BytesColumn | ListColumn;

export interface Validity {
  readonly length: number;
  /** 1 for a value, 0 for null; may be absent when no row is null. A null's slot is zero or empty. */
  readonly valid?: Uint8Array;
}

interface Fixed<Kind, Values> extends Validity {
  readonly kind: Kind;
  /** Exactly `length` long. */
  readonly values: Values;
}

export type Int32Column = Fixed<'int32' | 'date' | 'time', Int32Array>;
export type Int64Column = Fixed<'int64' | 'timestamp', BigInt64Array>;
export type BoolColumn = Fixed<'bool', Uint8Array>;
export type FixedColumn =
  BoolColumn | Int32Column | Int64Column | Fixed<'float', Float32Array> | Fixed<'double', Float64Array>;

export interface BytesColumn extends Validity {
  /** A string is valid UTF-8; binary is not known to be. */
  readonly kind: 'string' | 'binary';
  /** `length + 1` positions, from 0 to `bytes.length`. */
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
}

export interface ListColumn extends Validity {
  readonly kind: 'list';
  /** `length + 1` positions, from 0 to `items.length`. */
  readonly offsets: Int32Array;
  readonly items: Column;
}

const VALUE_ARRAYS = {
  bool: Uint8Array,
  int32: Int32Array,
  date: Int32Array,
  time: Int32Array,
  int64: BigInt64Array,
  timestamp: BigInt64Array,
  float: Float32Array,
  double: Float64Array,
} as const;

/** A column of zeros, for the caller to fill. */
export function allocateFixed(kind: FixedColumn['kind'], length: number, valid?: Uint8Array): FixedColumn {
  return { kind, length, valid, values: new VALUE_ARRAYS[kind](length) } as FixedColumn;
}

export function nullColumn(type: DataType, length: number): Column {
  const valid = new Uint8Array(length);
  if (isListType(type)) {
    const items = nullColumn(itemType(type), 0);
    return { kind: 'list', length, valid, offsets: new Int32Array(length + 1), items };
  }
  if (type !== 'string') return allocateFixed(type, length, valid);
  return { kind: type, length, valid, offsets: new Int32Array(length + 1), bytes: new Uint8Array(0) };
}

export function int32Column(values: Int32Array): Int32Column {
  return { kind: 'int32', length: values.length, values };
}

export function int64Column(values: BigInt64Array): Int64Column {
  return { kind: 'int64', length: values.length, values };
}

/** The name of a column's type: a `DataType`, unless it holds binary or nested lists. */
export function typeName(column: Column): string {
  return column.kind === 'list' ? `list<${typeName(column.items)}>` : column.kind;
}

export function isNull(column: Column, row: number): boolean {
  return column.valid !== undefined && column.valid[row] === 0;
}

export function columnBytes(column: Column): number {
  const validity = column.valid?.byteLength ?? 0;
  if ('values' in column) return validity + column.values.byteLength;
  const content = column.kind === 'list' ? columnBytes(column.items) : column.bytes.byteLength;
  return validity + column.offsets.byteLength + content;
}
