import type { RecordBatch, Table } from 'apache-arrow';
import type { SourceBatch } from '../../column/index.js';
import { findColumn } from '../../column/index.js';
import { GraphArError, locate, quote } from '../../errors.js';
import { closest, suggest, unlessAborted } from '../../runtime/index.js';
import {
  type DuckDbResultReader,
  isDuckDbResultReader,
  isPostgresResult,
  type PostgresResult,
  typesOfResult,
} from '../objects/driver-values.js';
import { openRecordBatches } from './batch-input.js';
import {
  type InputField,
  type InputRows,
  type Items,
  isRecordBatch,
  type TableInputOptions,
} from './input.js';
import { openObjects } from './object-input.js';

/** Rows to write: an Arrow table or record batch, a result of `pg` or DuckDB, or any iterable of record batches, of plain objects or of arrays of those. */
export type TableInput =
  | Table
  | RecordBatch
  | Iterable<RecordBatch>
  | AsyncIterable<RecordBatch>
  | Iterable<object>
  | AsyncIterable<object>
  | PostgresResult
  | DuckDbResultReader;

export interface OpenedInput extends Pick<InputRows, 'origins' | 'schema' | 'firstRows'> {
  /** The rows can be read only once. */
  readonly isStream: boolean;
  /** Empty when the input has neither rows nor a schema. */
  readonly fields: InputField[];
  /** The rows, with the named columns alone. A column may need a cast to its field's type. */
  pieces(names?: readonly string[]): AsyncIterable<SourceBatch>;
  /** Ends a stream whose pieces will not be asked for. */
  close(): Promise<void>;
}

/** Inputs that yield their rows once, and would look empty the second time. */
const spent = new WeakSet<object>();

export async function openInput(input: TableInput, options: TableInputOptions = {}): Promise<OpenedInput> {
  const { signal } = options;
  const place = { file: options.file };
  let items: Items | undefined;
  try {
    const opened = await openItems(input, signal);
    items = opened;
    const rows = await unlessAborted(openRows(opened, options), signal);
    checkStatedNames(rows.fields, opened, options);
    let begun = false;
    return {
      fields: rows.fields,
      origins: rows.origins,
      schema: rows.schema,
      firstRows: rows.firstRows,
      isStream: !opened.all,
      close: opened.close,
      async *pieces(names = rows.fields.map(({ name }) => name)) {
        try {
          if (begun && !opened.all) throw spentError();
          begun = true;
          if (rows.fields.length > 0) for (const name of names) findColumn(rows.fields, name);
          const pieces = rows.pieces(names)[Symbol.asyncIterator]();
          for (;;) {
            const step = await unlessAborted(pieces.next(), signal);
            if (step.done) return;
            yield { ...step.value, ...place };
          }
        } catch (error) {
          throw locate(error, place, 'IO');
        } finally {
          await opened.close();
        }
      },
    };
  } catch (error) {
    await items?.close();
    throw locate(error, place, 'IO');
  }
}

async function openRows(items: Items, options: TableInputOptions): Promise<InputRows> {
  const { value } = items.first;
  return isRecordBatch(value) ? openRecordBatches(value, items, options) : openObjects(items, options);
}

/** A stated column may be missing from the first rows of a stream, unless its name looks like a mistake. */
function checkStatedNames(fields: readonly InputField[], items: Items, { types }: TableInputOptions): void {
  const names = fields.filter(({ absent }) => !absent).map(({ name }) => name);
  for (const name of names.length > 0 ? (types?.keys() ?? []) : []) {
    const mayComeLater = !items.all && fields.some((field) => field.name === name) && !closest(name, names);
    if (names.includes(name) || mayComeLater) continue;
    const reason = `there is no column ${quote(name)} for the option "types"; ${suggest(name, names)}`;
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }
}

async function openItems(input: TableInput, signal: AbortSignal | undefined): Promise<Items> {
  const types = typesOfResult(input);
  if (isDuckDbResultReader(input)) {
    // The caller may have read only the first rows.
    await unlessAborted(input.readAll(), signal);
    return { ...(await openItems(input.getRowObjects(), signal)), types };
  }
  const all = typeof input === 'object' && input ? itemsInMemory(input) : undefined;
  if (all) return { all, types, first: all.values().next(), rest: () => restOf(all), close: async () => {} };

  if (typeof input !== 'object' || !input || !(Symbol.iterator in input || Symbol.asyncIterator in input)) {
    const reason = 'expected an Arrow table, or an iterable of record batches or of plain objects';
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }
  if (spent.has(input)) throw spentError();
  const iterator = iteratorOf(input);
  const isStream = ['pipe', 'getReader', 'yieldRowObjects'].some((method) => method in input);
  if ((iterator as object) === input || isStream) spent.add(input);
  let closed = false;
  const close = async () => {
    if (closed) return;
    closed = true;
    // An idle iterator answers `return` only after its next item. An abort does not wait for that answer.
    await unlessAborted(iterator.return?.(), signal).catch((error) => {
      if (!signal?.aborted) throw error;
      if ('pipe' in input && 'destroy' in input) (input as { destroy(): void }).destroy();
    });
  };
  try {
    return { types, first: await unlessAborted(iterator.next(), signal), rest: () => iterator, close };
  } catch (error) {
    if (signal?.aborted) await close();
    throw error;
  }
}

function iteratorOf(
  input: Iterable<unknown> | AsyncIterable<unknown>,
): Iterator<unknown> | AsyncIterator<unknown> {
  // A result of DuckDB iterates over chunks of vectors, and has this for its rows.
  if ('yieldRowObjects' in input)
    return (input as { yieldRowObjects(): AsyncIterator<unknown> }).yieldRowObjects();
  if (!('getReader' in input))
    return Symbol.asyncIterator in input ? input[Symbol.asyncIterator]() : input[Symbol.iterator]();
  // A web stream's reader can cancel it during a read, which its iterator cannot.
  const reader = (input as unknown as ReadableStream<unknown>).getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    async return() {
      // Cancelling a stream that has failed repeats the error that reading it gave.
      await reader.cancel().catch(() => {});
      reader.releaseLock();
      return { done: true, value: undefined };
    },
  };
}

function itemsInMemory(input: object): readonly unknown[] | undefined {
  if (Array.isArray(input)) return input;
  if (input instanceof Set) return [...input];
  if (isRecordBatch(input)) return [input];
  if (isPostgresResult(input)) return input.rows;
  if (!('batches' in input && 'schema' in input)) return undefined;
  const { batches, schema } = input as Table;
  return batches.length > 0 ? batches : [{ schema, numRows: 0, data: { children: [] } }];
}

function restOf(all: readonly unknown[]): Iterator<unknown> {
  const iterator = all.values();
  iterator.next();
  return iterator;
}

function spentError(): GraphArError {
  const reason = 'an iterator gives its rows only once; pass a fresh one, an array or an Arrow table';
  return new GraphArError('INVALID_ARGUMENT', reason);
}
