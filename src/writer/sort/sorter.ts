import { type Batch, batchBytes, type SortColumns, sliceBatch } from '../../column/index.js';
import { type Context, free, mapAhead, type Spilled } from '../../runtime/index.js';
import { mergeRuns, type Run, sortBatchTask } from './merge.js';

/** The most runs that are merged at once, at each level. */
const MAX_FAN_IN = 256;
const MIN_FAN_IN = 8;
/** A spilled run is read back in blocks of this size, one block ahead. */
const BLOCK_BYTES = 2 ** 19;

/** Sorts batches that are in any order. All are read before the first rows are yielded. */
export async function* sortBatches(
  batches: AsyncIterable<Batch>,
  by: SortColumns,
  budget: number,
  context: Context,
): AsyncGenerator<Batch> {
  const { workers } = context;
  const sorter = new Sorter(by, budget, context);
  const sort = (batch: Batch) => workers.run(sortBatchTask, { batch, by }, batchBytes(batch));
  for await (const sorted of mapAhead(batches, { count: workers.threads }, sort)) await sorter.add(sorted);
  yield* sorter.sorted();
}

/** Sorts any number of rows within a memory budget, keeping ties in input order. */
export class Sorter {
  readonly #inMemory: Batch[] = [];
  #bytes = 0;
  /** The spilled runs, by how often they have been merged. A higher level holds earlier rows. */
  readonly #levels: Run[][] = [];

  constructor(
    readonly by: SortColumns,
    private readonly budget: number,
    private readonly context: Context,
  ) {}

  /** Takes over a batch that `sortBatch` gave. The caller must not use it again. */
  async add(sorted: Batch): Promise<void> {
    if (sorted.length === 0) return;
    this.#inMemory.push(sorted);
    this.#bytes += batchBytes(sorted);
    if (this.#bytes > this.budget || this.#inMemory.length >= MAX_FAN_IN)
      await this.#spill(this.#takeInMemory(), 0);
  }

  /** All rows in order. It empties the sorter. */
  sorted(): AsyncGenerator<Batch> {
    const runs = [...this.#levels.splice(0).reverse().flat(), ...this.#takeInMemory()];
    return mergeRuns(runs, this.by, this.context);
  }

  #takeInMemory(): Run[] {
    this.#bytes = 0;
    return this.#inMemory.splice(0).map((batch) => [batch]);
  }

  async #spill(runs: Run[], level: number): Promise<void> {
    const { spill } = this.context;
    const blocks: Spilled<Batch>[] = [];
    for await (const batch of mergeRuns(runs, this.by, this.context)) {
      const rows = Math.ceil(batch.length / Math.ceil(batchBytes(batch) / BLOCK_BYTES));
      const puts = [];
      for (let start = 0; start < batch.length; start += rows) {
        puts.push(spill.put(sliceBatch(batch, start, Math.min(start + rows, batch.length))));
      }
      blocks.push(...(await Promise.all(puts)));
      free(batch);
    }
    this.#levels[level] ??= [];
    this.#levels[level].push(mapAhead(blocks, { count: 2 }, (load) => load()));
    const fanIn = Math.min(MAX_FAN_IN, Math.max(MIN_FAN_IN, this.budget / (2 * BLOCK_BYTES)));
    if (this.#levels[level].length >= fanIn) await this.#spill(this.#levels[level].splice(0), level + 1);
  }
}
