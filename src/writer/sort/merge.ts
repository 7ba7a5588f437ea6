import {
  type Batch,
  batchBytes,
  concatBatches,
  firstWhere,
  PIECE_BYTES,
  PIECE_ROWS,
  sliceBatch,
} from '../../column/index.js';
import type { Workers } from '../../runtime/index.js';
import { buffersOf, mapAhead } from '../../runtime/index.js';
import { idsOf, type SortColumns, sortBatchTask } from './sort-batch.js';

/** A slab of this many rows sorts within the second-level cache. */
const LEAST_SLAB_ROWS = 2 ** 16;
/** Slabs grow with the runs, since each slice of a run has a cost of its own. */
const SLICE_ROWS = 2 ** 10;

/** Sorted rows, block by block. */
export type Run = AsyncIterable<Batch> | Iterable<Batch>;

/**
 * Merges runs; of rows that tie, those of an earlier run come first. No row is compared on this thread: it
 * cuts the runs into slabs of neighbouring keys, and workers sort each slab within their cache. Slabs are cut
 * by position, so they stay small even when one vertex has most of the edges.
 */
export async function* mergeRuns(
  runs: readonly Run[],
  by: SortColumns,
  workers: Workers,
): AsyncGenerator<Batch> {
  yield* runs.length === 1 ? runs[0] : sortSlabs(cutSlabs(runs, by), by, workers);
}

/** Joins the slices of each slab, and has a worker sort it. */
export function sortSlabs(
  slabs: AsyncIterable<Batch[]>,
  by: SortColumns,
  workers: Workers,
): AsyncGenerator<Batch> {
  return mapAhead(slabs, { count: workers.threads + 2 }, (slices) => {
    const batch = concatBatches(slices);
    return workers.run(sortBatchTask, { batch, by }, batchBytes(batch), buffersOf(batch));
  });
}

export function slabRowsFor(runs: number): number {
  return Math.min(PIECE_ROWS, Math.max(LEAST_SLAB_ROWS, runs * SLICE_ROWS));
}

export async function* cutSlabs(runs: readonly Run[], by: SortColumns): AsyncGenerator<Batch[]> {
  const cursors = runs.map((run) => new Cursor(run, by, slabRowsFor(runs.length)));
  try {
    let live = cursors;
    for (let filled = 0; ; ) {
      for (const cursor of live) if (cursor.isSpent) await cursor.loadBlock();
      live = live.filter((cursor) => !cursor.isSpent);
      if (live.length > 0) filled += advance(live);
      if (filled >= 0.75 || (filled > 0 && live.length === 0)) {
        yield cursors.flatMap((cursor) => cursor.takeSlices());
        filled = 0;
      }
      if (live.length === 0) return;
    }
  } finally {
    for (const cursor of cursors) await cursor.close();
  }
}

/**
 * Each run looks ahead by its share of a slab, and the smallest key so found is the bound: everything up to it
 * precedes all that is left. Gives the fraction of a slab that was passed.
 */
function advance(cursors: readonly Cursor[]): number {
  const ends = cursors.map((cursor) => cursor.lookAhead(1 / cursors.length));
  let least = 0;
  for (const [at, cursor] of cursors.entries()) {
    if (cursor.compare(ends[at] - 1, cursors[least], ends[least] - 1) < 0) least = at;
  }
  const [bound, boundRow] = [cursors[least], ends[least] - 1];
  let passed = 0;
  for (const [at, cursor] of cursors.entries()) {
    const isPast = (row: number) => (cursor.compare(row, bound, boundRow) || at - least) > 0;
    passed += cursor.moveTo(firstWhere(cursor.row, ends[at], isPast));
  }
  return passed;
}

class Cursor {
  row = 0;
  readonly #blocks: AsyncIterator<Batch> | Iterator<Batch>;
  #block?: Batch;
  #major: Int32Array = new Int32Array(0);
  #minor = this.#major;
  /** How many rows like this block's make a slab. */
  #slabRows = PIECE_ROWS;
  #slices: Batch[] = [];
  #sliceStart = 0;

  constructor(
    run: Run,
    private readonly by: SortColumns,
    private readonly mostSlabRows: number,
  ) {
    this.#blocks = Symbol.asyncIterator in run ? run[Symbol.asyncIterator]() : run[Symbol.iterator]();
  }

  get isSpent(): boolean {
    return this.row === this.#major.length;
  }

  async loadBlock(): Promise<void> {
    this.#cutSlice();
    while (this.isSpent) {
      const { done, value } = await this.#blocks.next();
      this.#block = done ? undefined : value;
      if (done) return;
      [this.#major, this.#minor] = this.by.map((name) => idsOf(value, name));
      this.#slabRows = Math.min(this.mostSlabRows, (PIECE_BYTES * value.length) / batchBytes(value));
      this.row = this.#sliceStart = 0;
    }
  }

  lookAhead(share: number): number {
    return Math.min(this.#major.length, this.row + Math.ceil(this.#slabRows * share));
  }

  compare(row: number, other: Cursor, otherRow: number): number {
    return this.#major[row] - other.#major[otherRow] || this.#minor[row] - other.#minor[otherRow];
  }

  moveTo(row: number): number {
    const share = (row - this.row) / this.#slabRows;
    this.row = row;
    return share;
  }

  /** The rows passed since the last call. */
  takeSlices(): Batch[] {
    this.#cutSlice();
    return this.#slices.splice(0);
  }

  async close(): Promise<void> {
    await this.#blocks.return?.();
  }

  #cutSlice(): void {
    if (this.#block && this.row > this.#sliceStart)
      this.#slices.push(sliceBatch(this.#block, this.#sliceStart, this.row));
    this.#sliceStart = this.row;
  }
}
