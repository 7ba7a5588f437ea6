// Finds a vertex by its primary key in a few small reads. All words are 32-bit and little-endian. After a header
// of three (format, vertex count, b) come 2^b (start, checksum) pairs, one for each bucket, and one pair for the
// end; then a (hash, id) pair for each vertex, in order of hash. A bucket holds the hashes that share their top
// b bits, and its checksum covers its number and its pairs.
import type { ByteSource } from '../codec/index.js';
import { type Column, firstWhere, sortOrder, words } from '../column/index.js';
import type { VertexInfo } from '../info/index.js';
import { bytesOf, mapAll } from '../runtime/index.js';

/** Fewer keys than this are quicker to scan. */
export const KEY_FILE_MIN_KEYS = 2 ** 14;
const FORMAT = 1;
const HEADER_WORDS = 3;
const HASH_BITS = 31;
const KEYS_PER_BUCKET = 256;
/** The file is fetched in pages, so that look-ups share what they fetch; a run of them takes one request. */
const [PAGE_WORDS, RUN_PAGES] = [2 ** 12, 256];

export function keyFilePath(info: VertexInfo): string {
  return `_graphar/keys/${info.prefix}index`;
}

/**
 * A 31-bit hash of each integer or string key: FNV-1a over a string's bytes, or a multiplicative mix of an
 * integer's 64 bits, then MurmurHash3's finalizer. It is part of the stored format.
 */
export function hashKeys(keys: Column): Int32Array {
  const hashes = new Int32Array(keys.length);
  if ('bytes' in keys) {
    const { offsets, bytes } = keys;
    for (let row = 0; row < keys.length; row++) {
      let hash = 0x811c9dc5 | 0;
      for (let at = offsets[row]; at < offsets[row + 1]; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
      hashes[row] = finalize(hash);
    }
  } else if ('values' in keys && keys.values instanceof BigInt64Array) {
    const pairs = words(keys.values);
    for (let row = 0; row < keys.length; row++) hashes[row] = hashInteger(pairs[2 * row], pairs[2 * row + 1]);
  } else if ('values' in keys) {
    const values = keys.values as Int32Array;
    for (let row = 0; row < keys.length; row++) hashes[row] = hashInteger(values[row], values[row] >> 31);
  }
  return hashes;
}

/** The file for vertices whose keys, by id, have these hashes. */
export function encodeKeyFile(hashes: Int32Array): Uint8Array {
  const count = hashes.length;
  const { bits, firstPair, length } = layoutOf(count);
  const file = new Int32Array(length);
  file.set([FORMAT, count, bits]);
  const [buckets, pairs] = [file.subarray(HEADER_WORDS, firstPair), file.subarray(firstPair)];
  const order = sortOrder(hashes, new Int32Array(count));
  for (let at = 0; at < count; at++) {
    const id = order ? order[at] : at;
    pairs[2 * at] = hashes[id];
    pairs[2 * at + 1] = id;
    buckets[2 * (hashes[id] >>> (HASH_BITS - bits)) + 2]++;
  }
  for (let bucket = 0; bucket < 2 ** bits; bucket++) {
    const at = 2 * bucket;
    buckets[at + 2] += buckets[at];
    buckets[at + 1] = checksumOf(bucket, pairs.subarray(2 * buckets[at], 2 * buckets[at + 2]));
  }
  return bytesOf(file);
}

/** The hashes that a file was made from. */
export function decodeKeyFile(bytes: Uint8Array): Int32Array {
  // A copy, which is aligned.
  const file = new Int32Array(new Uint8Array(bytes).buffer);
  const hashes = new Int32Array(file[1]);
  for (let at = layoutOf(hashes.length).firstPair; at < file.length; at += 2) hashes[file[at + 1]] = file[at];
  return hashes;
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

function hashInteger(low: number, high: number): number {
  return finalize(low ^ Math.imul(high, 0x9e3779b1));
}

function finalize(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 1;
}
