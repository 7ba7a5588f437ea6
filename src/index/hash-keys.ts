import { type Column, words } from '../column/index.js';

export const HASH_BITS = 31;

/**
 * A 31-bit hash of each integer or string key: FNV-1a over a string's bytes, or a multiplicative mix of an
 * integer's 64 bits, then MurmurHash3's finalizer. It is part of the key file's format.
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

function hashInteger(low: number, high: number): number {
  return finalize(low ^ Math.imul(high, 0x9e3779b1));
}

function finalize(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 1;
}
