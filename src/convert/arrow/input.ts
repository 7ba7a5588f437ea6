// What the readers of record batches and of plain objects share.
import type { RecordBatch } from 'apache-arrow';
import type { Field, SourceBatch } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';

export interface InputOptions {
  /** What errors call the input. */
  readonly file?: string;
  /** The types of these columns of plain objects, by their names after `renameFirst`. */
  readonly fields?: readonly Field[];
  /** New names for the leading columns. */
  readonly renameFirst?: readonly string[];
  /** Ends any wait for a stream's rows. */
  readonly signal?: AbortSignal;
}

/** The items of an input, of which the first has been taken to see what they are. */
export interface Items {
  /** Present when the input lies in memory, and can be read again. */
  readonly all?: readonly unknown[];
  readonly first: IteratorResult<unknown>;
  rest(): Iterator<unknown> | AsyncIterator<unknown>;
  close(): Promise<void>;
}

export interface InputField extends Field {
  /** Its type was stated, but no object (of a stream, none so far) has the key. */
  readonly absent?: true;
}

export interface InputRows {
  readonly fields: InputField[];
  pieces(names: readonly string[]): AsyncIterable<SourceBatch>;
}

export function isRecordBatch(item: unknown): item is RecordBatch {
  const { schema, data } = (item ?? {}) as Partial<RecordBatch>;
  return Array.isArray(schema?.fields) && Array.isArray(data?.children);
}

export function renameColumns(names: readonly string[], { renameFirst = [] }: InputOptions): string[] {
  if (names.length < renameFirst.length) {
    const reason = `needs at least ${renameFirst.length} columns, but has ${names.length}`;
    throw new GraphArError('SCHEMA_MISMATCH', reason);
  }
  const renamed = names.map((name, i) => renameFirst[i] ?? name);
  const column = renamed.find((name, i) => renamed.indexOf(name) !== i);
  if (column === undefined) return renamed;
  throw new GraphArError('SCHEMA_MISMATCH', 'two columns have this name', { column });
}

export function checkNames(names: readonly string[], fields: readonly Field[]): void {
  const present = fields.map(({ name }) => name);
  const column = names.find((name) => !present.includes(name));
  if (column === undefined || fields.length === 0) return;
  const reason = `no such column; there are ${present.map(quote).join(', ')}`;
  throw new GraphArError('SCHEMA_MISMATCH', reason, { column });
}
