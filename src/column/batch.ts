import { type ErrorCode, type ErrorPlace, GraphArError, quote } from '../errors.js';
import { type Column, columnBytes, type Int32Column, type Int64Column, nullColumn } from './column.js';
import { concatColumns, sliceColumn, takeColumn } from './select.js';
import type { Field } from './types.js';

/** Named columns of one length, in order: the unit that moves between readers, codecs and writers. */
export interface Batch {
  readonly length: number;
  readonly columns: ReadonlyMap<string, Column>;
}

/** Rows `start` up to, but not including, `end`. */
export interface RowRange {
  readonly start: number;
  readonly end: number;
}

/** A row that was left out of a write, and why. */
export interface BadRow extends ErrorPlace {
  readonly code: ErrorCode;
  readonly reason: string;
  /** The row's cells as text, in column order. */
  readonly cells: readonly (string | null)[];
}

/** Input rows that know where they came from, so that a later fault can name its file and line. */
export interface SourceBatch extends Batch {
  readonly file?: string;
  /** The line of each row in a text file; a single number is the first of consecutive lines. */
  readonly lines?: number | Float64Array;
  /** The same for row numbers, in a file without lines. */
  readonly rows?: number | Float64Array;
  /** Rows that could not be decoded, and are not in the batch. */
  readonly badRows?: readonly BadRow[];
  /** For each column whose keys were looked up beforehand, the id that each row names, or -1. */
  readonly foundIds?: readonly Int32Array[];
}

/** The line or row number of one row of a `SourceBatch`. */
export function numberAt(numbers: SourceBatch['lines'], row: number): number | undefined {
  return typeof numbers === 'number' ? numbers + row : numbers?.[row];
}

/** These rows of `batch`, each still with the line or row number that it has in the input. */
export function takeSourceRows(batch: SourceBatch, kept: Int32Array): SourceBatch {
  const renumber = (numbers: SourceBatch['lines']) =>
    numbers === undefined ? undefined : new Float64Array(kept).map((row) => numberAt(numbers, row) as number);
  return {
    ...takeBatch(batch, kept),
    file: batch.file,
    lines: renumber(batch.lines),
    rows: renumber(batch.rows),
  };
}

export function batchOf(length: number, columns: Iterable<readonly [string, Column]>): Batch {
  return { length, columns: new Map(columns) };
}

export function nullBatch(fields: readonly Field[], length: number): Batch {
  return batchOf(
    length,
    fields.map(({ name, type }) => [name, nullColumn(type, length)]),
  );
}

export function getColumn({ columns }: Batch, name: string): Column {
  return columns.get(name) ?? noSuchColumn(name, [...columns.keys()]);
}

/** The only one of a file's or a table's columns that has this name. */
export function findColumn<Named extends { name: string }>(columns: readonly Named[], name: string): Named {
  const [found, namesake] = columns.filter((column) => column.name === name);
  if (namesake) throw new GraphArError('SCHEMA_MISMATCH', 'two columns have this name', { column: name });
  const present = columns.map((column) => column.name);
  return found ?? noSuchColumn(name, present);
}

/** The values of a column that is known to be int32, such as one of ids. */
export function getInt32s(batch: Batch, name: string): Int32Array {
  return (getColumn(batch, name) as Int32Column).values;
}

export function getInt64s(batch: Batch, name: string): BigInt64Array {
  return (getColumn(batch, name) as Int64Column).values;
}

export function selectColumns(batch: Batch, names: readonly string[]): Batch {
  return batchOf(
    batch.length,
    names.map((name) => [name, getColumn(batch, name)]),
  );
}

/** Batches of one length, side by side. */
export function zipBatches(batches: readonly Batch[]): Batch {
  return batchOf(
    batches[0].length,
    batches.flatMap((batch) => [...batch.columns]),
  );
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  return mapColumns(batch, end - start, (column) => sliceColumn(column, start, end));
}

/** The rows in `range` of the batches, counted end to end. Nothing is copied. */
export function sliceBatches(batches: readonly Batch[], range: RowRange): Batch[] {
  let first = 0;
  return batches.flatMap((batch) => {
    const [start, end] = [Math.max(0, range.start - first), Math.min(batch.length, range.end - first)];
    first += batch.length;
    return start < end ? [sliceBatch(batch, start, end)] : [];
  });
}

/** Puts lists of batches of the same rows side by side, cut wherever one of them is. Nothing is copied. */
export function zipAligned(lists: readonly (readonly Batch[])[]): Batch[] {
  const cursors = lists.map((list) => ({ batches: list.filter(({ length }) => length > 0), at: 0, row: 0 }));
  const zipped: Batch[] = [];
  while (cursors[0].at < cursors[0].batches.length) {
    const length = Math.min(...cursors.map(({ batches, at, row }) => batches[at].length - row));
    zipped.push(
      zipBatches(cursors.map(({ batches, at, row }) => sliceBatch(batches[at], row, row + length))),
    );
    for (const cursor of cursors) {
      cursor.row += length;
      if (cursor.row === cursor.batches[cursor.at].length) [cursor.at, cursor.row] = [cursor.at + 1, 0];
    }
  }
  return zipped;
}

export function takeBatch(batch: Batch, rows: Int32Array): Batch {
  return mapColumns(batch, rows.length, (column) => takeColumn(column, rows));
}

/** One or more batches with the same columns, end to end, in memory of their own. */
export function concatBatches(batches: readonly Batch[]): Batch {
  return mapColumns(batches[0], countRows(batches), (_, name) =>
    concatColumns(batches.map((batch) => getColumn(batch, name))),
  );
}

export function countRows(batches: readonly Batch[]): number {
  return batches.reduce((sum, batch) => sum + batch.length, 0);
}

export function batchBytes(batch: Batch): number {
  let bytes = 0;
  for (const column of batch.columns.values()) bytes += columnBytes(column);
  return bytes;
}

/** The same rows in batches of exactly `size`, except the last, so that output need not depend on batching. */
export function* rebatch(batches: Iterable<Batch>, size: number): Generator<Batch> {
  const cutter = new Cutter(size);
  const join = (slices: Batch[]) => (slices.length === 1 ? slices[0] : concatBatches(slices));
  for (const batch of batches) for (const slices of cutter.push(batch)) yield join(slices);
  for (const slices of cutter.flush()) yield join(slices);
}

/** Cuts a stream of batches into groups of exactly `size` rows, without copying them. */
export class Cutter {
  #slices: Batch[] = [];
  #rows = 0;

  constructor(private readonly size: number) {}

  /** Yields each group that `batch` completes. */
  *push(batch: Batch): Generator<Batch[]> {
    for (let start = 0; start < batch.length; ) {
      const end = Math.min(batch.length, start + this.size - this.#rows);
      this.#slices.push(sliceBatch(batch, start, end));
      this.#rows += end - start;
      start = end;
      if (this.#rows === this.size) yield* this.flush();
    }
  }

  /** Yields the unfinished group, if there is one. */
  *flush(): Generator<Batch[]> {
    const slices = this.#slices;
    this.#slices = [];
    this.#rows = 0;
    if (slices.length > 0) yield slices;
  }
}

export function mapColumns(
  batch: Batch,
  length: number,
  map: (column: Column, name: string) => Column,
): Batch {
  const columns = new Map<string, Column>();
  for (const [name, column] of batch.columns) columns.set(name, map(column, name));
  return { length, columns };
}

function noSuchColumn(column: string, present: readonly string[]): never {
  const reason = `no such column; there are ${present.map(quote).join(', ') || 'none'}`;
  throw new GraphArError('SCHEMA_MISMATCH', reason, { column });
}
