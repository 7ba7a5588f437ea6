import { type Batch, getColumn, type SourceBatch, sliceBatch, type TableSource } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import { force } from '../../runtime/index.js';
import { textAt } from '../../text/index.js';
import type { SourceMapping } from '../plan/plan.js';
import { sourceName } from '../sources/names.js';
import { cellPlace } from './classify.js';
import { readColumns } from './read-columns.js';

/** Joins sources of equal length by position. A column that several have, such as a key, must agree row by row. */
export function sideBySide(mappings: readonly SourceMapping[]): TableSource {
  const tables = mappings.map(({ source, columns }) => readColumns(source, columns));
  const files = mappings.map(({ source }) => sourceName(source));
  async function* pieces(): AsyncGenerator<SourceBatch> {
    const streams = tables.map(wholeBatches);
    const heads: (SourceBatch | undefined)[] = [];
    try {
      for (let done = 0; ; ) {
        for (const [at, stream] of streams.entries()) heads[at] ??= (await stream.next()).value;
        const batches = heads.filter((head) => head !== undefined);
        if (batches.length === 0) return;
        if (batches.length < heads.length) {
          const reason = `it ends after ${done} rows, but ${batches[0].file}, which is read beside it, goes on`;
          throw new GraphArError('SCHEMA_MISMATCH', reason, { file: files[heads.indexOf(undefined)] });
        }
        const length = Math.min(...batches.map((batch) => batch.length));
        yield joinColumns(batches.map((batch) => sliceRows(batch, 0, length)));
        for (const [at, batch] of batches.entries())
          heads[at] = batch.length > length ? sliceRows(batch, length, batch.length) : undefined;
        done += length;
      }
    } finally {
      for (const stream of streams) await stream.return(undefined);
    }
  }
  return { pieces, rows: tables[0].rows, fraction: () => tables[0].fraction?.() };
}

/** Fails on a bad row, because leaving it out of one source would shift the rest against the other sources. */
async function* wholeBatches(table: TableSource): AsyncGenerator<SourceBatch, undefined> {
  for await (const piece of table.pieces()) {
    const batch = await force(piece);
    const [bad] = batch.badRows ?? [];
    if (bad) throw new GraphArError(bad.code, bad.reason, bad);
    if (batch.length > 0) yield batch;
  }
}

function sliceRows(batch: SourceBatch, start: number, end: number): SourceBatch {
  const shift = (numbers: SourceBatch['lines']) =>
    typeof numbers === 'number' ? numbers + start : numbers?.subarray(start, end);
  const { file, lines, rows } = batch;
  return { ...sliceBatch(batch, start, end), file, lines: shift(lines), rows: shift(rows) };
}

function joinColumns([first, ...others]: readonly SourceBatch[]): SourceBatch {
  const columns = new Map(first.columns);
  for (const other of others) {
    for (const [name, column] of other.columns) {
      if (columns.has(name)) checkSame({ length: first.length, columns }, other, name);
      else columns.set(name, column);
    }
  }
  return { ...first, columns };
}

function checkSame(earlier: Batch, other: SourceBatch, column: string): void {
  const [expected, found] = [getColumn(earlier, column), getColumn(other, column)];
  for (let row = 0; row < other.length; row++) {
    const wanted = textAt(expected, row);
    if (wanted === textAt(found, row)) continue;
    const reason = `sources with different columns are joined by position, but an earlier one has ${quote(wanted ?? '')} here`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, cellPlace(other, row, column));
  }
}
