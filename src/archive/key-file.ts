// Finds a vertex by its primary key in a few small reads. All words are 32-bit and little-endian. After a header
// of three (format, vertex count, b) come 2^b (start, checksum) pairs, one for each bucket, and one pair for the
// end; then a (hash, id) pair for each vertex, in order of hash. A bucket holds the hashes that share their top
// b bits, and its checksum covers its number and its pairs.

import type { ByteSource } from '../codec/index.js';
import { firstWhere, sortOrder } from '../column/index.js';
import { HASH_BITS } from '../index/index.js';
import type { VertexInfo } from '../info/index.js';
import { bytesOf, mapAll } from '../runtime/index.js';

/** Fewer keys than this are quicker to scan. */
export const KEY_FILE_MIN_KEYS = 2 ** 14;
const FORMAT = 1;
const HEADER_WORDS = 3;
const KEYS_PER_BUCKET = 256;
/** The file is fetched in pages, so that look-ups share what they fetch; a run of them takes one request. */
const [PAGE_WORDS, RUN_PAGES] = [2 ** 12, 256];

export function keyFilePath(info: VertexInfo): string {
  return `_graphar/keys/${info.prefix}index`;
}

export function fileBuckets(count: number): number {
  return 2 ** layoutOf(count).bits;
}

/** The vertices whose hashes lie in the buckets from `first` up to `end`, in a file of `count` vertices. */
interface BucketContent {
  readonly count: number;
  readonly first: number;
  readonly end: number;
  readonly hashes: Int32Array;
  /** Those with equal hashes are in rising order. */
  readonly ids: Int32Array;
}

/** Gives the pairs of some buckets, and the size and checksum of each bucket. */
export function encodeBuckets({ count, first, end, hashes, ids }: BucketContent) {
  const shift = HASH_BITS - layoutOf(count).bits;
  const [entries, pairs] = [new Int32Array(2 * (end - first)), new Int32Array(2 * ids.length)];
  const order = sortOrder(hashes, new Int32Array(ids.length));
  for (let at = 0; at < ids.length; at++) {
    const row = order ? order[at] : at;
    pairs[2 * at] = hashes[row];
    pairs[2 * at + 1] = ids[row];
    entries[2 * ((hashes[row] >>> shift) - first)]++;
  }
  for (let bucket = first, at = 0, start = 0; bucket < end; bucket++, at += 2) {
    entries[at + 1] = checksumOf(bucket, pairs.subarray(2 * start, 2 * (start + entries[at])));
    start += entries[at];
  }
  return { entries, pairs };
}

/** All that comes before the pairs, from the size and checksum of every bucket. */
export function encodeKeyFileStart(count: number, entries: Int32Array): Uint8Array {
  const { bits, firstPair } = layoutOf(count);
  const start = new Int32Array(firstPair);
  start.set([FORMAT, count, bits]);
  for (let from = 0, at = HEADER_WORDS; from < entries.length; from += 2, at += 2) {
    start[at + 1] = entries[from + 1];
    start[at + 2] = start[at] + entries[from];
  }
  return bytesOf(start);
}

/** The hashes that a file was made from. Each block but the last must be a whole number of words. */
export async function decodeKeyFile(blocks: AsyncIterable<Uint8Array> | Uint8Array[]): Promise<Int32Array> {
  let hashes: Int32Array | undefined;
  let [read, hash] = [0, 0];
  for await (const block of blocks) {
    // A copy, which is aligned.
    const words = new Int32Array(new Uint8Array(block).buffer);
    hashes ??= new Int32Array(words[1]);
    const { firstPair } = layoutOf(hashes.length);
    for (let at = Math.max(0, firstPair - read); at < words.length; at++) {
      if ((read + at - firstPair) % 2 === 0) hash = words[at];
      else hashes[words[at]] = hash;
    }
    read += words.length;
  }
  return hashes ?? new Int32Array(0);
}

/**
 * The ids of the vertices whose keys have any of these hashes; or nothing, if the file is damaged, of another
 * format, or not made for `count` vertices.
 */
export async function findHashes(
  file: ByteSource,
  count: number,
  hashes: Int32Array,
): Promise<Int32Array | undefined> {
  const { bits, firstPair, length } = layoutOf(count);
  if (file.size !== 4 * length) return undefined;
  const byBucket = new Map<number, number[]>();
  for (const hash of hashes) {
    const bucket = hash >>> (HASH_BITS - bits);
    if (!byBucket.get(bucket)?.push(hash)) byBucket.set(bucket, [hash]);
  }
  const buckets = [...byBucket.keys()].sort((one, other) => one - other);
  const [header, ...entries] = await readWords(file, [
    [0, HEADER_WORDS],
    ...buckets.map((bucket): Span => [HEADER_WORDS + 2 * bucket, HEADER_WORDS + 2 * bucket + 3]),
  ]);
  const isInFile = ([start, , end]: Int32Array, i: number) =>
    start >= (entries[i - 1]?.[2] ?? 0) && start <= end && end <= count;
  if (header.join() !== [FORMAT, count, bits].join() || !entries.every(isInFile)) return undefined;

  const spans = entries.map(([start, , end]): Span => [firstPair + 2 * start, firstPair + 2 * end]);
  const ids: number[] = [];
  for (const [i, pairs] of (await readWords(file, spans)).entries()) {
    if (checksumOf(buckets[i], pairs) !== entries[i][1]) return undefined;
    for (const hash of byBucket.get(buckets[i]) ?? []) {
      const first = firstWhere(0, pairs.length / 2, (pair) => pairs[2 * pair] >= hash);
      for (let at = 2 * first; pairs[at] === hash; at += 2) ids.push(pairs[at + 1]);
    }
  }
  return Int32Array.from(ids);
}

type Span = readonly [start: number, end: number];

/** The words of some spans, which are in rising order. */
async function readWords(file: ByteSource, spans: readonly Span[]): Promise<Int32Array[]> {
  const runs: { start: number; end: number; spans: Span[] }[] = [];
  for (const span of spans) {
    const start = PAGE_WORDS * Math.floor(span[0] / PAGE_WORDS);
    const end = Math.min(PAGE_WORDS * Math.ceil(span[1] / PAGE_WORDS), file.size / 4);
    const run = runs.at(-1);
    if (run && start <= run.end && end - run.start <= RUN_PAGES * PAGE_WORDS) {
      run.end = end;
      run.spans.push(span);
    } else runs.push({ start, end, spans: [span] });
  }
  const read = await mapAll(runs, async ({ start, end, spans: own }) => {
    const bytes = await file.read(4 * start, 4 * end);
    // A copy, which is aligned.
    const wordsOf = ([from, to]: Span) =>
      new Uint8Array(bytes.subarray(4 * (from - start), 4 * (to - start)));
    return own.map((span) => new Int32Array(wordsOf(span).buffer));
  });
  return read.flat();
}

function layoutOf(count: number): { bits: number; firstPair: number; length: number } {
  const bits = Math.max(0, Math.ceil(Math.log2(count / KEYS_PER_BUCKET)));
  const firstPair = HEADER_WORDS + 2 * (2 ** bits + 1);
  return { bits, firstPair, length: firstPair + 2 * count };
}

/** FNV-1a over words, which no change to a single word escapes. */
function checksumOf(bucket: number, pairs: Int32Array): number {
  let sum = 0x811c9dc5 ^ bucket;
  for (let at = 0; at < pairs.length; at++) sum = Math.imul(sum ^ pairs[at], 0x01000193);
  return sum;
}
