// Integer keys with few gaps, such as 1 to N, need no hashing: a key is a position in an array of ids. That array is
// a sixth of the hash table's size, so far fewer look-ups miss the cache.

export interface DenseKeys {
  readonly least: number;
  /** For each key from `least` on, its id plus one, or zero for a gap. */
  readonly ids: Int32Array;
}

/** The keys may span this many times their number. */
const MOST_SPREAD = 2;

/** `pairs` has the low and the high word of each key, by id. It gives nothing unless they are dense and fit 32 bits. */
export function denseKeysOf(
  pairs: Int32Array,
  allocate: (length: number) => Int32Array,
): DenseKeys | undefined {
  const count = pairs.length / 2;
  if (count === 0) return undefined;
  let [least, most] = [pairs[0], pairs[0]];
  for (let at = 0; at < pairs.length; at += 2) {
    least = Math.min(least, pairs[at]);
    most = Math.max(most, pairs[at]);
    if (pairs[at + 1] !== pairs[at] >> 31 || most - least >= MOST_SPREAD * count) return undefined;
  }
  const ids = allocate(most - least + 1);
  for (let id = 0; id < count; id++) ids[pairs[2 * id] - least] = id + 1;
  return { least, ids };
}

/** Fills `found` with the id of each key in `pairs`, or -1. */
export function lookupDense({ least, ids }: DenseKeys, pairs: Int32Array, found: Int32Array): void {
  for (let row = 0; row < found.length; row++) {
    const low = pairs[2 * row];
    const at = low - least;
    found[row] = at >= 0 && at < ids.length && pairs[2 * row + 1] === low >> 31 ? ids[at] - 1 : -1;
  }
}
