import { type Batch, firstWhere, getInt32s, type SortColumns, sliceBatch } from '../column/index.js';

/** The values of the two sort columns in one row. */
export type SortKey = readonly [major: number, minor: number];

/** A stream of sorted rows, which is taken a range at a time. */
export class SortedRows {
  #rest?: Batch;

  constructor(
    private readonly batches: AsyncGenerator<Batch>,
    readonly by: SortColumns,
  ) {}

  /** The first and the last key of the next batch, or nothing if all rows are taken. */
  async peek(): Promise<{ first: SortKey; last: SortKey } | undefined> {
    const batch = await this.#next();
    if (!batch) return undefined;
    const [major, minor] = this.by.map((name) => getInt32s(batch, name));
    return { first: [major[0], minor[0]], last: [major[batch.length - 1], minor[batch.length - 1]] };
  }

  /** The rows up to this key, with all that have it. */
  async takeThrough([lastMajor, lastMinor]: SortKey): Promise<Batch[]> {
    const taken: Batch[] = [];
    for (let batch = await this.#next(); batch; batch = await this.#next()) {
      const [major, minor] = this.by.map((name) => getInt32s(batch, name));
      const cut = firstWhere(
        0,
        batch.length,
        (row) => (major[row] - lastMajor || minor[row] - lastMinor) > 0,
      );
      if (cut === 0) break;
      taken.push(sliceBatch(batch, 0, cut));
      this.#rest = sliceBatch(batch, cut, batch.length);
    }
    return taken;
  }

  /** The rows whose major id is below `end`. */
  takeBelow(end: number): Promise<Batch[]> {
    return this.takeThrough(lastKeyBelow(end));
  }

  /** Ends the reading that is under way. */
  async close(): Promise<void> {
    await this.batches.return(undefined);
  }

  async #next(): Promise<Batch | undefined> {
    while (!this.#rest?.length) {
      const { done, value } = await this.batches.next();
      if (done) return undefined;
      this.#rest = value;
    }
    return this.#rest;
  }
}

export function lastKeyBelow(end: number): SortKey {
  return [end - 1, 2 ** 31];
}

export function leastKey(keys: readonly SortKey[]): SortKey {
  return keys.reduce((least, key) => ((key[0] - least[0] || key[1] - least[1]) < 0 ? key : least));
}
