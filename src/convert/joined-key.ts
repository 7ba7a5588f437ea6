// GraphAr's tools name a vertex by one property, so a key of several columns is stored as one more column of text.

import {
  type Column,
  type DataType,
  type Field,
  getColumn,
  isNull,
  numberAt,
  type SourceBatch,
  selectColumns,
} from '../column/index.js';
import { GraphArError, quote } from '../errors.js';
import { type Rule, TEXT, TEXTS } from '../runtime/index.js';
import { textAt } from '../text/index.js';
import { textColumn } from './arrow/foreign.js';
import { castColumn } from './cast.js';
import { isScalar } from './objects/driver-values.js';

/** The column that holds a key, or the columns that make it together. */
export type KeyColumns = string | readonly string[];

const JOINER = '+';

export const KEY_COLUMNS: Rule<KeyColumns> = [
  'a string, or an array of one or more strings',
  (value) => TEXT[1](value) || (TEXTS[1](value) && (value as string[]).length > 0),
];

/** The name of the column that holds a key, such as `country+zip`. */
export function joinedName(columns: KeyColumns): string {
  if (typeof columns === 'string') return columns;
  const column = columns.length > 1 ? columns.find((name) => name.includes(JOINER)) : undefined;
  if (column === undefined) return columns.join(JOINER);
  const reason = `a column of a key of several cannot have ${quote(JOINER)} in its name; rename it`;
  throw new GraphArError('INVALID_ARGUMENT', reason, { column });
}

/** The names that `name` is joined from, if it is. */
export function joinedFrom(name: string): string[] | undefined {
  return name.includes(JOINER) ? name.split(JOINER) : undefined;
}

/** The columns that `name` is joined from, if all of them are among these. */
export function joinedFields<Named extends Pick<Field, 'name'>>(
  name: string,
  fields: readonly Named[],
): Named[] | undefined {
  const found = joinedFrom(name)?.map((part) => fields.find((field) => field.name === part));
  return found?.every((field) => field !== undefined) ? found : undefined;
}

/** Whether a caller's array holds the values of one key of several columns, rather than several keys. */
export function isOneJoinedKey(name: string, given: readonly unknown[]): boolean {
  const isPart = (value: unknown) => (typeof value === 'string' ? !value.startsWith('["') : isScalar(value));
  return given.length === joinedFrom(name)?.length && given.every(isPart);
}

export function keyLengthError(name: string, columns: number, values: number): GraphArError {
  const needs =
    columns === 1 ? 'one column, so it needs one value' : `${columns} columns, so it needs as many values`;
  return new GraphArError('INVALID_ARGUMENT', `the key has ${needs}, not ${values}`, { column: name });
}

/** Each key is a JSON array of its values' texts, so different values never give one key. A null makes it null. */
export function joinKeys(columns: readonly Column[]): Column {
  const [{ length }] = columns;
  const valid = columns.some((column) => column.valid)
    ? Uint8Array.from({ length }, (_, row) => Number(!columns.some((column) => isNull(column, row))))
    : undefined;
  return textColumn({ length, valid }, (row) => JSON.stringify(columns.map((column) => textAt(column, row))));
}

/**
 * The columns `names`, of which those in `joins` are made from their parts. A value that does not fit the type of
 * its part keeps its own text, so that the row is refused or set aside where any other bad value would be.
 */
export function withJoinedKeys(
  batch: SourceBatch,
  joins: Iterable<readonly [name: string, parts: readonly Field[]]>,
  names: readonly string[],
): SourceBatch {
  const columns = new Map(batch.columns);
  for (const [name, parts] of joins) {
    const keys = joinKeys(parts.map((part) => asTextOf(getColumn(batch, part.name), part.type)));
    const given = batch.columns.get(name);
    for (let row = 0; given && row < batch.length; row++) {
      if (isNull(given, row) || textAt(given, row) === textAt(keys, row)) continue;
      const reason = `differs from ${textAt(keys, row)}, the key that its columns make`;
      const place = { file: batch.file, row: numberAt(batch.rows, row), value: textAt(given, row) ?? '' };
      throw new GraphArError('INVALID_VALUE', reason, { ...place, column: name });
    }
    columns.set(name, keys);
  }
  return { ...batch, ...selectColumns({ length: batch.length, columns }, names) };
}

function asTextOf(column: Column, type: DataType): Column {
  const refused = new Set<number>();
  const cast = castColumn(column, type, (row) => refused.add(row));
  return refused.size === 0
    ? cast
    : textColumn(column, (row) => textAt(refused.has(row) ? column : cast, row) ?? '');
}
