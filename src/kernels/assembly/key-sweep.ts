// Looks up many keys in the hash table of src/index/key-table.ts, one region of its memory at a time.
// The hashes are those of src/index/key-window.ts.

/** A slot has an integer, or a text's hash and the place of its record; then the id plus one, or zero if it is free. */
const SLOT_BYTES = 12;
/** A probe has an integer, or a text's address and length; then its target, which is a hash or a place; then its row. */
const PROBE_BYTES = 16;
/** Stands for the id of a text whose hash led to another text. */
const COLLIDED = -2;
const GOLDEN: u32 = 0x9e3779b9;

export function hashIntegerKeys(keys: usize, count: u32, hashes: usize): void {
  for (let row: u32 = 0; row < count; row += 4) {
    const two = v128.load(keys + (row << 3));
    const nextTwo = v128.load(keys + (row << 3), 16);
    const highs = v128.xor(i32x4.shuffle(two, nextTwo, 1, 3, 5, 7), i32x4.splat(GOLDEN));
    const mixed = v128.xor(i32x4.shuffle(two, nextTwo, 0, 2, 4, 6), inline.always(scrambleFour(highs)));
    v128.store(hashes + (row << 2), inline.always(scrambleFour(mixed)));
  }
}

/** Notes each text's address and length in `keys`, and gives the greatest length. `bytes` starts with the first text. */
export function hashTextKeys(offsets: usize, bytes: usize, count: u32, keys: usize, hashes: usize): u32 {
  let longest: u32 = 0;
  let at = bytes;
  for (let row: u32 = 0; row < count; row++) {
    const length = load<u32>(offsets + (row << 2), 4) - load<u32>(offsets + (row << 2));
    store<usize>(keys + (row << 3), at);
    store<u32>(keys + (row << 3), length, 4);
    let hash = length * GOLDEN;
    for (let done: u32 = 0; done < length; done += 4) {
      const word = load<u32>(at + done) & (u32.MAX_VALUE >> (32 - 8 * min<u32>(4, length - done)));
      hash = inline.always(scramble(hash ^ word));
    }
    store<u32>(hashes + (row << 2), hash);
    longest = max(longest, length);
    at += length;
  }
  return longest;
}

/**
 * Writes a probe for each key to `probes`, grouped by region, which is `(target & mask) >> regionBits`. For each
 * region, `ends` gets the address where its probes end.
 */
export function groupProbes(
  keys: usize,
  targets: usize,
  count: u32,
  mask: u32,
  regionBits: u32,
  probes: usize,
  ends: usize,
): void {
  const lastEnd = ends + ((mask >> regionBits) << 2);
  memory.fill(ends, 0, lastEnd + 4 - ends);
  for (let row: u32 = 0; row < count; row++) {
    const end = ends + (((load<u32>(targets + (row << 2)) & mask) >> regionBits) << 2);
    store<usize>(end, load<usize>(end) + PROBE_BYTES);
  }
  for (let end = ends, next = probes; end <= lastEnd; end += 4) {
    const size = load<usize>(end);
    store<usize>(end, next);
    next += size;
  }
  for (let row: u32 = 0; row < count; row++) {
    const target = load<u32>(targets + (row << 2));
    const end = ends + (((target & mask) >> regionBits) << 2);
    const probe = load<usize>(end);
    store<usize>(end, probe + PROBE_BYTES);
    store<u64>(probe, load<u64>(keys + (row << 3)));
    store<u32>(probe, target, 8);
    store<u32>(probe, row, 12);
  }
}

/**
 * Notes in `ids` the id of each probe's integer, or -1 unless that is below `size`. `slots` is a copy of the region's
 * slots that ends with a free one, and `mask` takes a place within it from a hash.
 */
export function probeIntegers(
  start: usize,
  end: usize,
  slots: usize,
  mask: u32,
  size: i32,
  ids: usize,
): void {
  for (let probe = start; probe < end; probe += PROBE_BYTES) {
    const slot = inline.always(findSlot<u64>(slots, load<u32>(probe, 8) & mask, load<u64>(probe)));
    const id = load<i32>(slot, 8) - 1;
    store<i32>(ids + (load<u32>(probe, 12) << 2), select(id, -1, id < size));
  }
}

/** The same for the first text with each probe's hash. The place of its record goes to `places`. */
export function probeHashes(
  start: usize,
  end: usize,
  slots: usize,
  mask: u32,
  size: i32,
  ids: usize,
  places: usize,
): void {
  for (let probe = start; probe < end; probe += PROBE_BYTES) {
    const hash = load<u32>(probe, 8);
    const slot = inline.always(findSlot<u32>(slots, hash & mask, hash));
    const id = load<i32>(slot, 8) - 1;
    const at = load<u32>(probe, 12) << 2;
    store<i32>(ids + at, select(id, -1, id < size));
    store<u32>(places + at, select<u32>(load<u32>(slot, 4), 0, id < size));
  }
}

/** Compares each probe's text with the record at its place in `records`, and marks the ids that are wrong. */
export function confirmTexts(start: usize, end: usize, records: usize, mask: u32, ids: usize): void {
  for (let probe = start; probe < end; probe += PROBE_BYTES) {
    const record = records + ((load<u32>(probe, 8) & mask) << 2);
    if (inline.always(isRecordOf(record, load<usize>(probe), load<u32>(probe, 4)))) continue;
    const id = ids + (load<u32>(probe, 12) << 2);
    if (load<i32>(id) >= 0) store<i32>(id, COLLIDED);
  }
}

function isRecordOf(record: usize, text: usize, length: u32): bool {
  if (load<u32>(record) !== length) return false;
  for (let done: u32 = 0; done < length; done += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(record + done, 4), v128.load(text + done)));
    if (<u32>ctz(differing) < min<u32>(16, length - done)) return false;
  }
  return true;
}

/** The first slot from the number `home` on that starts with `key` or is free. */
function findSlot<Key>(slots: usize, home: u32, key: Key): usize {
  let slot = slots + SLOT_BYTES * home;
  // Most searches end within two steps, which are taken without a branch that could be mispredicted.
  slot += SLOT_BYTES * inline.always(holdsOther<Key>(slot, key));
  slot += SLOT_BYTES * inline.always(holdsOther<Key>(slot, key));
  while (inline.always(holdsOther<Key>(slot, key))) slot += SLOT_BYTES;
  return slot;
}

function holdsOther<Key>(slot: usize, key: Key): u32 {
  return <u32>(load<Key>(slot) !== key) & <u32>(load<i32>(slot, 8) !== 0);
}

function scramble(word: u32): u32 {
  const once = (word ^ (word >> 16)) * 0x85ebca6b;
  const twice = (once ^ (once >> 13)) * 0xc2b2ae35;
  return twice ^ (twice >> 16);
}

function scrambleFour(words: v128): v128 {
  const once = i32x4.mul(v128.xor(words, i32x4.shr_u(words, 16)), i32x4.splat(0x85ebca6b));
  const twice = i32x4.mul(v128.xor(once, i32x4.shr_u(once, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(twice, i32x4.shr_u(twice, 16));
}
