// Keys that do not fit in memory are grouped into buckets by the top bits of their hashes. Equal keys share a
// bucket, so the keys can be compared a partition at a time, which is a range of buckets.
import { type BytesColumn, type Column, type FixedColumn, takeColumn } from '../column/index.js';
import type { Spill } from '../runtime/index.js';
import { type SpilledArray, storeArray } from '../runtime/index.js';
import { HASH_BITS, hashKeys } from './hash-keys.js';

const BUCKET_BITS = 10;
export const BUCKETS = 2 ** BUCKET_BITS;

/** Buckets `start` up to, but not including, `end`. */
export type BucketRange = readonly [start: number, end: number];

/** The keys of one column in the order of their buckets, and then of their rows. Nulls are left out. */
export interface BucketedKeys {
  /** The rows of the column, nulls included. */
  readonly length: number;
  readonly keys: Column;
  /** The row that each key comes from. */
  readonly rows: Int32Array;
  /** Where each bucket starts, and where the last one ends. */
  readonly starts: Int32Array;
}

/** The keys must be integers or strings. */
export function bucketKeys(column: Column, hashes = hashKeys(column)): BucketedKeys {
  const { length, valid } = column;
  const shift = HASH_BITS - BUCKET_BITS;
  const starts = new Int32Array(BUCKETS + 1);
  for (let row = 0; row < length; row++) starts[(hashes[row] >>> shift) + 1] += valid ? valid[row] : 1;
  for (let bucket = 0; bucket < BUCKETS; bucket++) starts[bucket + 1] += starts[bucket];
  const [next, rows] = [starts.slice(), new Int32Array(starts[BUCKETS])];
  for (let row = 0; row < length; row++) if (!valid || valid[row]) rows[next[hashes[row] >>> shift]++] = row;
  return { length, keys: takeColumn({ ...column, valid: undefined }, rows), rows, starts };
}

/** Bucketed keys that can be read back a partition at a time. */
export class StoredBuckets {
  private constructor(
    readonly length: number,
    readonly starts: Int32Array,
    readonly rows: SpilledArray<Int32Array>,
    /** What one key takes, on average. */
    readonly keyBytes: number,
    private readonly readKeys: (start: number, end: number) => Promise<Column>,
  ) {}

  /** The caller hands the arrays over. Without a spill, they stay in memory. */
  static async store(bucketed: BucketedKeys, spill?: Spill): Promise<StoredBuckets> {
    const { length, keys, rows, starts } = bucketed;
    const keyBytes = 'bytes' in keys ? keys.bytes.length / Math.max(1, keys.length) : 8;
    const read = 'bytes' in keys ? storeTexts(keys, spill) : storeIntegers(keys as FixedColumn, spill);
    const [readKeys, storedRows] = await Promise.all([read, storeArray(rows, spill)]);
    return new StoredBuckets(length, starts, storedRows, keyBytes, readKeys);
  }

  countIn([start, end]: BucketRange): number {
    return this.starts[end] - this.starts[start];
  }

  keysIn([start, end]: BucketRange): Promise<Column> {
    return this.readKeys(this.starts[start], this.starts[end]);
  }

  /** The row of each of those keys, counted from `first`. */
  async rowsIn([start, end]: BucketRange, first: number): Promise<Int32Array> {
    const rows = await this.rows.read(this.starts[start], this.starts[end]);
    for (let at = 0; at < rows.length; at++) rows[at] += first;
    return rows;
  }
}

/** Cuts the buckets into partitions whose keys weigh at most `limit`, unless a single bucket's weigh more. */
export function partitionBuckets(
  stored: readonly StoredBuckets[],
  weighKey: (keyBytes: number) => number,
  limit: number,
): BucketRange[] {
  const weights = new Float64Array(BUCKETS);
  for (const { starts, keyBytes } of stored) {
    const weight = weighKey(keyBytes);
    for (let at = 0; at < BUCKETS; at++) weights[at] += weight * (starts[at + 1] - starts[at]);
  }
  const ranges: BucketRange[] = [];
  for (let start = 0, end = 1; start < BUCKETS; start = end++) {
    for (let sum = weights[start]; end < BUCKETS && sum + weights[end] <= limit; ) sum += weights[end++];
    ranges.push([start, end]);
  }
  return ranges;
}

async function storeIntegers({ kind, values }: FixedColumn, spill?: Spill) {
  const stored = await storeArray(values, spill);
  return async (start: number, end: number) =>
    ({ kind, length: end - start, values: await stored.read(start, end) }) as Column;
}

async function storeTexts({ kind, offsets, bytes }: BytesColumn, spill?: Spill) {
  const stored = { offsets: await storeArray(offsets, spill), bytes: await storeArray(bytes, spill) };
  return async (start: number, end: number): Promise<Column> => {
    const own = await stored.offsets.read(start, end + 1);
    const first = own[0];
    const text = await stored.bytes.read(first, own[end - start]);
    for (let row = 0; row < own.length; row++) own[row] -= first;
    return { kind, length: end - start, offsets: own, bytes: text };
  };
}
