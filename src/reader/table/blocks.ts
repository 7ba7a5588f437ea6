// Random access to a column: its blocks are decoded when first needed, and kept in the archive's cache.

import type { Snapshot } from '../../archive/index.js';
import {
  type Column,
  columnBytes,
  concatColumns,
  getColumn,
  type Int64Column,
  int32Column,
  PIECE_ROWS,
  type RowRange,
  words,
} from '../../column/index.js';
import { GraphArError, throwIfAborted } from '../../errors.js';
import { DST_INDEX, SRC_INDEX } from '../../info/index.js';
import { mapAll } from '../../runtime/index.js';
import { sliceBatches } from './decode-chunk.js';
import type { OpenChunk } from './open-chunk.js';

const RUNS_IN_FLIGHT = { count: 4 };

/**
 * Calls `visit` with each of the `wanted` blocks, which are in rising order, as it becomes available. Blocks
 * that follow one another are fetched in one request. The ids of an edge's ends come as int32.
 */
export async function visitBlocks(
  { files, chunk, name, signal }: { files: Snapshot; chunk: OpenChunk; name: string; signal?: AbortSignal },
  wanted: Iterable<number>,
  visit: (column: Column, block: number) => void,
): Promise<void> {
  const starts = await chunk.blocks(name);
  const { path } = chunk.place;
  const keyOf = (block: number) => `block ${block} ${name.length} ${name} ${path}`;
  const runs: number[][] = [];
  for (const block of wanted) {
    const cached = files.cache.find<Column>(keyOf(block));
    const run = runs.at(-1);
    if (cached) visit(await cached, block);
    else if (run?.at(-1) === block - 1 && starts[block + 1] - starts[run[0]] <= PIECE_ROWS) run.push(block);
    else runs.push([block]);
  }

  async function visitRun(run: number[]): Promise<void> {
    throwIfAborted(signal);
    const first = starts[run[0]];
    let reading: ReturnType<OpenChunk['read']> | undefined;
    const load = async (rows: RowRange) => {
      reading ??= chunk.read([name], { start: first, end: starts[run[0] + run.length] });
      const parts = sliceBatches(await reading, { start: rows.start - first, end: rows.end - first }).map(
        (batch) => getColumn(batch, name),
      );
      if (name !== SRC_INDEX && name !== DST_INDEX)
        return run.length === 1 && parts.length === 1 ? parts[0] : concatColumns(parts);
      return narrowIds(parts as Int64Column[], rows, { file: files.display(path), column: name });
    };
    const columns = run.map((block) =>
      files.cache.get(
        keyOf(block),
        () => load({ start: starts[block], end: starts[block + 1] }),
        columnBytes,
      ),
    );
    for (const [at, column] of (await Promise.all(columns)).entries()) visit(column, run[at]);
  }
  if (runs.length > 0) await mapAll(runs, visitRun, RUNS_IN_FLIGHT);
}

/** Halves what ids take of the cache. */
function narrowIds(parts: Int64Column[], rows: RowRange, place: { file: string; column: string }): Column {
  const ids = new Int32Array(rows.end - rows.start);
  let at = 0;
  for (const { values } of parts) {
    const row = copyLowWords(words(values), ids.subarray(at, at + values.length));
    if (row >= 0) {
      const where = { ...place, row: rows.start + at + row, value: String(values[row]) };
      throw values[row] < 0n
        ? new GraphArError('CORRUPT', 'an id is negative', where)
        : new GraphArError('LIMIT_EXCEEDED', 'look-ups take ids below 2^31', where);
    }
    at += values.length;
  }
  return int32Column(ids);
}

/** Gives the first row that does not fit, or -1. */
function copyLowWords(pairs: Int32Array, ids: Int32Array): number {
  for (let row = 0; row < ids.length; row++) {
    const id = pairs[2 * row];
    if (id < 0 || pairs[2 * row + 1] !== 0) return row;
    ids[row] = id;
  }
  return -1;
}
