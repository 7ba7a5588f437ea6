// Cuts one table into files, and writes each file a segment at a time.
import { fromRow, SegmentCutter } from '../codec/index.js';
import {
  type Batch,
  batchBytes,
  type Column,
  countRows,
  firstWhere,
  PIECE_ROWS,
  sliceBatch,
} from '../column/index.js';
import { GraphArError } from '../errors.js';
import type { OutputTable } from '../formats/index.js';
import { buffersOf } from '../runtime/index.js';
import type { FileWriter, WriteJob } from '../writer/index.js';

/** Rows that take about this much memory make one file. */
export const FILE_BYTES = 64 * 2 ** 20;

/** A segment's rows, the worker's copy of them and their text, which is larger, are in memory at once. */
export const ENCODING_COPIES = 4;

/**
 * Gives the paths of the files. A table without rows still gets one. `pathOf` names the nth of several files, and
 * `onlyPath` the file of a table that has no other.
 */
export async function writeTable(
  job: WriteJob,
  table: OutputTable,
  { onlyPath, pathOf }: { onlyPath: string; pathOf(index: number): string },
  maxRows?: number,
): Promise<string[]> {
  const { subject, count } = table;
  // Without `maxRows`, only the end of the first file shows whether it is the only one.
  const paths = [maxRows !== undefined && count > maxRows ? pathOf(0) : onlyPath];
  let file = await TableFile.open(job, table, paths[0], 0);
  let done = 0;
  for await (const batch of table.rows()) {
    for (let start = 0; start < batch.length; ) {
      if (maxRows === undefined ? file.bytes >= FILE_BYTES : file.rows === maxRows) {
        await file.end();
        paths.push(pathOf(paths.length));
        file = await TableFile.open(job, table, paths[paths.length - 1], done);
      }
      const isFull = (end: number) =>
        maxRows === undefined
          ? file.bytes + contentBytes(batch, start, end) >= FILE_BYTES
          : file.rows + end - start >= maxRows;
      const end = firstWhere(start + 1, batch.length, isFull);
      const isSegment = table.hasOwnBatches && end - start === batch.length && batch.length >= PIECE_ROWS / 2;
      await file.push(sliceBatch(batch, start, end), isSegment);
      done += end - start;
      start = end;
    }
    job.context.report({ stage: 'export', subject, rows: done, fraction: done / count });
  }
  await file.end();
  if (paths.length === 1 || paths[0] !== onlyPath) return paths;
  await job.flush();
  await job.stage.rename(onlyPath, pathOf(0));
  return paths.with(0, pathOf(0));
}

class TableFile {
  rows = 0;
  bytes = 0;
  readonly #cutter = new SegmentCutter();
  readonly #descriptions: unknown[] = [];
  #encodedRows = 0;

  private constructor(
    private readonly table: OutputTable,
    private readonly writer: FileWriter | undefined,
    private readonly firstRow: number,
  ) {}

  /** `firstRow` is the table's row that the file starts at. */
  static async open(job: WriteJob, table: OutputTable, path: string, firstRow: number): Promise<TableFile> {
    const writer = job.openFile(path);
    if (table.header) await writer?.write(0, table.header);
    return new TableFile(table, writer, firstRow);
  }

  /** A batch that makes a segment by itself goes to its task without a copy. */
  async push(batch: Batch, isSegment = false): Promise<void> {
    this.rows += batch.length;
    this.bytes += contentBytes(batch, 0, batch.length);
    for (const batches of isSegment ? this.#cutter.flush() : this.#cutter.push(batch))
      await this.#putSegment(batches);
    if (isSegment) await this.#putSegment([batch], buffersOf(batch));
  }

  async end(): Promise<void> {
    for (const batches of this.#cutter.flush()) await this.#putSegment(batches);
    await this.writer?.end(async () => (await this.table.footer?.(this.#descriptions)) ?? new Uint8Array(0));
  }

  async #putSegment(batches: readonly Batch[], owned: ArrayBufferLike[] = []): Promise<void> {
    const [place, before] = [this.#descriptions.push(undefined) - 1, this.#encodedRows];
    this.#encodedRows += countRows(batches);
    const bytes = batches.reduce((sum, batch) => sum + batchBytes(batch), 0);
    // The array is emptied, so that the rows can be collected while a worker encodes its copy of them.
    const held = [{ batches, firstRow: this.firstRow + before, bytes }];
    await this.writer?.write(ENCODING_COPIES * bytes, async () => {
      const encoding = this.table.encodeSegment(held.splice(0)[0], owned.splice(0));
      // A fault that names the table has the table's row already.
      const segment = await encoding.catch((error) =>
        error instanceof GraphArError && error.file !== undefined ? encoding : fromRow(before, encoding),
      );
      this.#descriptions[place] = segment.description;
      return segment.bytes;
    });
  }
}

/** The size of some rows in memory. It depends on their values alone, so the files do not depend on the batches. */
function contentBytes({ columns }: Batch, start: number, end: number): number {
  return [...columns.values()].reduce((sum, column) => sum + sliceBytes(column, start, end), 0);
}

function sliceBytes(column: Column, start: number, end: number): number {
  if ('values' in column) return (end - start) * column.values.BYTES_PER_ELEMENT;
  const [first, last] = [column.offsets[start], column.offsets[end]];
  const content = column.kind === 'list' ? sliceBytes(column.items, first, last) : last - first;
  return (end - start) * column.offsets.BYTES_PER_ELEMENT + content;
}
