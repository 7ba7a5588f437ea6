import type { ByteSource, TableFile } from '../../codec/index.js';
import { loadCodec } from '../../codec/index.js';
import type { Column } from '../../column/index.js';
import {
  type Batch,
  batchOf,
  countRows,
  getColumn,
  type RowRange,
  sliceBatch,
  zipBatches,
} from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { GraphArError, locate } from '../../errors.js';
import type { ChunkSet, PropertyField } from '../../info/index.js';

/** One chunk file and what is wanted of it, as plain data, so that any thread can decode it. */
export interface ChunkFile extends Pick<ChunkSet, 'fileType' | 'fileFields'> {
  /** Its location, for messages. */
  readonly file: string;
  readonly source: ByteSource;
  /** The columns to read: each one's name in the file, and the field that it becomes. */
  readonly wanted: readonly (readonly [stored: string, field: PropertyField])[];
  /** The rows that the archive's counts give it, if they do. */
  readonly rows?: number;
  /** The rows that it has instead if it is padded, as an offset chunk may be. */
  readonly paddedRows?: number;
}

/** By default all of the chunk set's columns are wanted. */
export function chunkFile(
  { fileType, fileFields, fields }: ChunkSet,
  place: Pick<ChunkFile, 'file' | 'source' | 'rows' | 'paddedRows'>,
  names?: readonly string[],
): ChunkFile {
  const stored = fileFields.slice(-fields.length);
  const all = fields.map((field, at) => [stored[at].name, field] as const);
  return {
    fileType,
    fileFields,
    ...place,
    wanted: all.filter(([, { name }]) => names?.includes(name) ?? true),
  };
}

/** Opens the file, and holds its row count, if it states one, against the archive's. */
export async function openTable(chunk: ChunkFile): Promise<TableFile> {
  try {
    const table = await (await loadCodec(chunk.fileType)).open(chunk.source, chunk.fileFields);
    if (table.segments) checkRows(chunk, table.segments.at(-1)?.end ?? 0);
    return table;
  } catch (error) {
    throw locate(error, { file: chunk.file });
  }
}

/** Opens the file for the length of `use`, and names it in any error. */
export async function withChunk<Result>(
  chunk: ChunkFile,
  use: (table: TableFile) => Promise<Result>,
): Promise<Result> {
  const table = await openTable(chunk);
  try {
    return await use(table);
  } catch (error) {
    throw locate(error, { file: chunk.file });
  } finally {
    table.close();
  }
}

/** The wanted columns in the YAML's types. A file with other rows than the counts say is an error. */
export function decodeChunk(chunk: ChunkFile, range?: RowRange): Promise<Batch[]> {
  return withChunk(chunk, (table) => readTable(table, chunk, range));
}

/** The same, of a file that is open. */
export async function readTable(table: TableFile, chunk: ChunkFile, range?: RowRange): Promise<Batch[]> {
  try {
    const batches = await table.read(
      chunk.wanted.map(([stored]) => stored),
      range,
    );
    checkRows(range ? { rows: range.end - range.start } : chunk, countRows(batches));
    return conform(batches, chunk, range?.start ?? 0);
  } catch (error) {
    throw locate(error, { file: chunk.file });
  }
}

/** The part of `range` that the batches, end to end, cover; nothing is copied. */
export function sliceBatches(batches: readonly Batch[], range: RowRange): Batch[] {
  let first = 0;
  return batches.flatMap((batch) => {
    const [start, end] = [Math.max(0, range.start - first), Math.min(batch.length, range.end - first)];
    first += batch.length;
    return start < end ? [sliceBatch(batch, start, end)] : [];
  });
}

/** Row-aligned lists of batches, side by side, cut wherever any of them is; nothing is copied. */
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

function checkRows({ rows, paddedRows }: Pick<ChunkFile, 'rows' | 'paddedRows'>, found: number): void {
  if (rows === undefined || found === rows || found === paddedRows) return;
  throw new GraphArError('CORRUPT', `the chunk has ${found} rows, but the archive's counts give it ${rows}`);
}

function conform(batches: readonly Batch[], { wanted }: ChunkFile, firstRow: number): Batch[] {
  let start = firstRow;
  return batches.map((batch) => {
    const columns = wanted.map(
      ([stored, field]) => [field.name, conformColumn(batch, stored, field, start)] as const,
    );
    start += batch.length;
    return batchOf(batch.length, columns);
  });
}

function conformColumn(batch: Batch, stored: string, field: PropertyField, start: number): Column {
  const column = getColumn(batch, stored);
  try {
    const cast = field.untyped && column.kind === 'list' ? column : castColumn(column, field.type);
    // A null id would read as vertex 0.
    const nullRow = stored.startsWith('_graphAr') ? (cast.valid?.indexOf(0) ?? -1) : -1;
    if (nullRow >= 0) throw new GraphArError('CORRUPT', 'an id or offset is null', { row: nullRow });
    return cast;
  } catch (error) {
    const { code, reason, row, value } = locate(error, {});
    throw new GraphArError(code, reason, {
      row: row === undefined ? undefined : start + row,
      column: stored,
      value,
    });
  }
}
