import { type ByteSource, loadCodec, type OpenedFile } from '../../codec/index.js';
import {
  type Batch,
  batchOf,
  type Column,
  countRows,
  getColumn,
  type RowRange,
  sliceBatches,
} from '../../column/index.js';
import { castColumn, inColumn } from '../../convert/index.js';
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
  /** From an earlier opening of the file, for the rows that are to be read. */
  readonly outline?: unknown;
}

/** Describes a file of a chunk set. Without `names`, all of its columns are wanted. */
export function chunkFile(
  { fileType, fileFields, fields }: ChunkSet,
  place: Pick<ChunkFile, 'file' | 'source' | 'rows' | 'paddedRows'>,
  names?: readonly string[],
): ChunkFile {
  const stored = fileFields.slice(-fields.length);
  const all = fields.map((field, at) => [stored[at].name, field] as const);
  const wanted = all.filter(([, { name }]) => names?.includes(name) ?? true);
  return { fileType, fileFields, ...place, wanted };
}

/** Opens the file. If it states a row count, that must agree with the archive's counts. */
export async function openChunkFile(chunk: ChunkFile): Promise<OpenedFile> {
  try {
    const table = await (await loadCodec(chunk.fileType)).open(chunk.source, chunk.fileFields, chunk.outline);
    if (table.segments && !chunk.outline) checkRowCount(chunk, table.segments.at(-1)?.end ?? 0);
    return table;
  } catch (error) {
    throw locate(error, { file: chunk.file });
  }
}

/** The wanted columns in the YAML's types. A file with other rows than the counts say is an error. */
export async function decodeChunk(chunk: ChunkFile, range?: RowRange): Promise<Batch[]> {
  return readChunkFile(await openChunkFile(chunk), chunk, range);
}

/** Reads the wanted columns of an open file, in the YAML's types. */
export async function readChunkFile(table: OpenedFile, chunk: ChunkFile, range?: RowRange): Promise<Batch[]> {
  // Such text is parsed whole in any case, and only then can its rows be counted.
  if (range && !table.segments) return sliceBatches(await readChunkFile(table, chunk), range);
  try {
    const names = chunk.wanted.map(([stored]) => stored);
    const batches = await table.read(names, range);
    checkRowCount(range ? { rows: range.end - range.start } : chunk, countRows(batches));
    return conform(batches, chunk, range?.start ?? 0);
  } catch (error) {
    throw locate(error, { file: chunk.file });
  }
}

function checkRowCount({ rows, paddedRows }: Pick<ChunkFile, 'rows' | 'paddedRows'>, found: number): void {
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
  return inColumn(stored, start, () => {
    const cast = field.untyped && column.kind === 'list' ? column : castColumn(column, field.type);
    // A null id would read as vertex 0.
    const nullRow = stored.startsWith('_graphAr') ? (cast.valid?.indexOf(0) ?? -1) : -1;
    if (nullRow >= 0) throw new GraphArError('CORRUPT', 'an id or offset is null', { row: nullRow });
    return cast;
  });
}
