import { concatInt32s, type Int32Column, int32Column } from '../column/index.js';
import { BUCKETS, type BucketRange, bucketKeys, partitionBuckets, StoredBuckets } from '../index/index.js';
import {
  bytesOf,
  type Context,
  defineTask,
  mapAhead,
  mapAll,
  type SpilledArray,
  storeArray,
} from '../runtime/index.js';
import { encodeBuckets, encodeKeyFileStart, fileBuckets } from './key-file.js';

/** The keys that are sorted at once. A file of more keys has more buckets than are spilled, so none is split. */
const PARTITION_KEYS = 2 ** 19;
/** Past this share of the budget, the hashes wait in the spill. */
const MEMORY_SHARE = 0.05;
const PAIR_BYTES = 8;

const encodeBucketsTask = defineTask('encodeKeyFile', encodeBuckets);

/** Makes the key file of any number of vertices. */
export class KeyFileBuilder {
  count = 0;
  readonly #stored: { buckets: StoredBuckets; firstId: number }[] = [];

  constructor(private readonly context: Context) {}

  /** Takes the hashes of the next vertices' keys. */
  async add(hashes: Int32Array): Promise<void> {
    for (let start = 0; start < hashes.length; start += PARTITION_KEYS) {
      const some = hashes.subarray(start, start + PARTITION_KEYS);
      const buckets = await StoredBuckets.store(bucketKeys(int32Column(some), some), this.#spill);
      this.#stored.push({ buckets, firstId: this.count });
      this.count += some.length;
    }
  }

  /** The file, in order. It can be taken once. */
  async *blocks(): AsyncGenerator<Uint8Array> {
    const ranges = partitionBuckets(
      this.#stored.map(({ buckets }) => buckets),
      () => 1,
      PARTITION_KEYS,
    );
    const entries: Int32Array[] = [];
    const pairs: SpilledArray<Int32Array>[] = [];
    const limit = { count: this.context.workers.threads };
    // The checksums of all buckets come before the first pair, so the pairs must wait.
    for await (const encoded of mapAhead(ranges, limit, (range) => this.#encode(range))) {
      entries.push(encoded.entries);
      pairs.push(await storeArray(encoded.pairs, this.#spill));
    }
    this.#stored.length = 0;
    yield encodeKeyFileStart(this.count, concatInt32s(entries));
    for (let next = pairs.shift(); next; next = pairs.shift()) yield bytesOf(await next.read());
  }

  get #spill() {
    const { budget, spill } = this.context;
    return PAIR_BYTES * this.count > MEMORY_SHARE * budget ? spill : undefined;
  }

  async #encode(range: BucketRange) {
    const stored = this.#stored;
    const columns = await mapAll(stored, ({ buckets }) => buckets.keysIn(range));
    const hashes = concatInt32s(columns.map((column) => (column as Int32Column).values));
    const ids = concatInt32s(await mapAll(stored, ({ buckets, firstId }) => buckets.rowsIn(range, firstId)));
    const [first, end] = range.map((bucket) => (bucket * fileBuckets(this.count)) / BUCKETS);
    const input = { count: this.count, first, end, hashes, ids };
    return this.context.workers.run(encodeBucketsTask, input, 8 * hashes.byteLength, [
      hashes.buffer,
      ids.buffer,
    ]);
  }
}
