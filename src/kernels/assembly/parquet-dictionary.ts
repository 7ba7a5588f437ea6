// Finds the distinct values of a column. They are `width` bytes each, or if that is 0, text that `offsets` marks.

/** Only values that were made to collide get this far, and they go without a dictionary. */
const MAX_PROBES: u32 = 256;

let entryCount: u32 = 0;

export function hashOfValue(bytes: usize, offsets: usize, width: u32, value: u32): u32 {
  return hash(bytes + startOf(offsets, width, value), lengthOf(offsets, width, value));
}

/**
 * Stores the index of each value in a dictionary of at most `capacity` bytes, and in `firsts`, the first value of each
 * entry. Gives the number of values that it took before the dictionary was full. `table` has 2^`bits` words of zero,
 * which is more than there can be entries.
 */
export function buildDictionary(
  bytes: usize,
  offsets: usize,
  width: u32,
  count: u32,
  capacity: u32,
  table: usize,
  bits: u32,
  firsts: usize,
  indices: usize,
): u32 {
  let room = capacity;
  entryCount = 0;
  for (let value: u32 = 0; value < count; value++) {
    const start = bytes + startOf(offsets, width, value);
    const length = lengthOf(offsets, width, value);
    const home = inline.always(hash(start, length)) >> (32 - bits);
    for (let probe: u32 = 0; ; probe++) {
      if (probe === MAX_PROBES) return value;
      const slot = table + 4 * ((home + probe) & ((1 << bits) - 1));
      if (load<u32>(slot) === 0) {
        const size: u32 = width === 0 ? 4 + length : length;
        if (size > room) return value;
        room -= size;
        store<u32>(firsts + 4 * entryCount, value);
        store<u32>(slot, ++entryCount);
      }
      const entry = load<u32>(slot) - 1;
      const first = load<u32>(firsts + 4 * entry);
      if (lengthOf(offsets, width, first) !== length) continue;
      if (!areEqual(start, bytes + startOf(offsets, width, first), length)) continue;
      store<u32>(indices + 4 * value, entry);
      break;
    }
  }
  return count;
}

/** The entries of the dictionary that was built last. */
export function dictionaryEntryCount(): u32 {
  return entryCount;
}

function startOf(offsets: usize, width: u32, value: u32): u32 {
  return width === 0 ? load<u32>(offsets + 4 * value) : width * value;
}

function lengthOf(offsets: usize, width: u32, value: u32): u32 {
  return width === 0 ? load<u32>(offsets + 4 * value, 4) - load<u32>(offsets + 4 * value) : width;
}

/** The next eight bytes, or as many as are left. */
function wordAt(at: usize, left: u32): u64 {
  return left >= 8 ? load<u64>(at) : load<u64>(at) & (((<u64>1) << (8 * left)) - 1);
}

function hash(start: usize, length: u32): u32 {
  const golden = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
  let mixed = <u64>length;
  for (let at: u32 = 0; at < length; at += 8) {
    mixed = (mixed ^ wordAt(start + at, length - at)) * golden;
    mixed ^= mixed >> 32;
  }
  return <u32>((mixed * golden) >> 32);
}

function areEqual(one: usize, other: usize, length: u32): bool {
  for (let at: u32 = 0; at < length; at += 8) {
    if (wordAt(one + at, length - at) !== wordAt(other + at, length - at)) return false;
  }
  return true;
}
