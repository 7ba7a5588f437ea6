import {
  type Batch,
  batchBytes,
  concatBatches,
  firstWhere,
  getInt32s,
  PIECE_BYTES,
  PIECE_ROWS,
  type SortColumns,
  sliceBatch,
  sortBatch,
} from '../../column/index.js';
import { buffersOf, type Context, defineTask, free, mapAhead } from '../../runtime/index.js';

/** A partition of this many rows sorts within the second-level cache. */
const LEAST_PARTITION_ROWS = 2 ** 17;
/** Each slice of a run has a fixed cost, so with many runs a partition grows to take this many rows of each. */
const SLICE_ROWS = 2 ** 10;
/** The share of the memory budget for partitions that are being sorted. */
const PARTITIONS_SHARE = 0.05;

/** A sequence of batches whose rows are sorted. Merging frees their memory, so nothing else may use it. */
export type Run = AsyncIterable<Batch> | Iterable<Batch>;

/**
 * Merges runs. Of rows that tie, those of an earlier run come first. This thread only cuts the runs into
 * partitions, which are ranges of the sort order, and workers sort each partition within their cache. A cut may
 * fall among equal ids, so partitions stay small even when one vertex has most of the edges.
 */
export async function* mergeRuns(
  runs: readonly Run[],
  by: SortColumns,
  { workers, budget }: Context,
): AsyncGenerator<Batch> {
  if (runs.length === 1) return yield* runs[0];
  const limit = { count: workers.threads + 2, weight: budget * PARTITIONS_SHARE };
  const sort = (batch: Batch) =>
    workers.run(sortBatchTask, { batch, by }, batchBytes(batch), buffersOf(batch));
  yield* mapAhead(cutPartitions(runs, by), limit, sort, batchBytes);
}

async function* cutPartitions(runs: readonly Run[], by: SortColumns): AsyncGenerator<Batch> {
  const partitionRows = Math.min(PIECE_ROWS, Math.max(LEAST_PARTITION_ROWS, runs.length * SLICE_ROWS));
  const cursors = runs.map((run) => new Cursor(run, by, partitionRows));
  try {
    let live = cursors;
    for (let filled = 0; ; ) {
      for (const cursor of live) if (cursor.needsBlock) await cursor.loadBlock();
      live = live.filter((cursor) => !cursor.needsBlock);
      if (live.length > 0) filled += advance(live);
      if (filled >= 0.75 || (filled > 0 && live.length === 0)) {
        const partition = concatBatches(cursors.flatMap((cursor) => cursor.takeSlices()));
        free(cursors.flatMap((cursor) => cursor.passedBlocks.splice(0)));
        yield partition;
        filled = 0;
      }
      if (live.length === 0) return;
    }
  } finally {
    for (const cursor of cursors) await cursor.close();
  }
}

/**
 * Moves the cursors past some rows that sort before all the others. Each looks ahead by its share of a partition, and
 * all move up to the smallest row so found. It returns the fraction of a partition that they passed.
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
    // If the input was nearly sorted, most runs have nothing to give yet.
    if (!isPast(cursor.row)) passed += cursor.moveTo(firstWhere(cursor.row, ends[at], isPast));
  }
  return passed;
}

/** A position in one run. */
class Cursor {
  row = 0;
  /** The blocks whose last rows are among the slices. */
  readonly passedBlocks: Batch[] = [];
  readonly #blocks: AsyncIterator<Batch> | Iterator<Batch>;
  #block?: Batch;
  #major: Int32Array = new Int32Array(0);
  #minor = this.#major;
  /** How many rows like this block's make a partition. */
  #partitionRows = PIECE_ROWS;
  #slices: Batch[] = [];
  #sliceStart = 0;

  constructor(
    run: Run,
    private readonly by: SortColumns,
    private readonly mostPartitionRows: number,
  ) {
    this.#blocks = Symbol.asyncIterator in run ? run[Symbol.asyncIterator]() : run[Symbol.iterator]();
  }

  get needsBlock(): boolean {
    return this.row === this.#major.length;
  }

  async loadBlock(): Promise<void> {
    this.#cutSlice();
    while (this.needsBlock) {
      if (this.#block) this.passedBlocks.push(this.#block);
      const { done, value } = await this.#blocks.next();
      this.#block = done ? undefined : value;
      if (done) return;
      [this.#major, this.#minor] = this.by.map((name) => getInt32s(value, name));
      this.#partitionRows = Math.min(
        this.mostPartitionRows,
        (PIECE_BYTES * value.length) / batchBytes(value),
      );
      this.row = this.#sliceStart = 0;
    }
  }

  lookAhead(share: number): number {
    return Math.min(this.#major.length, this.row + Math.ceil(this.#partitionRows * share));
  }

  compare(row: number, other: Cursor, otherRow: number): number {
    return this.#major[row] - other.#major[otherRow] || this.#minor[row] - other.#minor[otherRow];
  }

  moveTo(row: number): number {
    const share = (row - this.row) / this.#partitionRows;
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

export const sortBatchTask = defineTask('sortBatch', (input: { batch: Batch; by: SortColumns }) =>
  sortBatch(input.batch, input.by),
);
