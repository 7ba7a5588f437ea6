// Brings together the rows of two sorted streams that have the same pair of ids.
import {
  type Batch,
  concatBatches,
  type Field,
  firstWhere,
  getInt32s,
  nullBatch,
  sliceBatch,
} from '../column/index.js';
import { EDGE_INDEX, OFFSET } from '../info/index.js';
import type { Context } from '../runtime/index.js';
import { sortBatches } from '../writer/index.js';

/** The two int32 columns that rows are matched by. They borrow reserved names, which no property can have. */
export const PAIR = [OFFSET, EDGE_INDEX] as const;

/** The share of the memory budget in which each side is sorted. */
const SORTING_SHARE = 0.15;

/** Rows in any order, which have the columns `PAIR` and `fields`. */
export interface JoinInput {
  readonly batches: AsyncIterable<Batch>;
  readonly fields: readonly Field[];
}

/** The rows of one pair: from `start` up to `end` of the first side, and likewise of the other. */
export type OnPair = (start: number, end: number, otherStart: number, otherEnd: number) => void;

/** Yields a batch of each side at a time, both sorted. All rows of one pair come in one step. */
export async function* mergeJoin(
  context: Context,
  before: JoinInput,
  after: JoinInput,
): AsyncGenerator<[before: Batch, after: Batch]> {
  const queues = [before, after].map((input) => new RowQueue(context, input));
  try {
    for (const queue of queues) await queue.extend();
    for (;;) {
      const open = queues.filter(({ isDone }) => !isDone);
      const [least] = open.sort((one, other) => comparePairs(one.last, other.last));
      // The last pair at hand may go on in the next batch, so it waits.
      const bound = least?.last;
      yield [queues[0].takeBelow(bound), queues[1].takeBelow(bound)];
      if (!least) return;
      await least.extend();
    }
  } finally {
    for (const queue of queues) await queue.close();
  }
}

/** Visits each pair that either of two sorted batches has. */
export function forEachPair(before: Batch, after: Batch, visit: OnPair): void {
  const [major, minor] = PAIR.map((name) => getInt32s(before, name));
  const [otherMajor, otherMinor] = PAIR.map((name) => getInt32s(after, name));
  let [row, otherRow] = [0, 0];
  while (row < before.length || otherRow < after.length) {
    const isFirst =
      otherRow === after.length ||
      (row < before.length && (major[row] - otherMajor[otherRow] || minor[row] - otherMinor[otherRow]) < 0);
    const high = isFirst ? major[row] : otherMajor[otherRow];
    const low = isFirst ? minor[row] : otherMinor[otherRow];
    const start = row;
    const otherStart = otherRow;
    while (row < before.length && major[row] === high && minor[row] === low) row++;
    while (otherRow < after.length && otherMajor[otherRow] === high && otherMinor[otherRow] === low)
      otherRow++;
    visit(start, row, otherStart, otherRow);
  }
}

/** The sorted rows of one side that have not been taken yet. Until it is done, it holds at least one. */
class RowQueue {
  isDone = false;
  #rows: Batch;
  readonly #sorted: AsyncGenerator<Batch>;

  constructor(context: Context, { batches, fields }: JoinInput) {
    this.#rows = nullBatch([...PAIR.map((name): Field => ({ name, type: 'int32' })), ...fields], 0);
    this.#sorted = sortBatches(batches, PAIR, context.budget * SORTING_SHARE, context);
  }

  get last(): number[] {
    return this.#pairAt(this.#rows.length - 1);
  }

  async extend(): Promise<void> {
    const { done, value } = await this.#sorted.next();
    if (done) this.isDone = true;
    else this.#rows = this.#rows.length === 0 ? value : concatBatches([this.#rows, value]);
  }

  /** Without a bound, it gives all. */
  takeBelow(bound?: number[]): Batch {
    const rows = this.#rows;
    const cut = bound
      ? firstWhere(0, rows.length, (row) => comparePairs(this.#pairAt(row), bound) >= 0)
      : rows.length;
    this.#rows = sliceBatch(rows, cut, rows.length);
    return sliceBatch(rows, 0, cut);
  }

  async close(): Promise<void> {
    await this.#sorted.return(undefined);
  }

  #pairAt(row: number): number[] {
    return PAIR.map((name) => getInt32s(this.#rows, name)[row]);
  }
}

function comparePairs(one: readonly number[], other: readonly number[]): number {
  return one[0] - other[0] || one[1] - other[1];
}
