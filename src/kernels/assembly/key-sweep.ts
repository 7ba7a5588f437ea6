// Looks up many integer keys in the hash table of src/index/key-table.ts, one region of its slots at a time.

/** A slot has a key, and then its id plus one, or zero if it is free. */
const SLOT_BYTES = 12;
/** A probe has a key, the number of the slot where its search starts, and the key's row. */
const PROBE_BYTES = 16;

/**
 * Writes a probe for each int64 key to `probes`, grouped by region. A region is 2^`regionBits` slots, and `ends` gets
 * the address where its probes end. `homes` is room for a word a key.
 */
export function groupProbes(
  keys: usize,
  count: u32,
  slotMask: u32,
  regionBits: u32,
  homes: usize,
  probes: usize,
  ends: usize,
): void {
  findHomes(keys, count, slotMask, homes);
  const lastEnd = ends + ((slotMask >> regionBits) << 2);
  memory.fill(ends, 0, lastEnd + 4 - ends);
  for (let row: u32 = 0; row < count; row++) {
    const end = ends + ((load<u32>(homes + (row << 2)) >> regionBits) << 2);
    store<usize>(end, load<usize>(end) + PROBE_BYTES);
  }
  for (let end = ends, next = probes; end <= lastEnd; end += 4) {
    const size = load<usize>(end);
    store<usize>(end, next);
    next += size;
  }
  for (let row: u32 = 0; row < count; row++) {
    const home = load<u32>(homes + (row << 2));
    const end = ends + ((home >> regionBits) << 2);
    const probe = load<usize>(end);
    store<usize>(end, probe + PROBE_BYTES);
    store<u64>(probe, load<u64>(keys + (row << 3)));
    store<u32>(probe, home, 8);
    store<u32>(probe, row, 12);
  }
}

/**
 * Notes in `ids` what each probe finds, or -1 unless that is below `size`. `slots` is a copy of the slots from the
 * number `first` on, and ends with a free one.
 */
export function runProbes(start: usize, end: usize, slots: usize, first: u32, size: i32, ids: usize): void {
  for (let probe = start; probe < end; probe += PROBE_BYTES) {
    const key = load<u64>(probe);
    let slot = slots + SLOT_BYTES * (load<u32>(probe, 8) - first);
    // Most searches end within two steps, which are taken without a branch that could be mispredicted.
    slot += SLOT_BYTES * inline.always(holdsOther(slot, key));
    slot += SLOT_BYTES * inline.always(holdsOther(slot, key));
    while (inline.always(holdsOther(slot, key))) slot += SLOT_BYTES;
    const id = load<i32>(slot, 8) - 1;
    store<i32>(ids + (load<u32>(probe, 12) << 2), select(id, -1, id < size));
  }
}

function holdsOther(slot: usize, key: u64): u32 {
  return <u32>(load<u64>(slot) !== key) & <u32>(load<i32>(slot, 8) !== 0);
}

/** The hash is `hashWords` of src/index/key-window.ts, for four keys at a time. */
function findHomes(keys: usize, count: u32, slotMask: u32, homes: usize): void {
  for (let row: u32 = 0; row < count; row += 4) {
    const two = v128.load(keys + (row << 3));
    const nextTwo = v128.load(keys + (row << 3), 16);
    const highs = v128.xor(i32x4.shuffle(two, nextTwo, 1, 3, 5, 7), i32x4.splat(0x9e3779b9));
    const mixed = v128.xor(i32x4.shuffle(two, nextTwo, 0, 2, 4, 6), inline.always(scramble(highs)));
    v128.store(homes + (row << 2), v128.and(inline.always(scramble(mixed)), i32x4.splat(slotMask)));
  }
}

function scramble(words: v128): v128 {
  const once = i32x4.mul(v128.xor(words, i32x4.shr_u(words, 16)), i32x4.splat(0x85ebca6b));
  const twice = i32x4.mul(v128.xor(once, i32x4.shr_u(once, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(twice, i32x4.shr_u(twice, 16));
}
