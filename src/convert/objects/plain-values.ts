// The one rule by which stored values become plain ones: `JSON.stringify` takes them all, and none is rounded.
import { type Batch, type Column, type Field, isNull } from '../../column/index.js';
import { textAt } from '../../text/index.js';

/**
 * A stored value in plain JavaScript. What a JSON number cannot hold is text: an int64 past 2^53, NaN and the
 * infinities. Dates, timestamps and times are ISO 8601 text.
 */
export type PlainValue = null | boolean | number | bigint | string | PlainValue[];

/** A vertex or an edge as a plain object. */
export type PlainRow = Record<string, PlainValue>;

/** How stored values become plain ones. */
export interface PlainOptions {
  /** Gives every int64 as a bigint, which `JSON.stringify` refuses. */
  readonly bigint?: boolean;
}

/** What a reader knows of its rows and their values do not show, such as that some text is a date. */
export interface RowSchema {
  readonly fields: readonly Field[];
  readonly primaryKey?: string;
  readonly labels?: readonly string[];
  readonly ends?: readonly string[];
  readonly directed?: boolean;
}

const SCHEMA = Symbol('schema');

export function plainAt(column: Column, row: number, options: PlainOptions = {}): PlainValue {
  if (isNull(column, row)) return null;
  switch (column.kind) {
    case 'bool':
      return column.values[row] !== 0;
    case 'int32':
      return column.values[row];
    case 'int64': {
      const value = column.values[row];
      if (options.bigint) return value;
      return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    }
    case 'float':
    case 'double':
      return Number.isFinite(column.values[row]) ? column.values[row] : textAt(column, row);
    case 'list': {
      const [start, end] = [column.offsets[row], column.offsets[row + 1]];
      return Array.from({ length: end - start }, (_, at) => plainAt(column.items, start + at, options));
    }
    default:
      return textAt(column, row);
  }
}

export function plainValues(column: Column, options?: PlainOptions): PlainValue[] {
  return Array.from({ length: column.length }, (_, row) => plainAt(column, row, options));
}

/** With `schema`, each object carries it unseen, so that a writer can store the values in their old types. */
export function plainRows(batch: Batch, options?: PlainOptions, schema?: RowSchema): PlainRow[] {
  const columns = [...batch.columns];
  // A copy of this has every name as its own key, so assigning to `__proto__` does not set the prototype.
  const blank: PlainRow = Object.fromEntries(columns.map(([name]) => [name, null]));
  return Array.from({ length: batch.length }, (_, row) => {
    const object = { ...blank };
    for (const [name, column] of columns) object[name] = plainAt(column, row, options);
    return schema ? Object.defineProperty(object, SCHEMA, { value: schema }) : object;
  });
}

/** The schema of an object that a reader gave. A copy of the object has none. */
export function schemaOfRow(row: object): RowSchema | undefined {
  return Reflect.get(row, SCHEMA);
}
