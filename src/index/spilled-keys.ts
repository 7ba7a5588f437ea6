import type { Batch } from '../column/index.js';
import { type Column, type DataType, isNull, PIECE_ROWS, rowsWhere, takeColumn } from '../column/index.js';
import type { Spilled, SpilledArray } from '../runtime/index.js';
import {
  type Context,
  collectGarbage,
  defineTask,
  free,
  indexes,
  mapAhead,
  mapAll,
} from '../runtime/index.js';
import {
  type BucketedKeys,
  type BucketRange,
  bucketKeys,
  partitionBuckets,
  StoredBuckets,
} from './buckets.js';
import { KeyIndex } from './key-index.js';
import { asHeld, isHeldAsText, lookupKeys } from './key-table.js';
import { type OnKeyFault, reportNotAdded } from './resolver.js';

/** The answer for the first row that has a key which was not known, if the search adds such keys. */
const NEW = -2;
/** An index takes at most this much for a key, with its id, besides three times the key's own bytes. */
const INDEX_BYTES = 28;
const READ_AHEAD = { count: 3 };

/** One column of keys that waits for a search. */
export interface KeyQuestion {
  readonly buckets: StoredBuckets;
  /** For each key, in the order of the buckets. */
  readonly answers: SpilledArray<Int32Array>;
}

/** Keys of the given type, ready for `SpilledKeys.ask`. It may run on any thread. */
export function bucketKeysAs(type: DataType, keys: Column): BucketedKeys {
  return bucketKeys(asHeld(type, keys));
}

/**
 * Does what `KeyIndex` does, for more keys than fit in memory. Every search reads all the keys, so callers first
 * `ask` about all their columns, then `search` once, and then take each column's answers.
 */
export class SpilledKeys {
  size = 0;
  readonly #stored: { buckets: StoredBuckets; firstId: number }[] = [];

  constructor(
    private readonly context: Context,
    readonly type: DataType,
  ) {}

  /** The keys of an index, with the same ids. */
  static async of(context: Context, index: KeyIndex): Promise<SpilledKeys> {
    const spilled = new SpilledKeys(context, index.type);
    for (let start = 0; start < index.size; start += PIECE_ROWS)
      await spilled.#append(index.keys(start, Math.min(start + PIECE_ROWS, index.size)));
    return spilled;
  }

  /** The caller hands the arrays over. */
  async ask(keys: BucketedKeys): Promise<KeyQuestion> {
    const { spill } = this.context;
    const answers = spill.reserve(Int32Array, keys.rows.length);
    return { buckets: await StoredBuckets.store(keys, spill), answers };
  }

  /** Answers the questions for `found`; or, with `adds`, for `add`, which must then be called on each in turn. */
  async search(questions: readonly KeyQuestion[], { adds = false } = {}): Promise<void> {
    const { workers, keyLimit } = this.context;
    const indexed = [...this.#stored, ...(adds ? questions : [])].map(({ buckets }) => buckets);
    const limit = Math.max(keyLimit / workers.threads, this.size / 64);
    const ranges = partitionBuckets(indexed, (keyBytes) => INDEX_BYTES + 3 * keyBytes, limit);
    await mapAll(ranges, (range) => this.#searchIn(range, questions, adds), { count: workers.threads });
  }

  /** The id of each row's key; -1 for a null or an unknown key. */
  async found({ buckets, answers }: KeyQuestion): Promise<Int32Array> {
    const [rows, given] = await Promise.all([buckets.rows.read(), answers.read()]);
    const ids = new Int32Array(buckets.length).fill(-1);
    for (let at = 0; at < rows.length; at++) ids[rows[at]] = given[at];
    free([rows, given]);
    return ids;
  }

  /** Does what `addVertexKeys` does, for the `keys` that a question was about. Gives those that were new. */
  async add(question: KeyQuestion, keys: Column, onFault: OnKeyFault): Promise<Column> {
    const answers = await this.found(question);
    const isNew = new Uint8Array(keys.length);
    for (let row = 0; row < keys.length; row++) {
      if (answers[row] === NEW) isNew[row] = 1;
      else reportNotAdded(row, isNull(keys, row), onFault);
    }
    const added = isNew.includes(0) ? takeColumn(keys, rowsWhere(isNew)) : keys;
    if (added === keys) this.#keep(question.buckets);
    else if (added.length > 0) await this.#append(added);
    return added;
  }

  /** Adds the keys of all the batches, and then yields each batch with what `KeyIndex.add` would give for it. */
  async *number<Rows extends Batch>(
    batches: AsyncIterable<Rows>,
    keysOf: (batch: Rows) => Column,
  ): AsyncGenerator<[Rows, Int32Array]> {
    const questions: KeyQuestion[] = [];
    const loads: Spilled<Rows>[] = [];
    for await (const batch of batches) {
      questions.push(await this.ask(bucketKeysAs(this.type, keysOf(batch))));
      loads.push(await this.context.spill.put(batch));
    }
    await this.search(questions, { adds: true });
    for (const [at, load] of loads.entries()) await this.add(questions[at], keysOf(await load()), () => {});
    await this.search(questions);
    for (const [at, load] of loads.entries()) yield [await load(), await this.found(questions[at])];
  }

  /** The ids of one column's keys, at the cost of a whole search. */
  async find(keys: Column): Promise<Int32Array> {
    const question = await this.ask(bucketKeysAs(this.type, keys));
    await this.search([question]);
    return this.found(question);
  }

  async #append(keys: Column): Promise<void> {
    this.#keep(await StoredBuckets.store(bucketKeysAs(this.type, keys), this.context.spill));
  }

  #keep(buckets: StoredBuckets): void {
    this.#stored.push({ buckets, firstId: this.size });
    this.size += buckets.length;
  }

  async #searchIn(range: BucketRange, questions: readonly KeyQuestion[], adds: boolean): Promise<void> {
    const [stored, asked] = [this.#stored, questions.filter(({ buckets }) => buckets.countIn(range) > 0)];
    if (asked.length === 0) return;
    const count = stored.reduce((sum, { buckets }) => sum + buckets.countIn(range), 0);
    const search: PartitionSearch = {
      type: isHeldAsText(this.type) ? 'string' : this.type,
      adds,
      counts: { keys: count, stored: stored.length, asked: asked.length },
      readStored: (at) =>
        Promise.all([stored[at].buckets.keysIn(range), stored[at].buckets.rowsIn(range, stored[at].firstId)]),
      readAsked: (at) => asked[at].buckets.keysIn(range),
      answer: (at, ids) => asked[at].answers.write(asked[at].buckets.starts[range[0]], ids),
    };
    await this.context.workers.run(searchPartition, search, this.context.keyLimit);
    this.context.report({ stage: 'index', rows: this.size });
  }
}

interface PartitionSearch {
  readonly type: DataType;
  readonly adds: boolean;
  /** The stored keys in the partition, and the columns that can be read. */
  readonly counts: { readonly keys: number; readonly stored: number; readonly asked: number };
  readStored(at: number): Promise<[keys: Column, ids: Int32Array]>;
  readAsked(at: number): Promise<Column>;
  answer(at: number, ids: Int32Array): Promise<void>;
}

const searchPartition = defineTask('searchPartition', async (search: PartitionSearch) => {
  // An index lies in shared memory, which does not count as garbage when it is dropped.
  if ((await answerAll(search)) > 2 ** 22) await collectGarbage();
});

/** Gives the bytes of the index that it made. */
async function answerAll({ type, adds, counts, readStored, readAsked, answer }: PartitionSearch) {
  const index = new KeyIndex(type);
  index.reserve(counts.keys);
  const storedIds = new Int32Array(counts.keys);
  for await (const [keys, ids] of mapAhead(indexes(counts.stored), READ_AHEAD, readStored)) {
    storedIds.set(ids, index.size);
    free([index.add(keys), keys, ids]);
  }
  const answerOne = async ([at, keys]: readonly [number, Column]) => {
    const firstNew = index.size;
    const ids = adds ? index.add(keys) : lookupKeys(index.table, keys);
    toAnswers(ids, storedIds, firstNew);
    await answer(at, ids);
    free([keys, ids]);
  };
  const asked = mapAhead(indexes(counts.asked), READ_AHEAD, async (at) => [at, await readAsked(at)] as const);
  for await (const _ of mapAhead(asked, READ_AHEAD, answerOne));
  return index.byteLength;
}

/** Replaces the numbers that an index gave with ids. `firstNew` was its size before. */
function toAnswers(numbers: Int32Array, storedIds: Int32Array, firstNew: number): void {
  for (let row = 0, next = firstNew; row < numbers.length; row++) {
    const number = numbers[row];
    if (number >= 0 && number < storedIds.length) numbers[row] = storedIds[number];
    else numbers[row] = number === next ? NEW : -1;
    if (number === next) next++;
  }
}
