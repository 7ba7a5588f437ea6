// This is what the readers of record batches and of plain objects have in common.

import type { RecordBatch } from 'apache-arrow';
import type { Batch, Field, SourceBatch } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import type { ColumnType } from '../objects/column-type.js';
import type { RowSchema } from '../objects/plain-values.js';
import type { Origin } from './origin.js';

export interface TableInputOptions {
  /** What errors call the input. */
  readonly file?: string;
  /** The types of these columns of plain objects, by their names after `renameFirst`. */
  readonly fields?: readonly Field[];
  /** The types that the caller states, of plain objects and of Arrow data. They come before `fields`. */
  readonly types?: ReadonlyMap<string, ColumnType>;
  /** Refuses an object that lacks one of `fields` which other objects have, rather than take it for null. */
  readonly refusesGaps?: boolean;
  /** New names for the leading columns. */
  readonly renameFirst?: readonly string[];
  /** Ends any wait for a stream's rows. */
  readonly signal?: AbortSignal;
}

/** The batches or objects of an input. The first has been taken already, to see which of the two they are. */
export interface Items {
  /** Present when the input lies in memory, and can be read again. */
  readonly all?: readonly unknown[];
  /** The types that a database gave with the rows. */
  readonly types?: ReadonlyMap<string, ColumnType | undefined>;
  readonly first: IteratorResult<unknown>;
  rest(): Iterator<unknown> | AsyncIterator<unknown>;
  close(): Promise<void>;
}

export interface InputField extends Field {
  /** The column's type was stated, but no object that has been read so far has this key. */
  readonly absent?: true;
}

export interface InputRows {
  readonly fields: InputField[];
  /** By column name. */
  readonly origins: ReadonlyMap<string, Origin>;
  /** Present if one of our readers made the first of the objects. */
  readonly schema?: RowSchema;
  pieces(names: readonly string[]): AsyncIterable<SourceBatch>;
  /** The rows of a stream that were taken to open it. `pieces` gives them again. */
  firstRows(names: readonly string[]): Iterable<Batch>;
}

export function isRecordBatch(item: unknown): item is RecordBatch {
  const { schema, data } = (item ?? {}) as Partial<RecordBatch>;
  return Array.isArray(schema?.fields) && Array.isArray(data?.children);
}

export function renameColumns(names: readonly string[], { renameFirst = [] }: TableInputOptions): string[] {
  if (names.length < renameFirst.length) {
    const reason = `needs at least ${renameFirst.length} columns, but has ${names.length}`;
    throw new GraphArError('SCHEMA_MISMATCH', reason);
  }
  const renamed = names.map((name, i) => renameFirst[i] ?? name);
  const column = renamed.find((name, i) => renamed.indexOf(name) !== i);
  if (column === undefined) return renamed;
  throw new GraphArError('SCHEMA_MISMATCH', 'two columns have this name', { column });
}
