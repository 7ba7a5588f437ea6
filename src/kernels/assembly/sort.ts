// A radix sort, least significant digit first, that moves only row numbers.

/** With wider digits, the places that a pass writes to no longer fit the cache. */
const MAX_DIGIT_BITS = 14;

/** For each digit, first the number of its rows, and then the address where its next row goes. */
const PLACES = memory.data(4 << MAX_DIGIT_BITS, 16);

/** The row numbers in their order so far, and room for the next order. */
let order: usize = 0;
let spare: usize = 0;

/** What `findBounds` found. The range is the greatest key minus the least. */
let least: i32 = 0;
let range: u32 = 0;

/**
 * Orders rows by the int32 at `major`, then by that at `minor`, then by position. `one` and `other` each have room for
 * a word a row. It gives the one that holds the row numbers, or 0 if the rows are in order already.
 */
export function sortRows(major: usize, minor: usize, rows: u32, one: usize, other: usize): usize {
  const size: usize = rows << 2;
  if (isSorted(major, minor, size)) return 0;
  order = one;
  spare = other;
  let numbers = i32x4(0, 1, 2, 3);
  for (let at: usize = 0; at < size; at += 16) {
    v128.store(one + at, numbers);
    numbers = i32x4.add(numbers, i32x4.splat(4));
  }
  if (!areTiesSorted(major, minor, size)) sortBy(minor, size);
  sortBy(major, size);
  return order;
}

function isSorted(major: usize, minor: usize, size: usize): bool {
  let before = i64.MIN_VALUE;
  for (let at: usize = 0; at < size; at += 4) {
    const key = ((<i64>load<i32>(major + at)) << 32) + <i64>(load<u32>(minor + at) ^ 0x80000000);
    if (key < before) return false;
    before = key;
  }
  return true;
}

/** Whether `major` alone is enough to sort by, as when a list that is sorted by source is turned around. */
function areTiesSorted(major: usize, minor: usize, size: usize): bool {
  if (isSorted(minor, minor, size)) return true;
  findBounds(major, size);
  if (range >= <u32>(size >> 2)) return false;
  // For each major key, `spare` holds its latest minor one. The top bit is flipped, so that zero is the least.
  memory.fill(spare, 0, (range + 1) << 2);
  for (let at: usize = 0; at < size; at += 4) {
    const latest = spare + ((<usize>(load<i32>(major + at) - least)) << 2);
    const key = load<u32>(minor + at) ^ 0x80000000;
    if (key < load<u32>(latest)) return false;
    store<u32>(latest, key);
  }
  return true;
}

function findBounds(keys: usize, size: usize): void {
  let low = v128.load32_splat(keys);
  let high = low;
  for (let at: usize = 0; at < size; at += 16) {
    const four = at + 16 <= size ? v128.load(keys + at) : lastKeys(keys + at, keys + size - 4);
    low = i32x4.min_s(low, four);
    high = i32x4.max_s(high, four);
  }
  low = i32x4.min_s(low, i32x4.shuffle(low, low, 2, 3, 0, 1));
  high = i32x4.max_s(high, i32x4.shuffle(high, high, 2, 3, 0, 1));
  least = min(i32x4.extract_lane(low, 0), i32x4.extract_lane(low, 1));
  range = max(i32x4.extract_lane(high, 0), i32x4.extract_lane(high, 1)) - least;
}

/** The one to three keys from `first` to `last`, repeated to fill a vector. */
function lastKeys(first: usize, last: usize): v128 {
  return i32x4(load<i32>(first), load<i32>(min(first + 4, last)), load<i32>(last), load<i32>(last));
}

function sortBy(keys: usize, size: usize): void {
  findBounds(keys, size);
  const bits: u32 = 32 - clz(range);
  if (bits === 0) return;
  // Few rows get narrow digits, since every pass also walks over all digits.
  const widest = min<u32>(MAX_DIGIT_BITS, 32 - clz(<u32>size));
  const passes = (bits + widest - 1) / widest;
  const digitBits = (bits + passes - 1) / passes;
  const mask: u32 = (1 << digitBits) - 1;
  for (let shift: u32 = 0; shift < bits; shift += digitBits) {
    findPlaces(keys, size, least, shift, mask);
    moveRows(keys, size, least, shift, mask);
    const moved = spare;
    spare = order;
    order = moved;
  }
}

function placeOf(key: usize, base: i32, shift: u32, mask: u32): usize {
  return PLACES + (((<u32>(load<i32>(key) - base) >> shift) & mask) << 2);
}

function findPlaces(keys: usize, size: usize, base: i32, shift: u32, mask: u32): void {
  memory.fill(PLACES, 0, (mask + 1) << 2);
  for (let key = keys, end = keys + size; key < end; key += 4) {
    const place = inline.always(placeOf(key, base, shift, mask));
    store<u32>(place, load<u32>(place) + 1);
  }
  let next = spare;
  for (let place = PLACES, last = PLACES + (mask << 2); place <= last; place += 4) {
    const count = load<usize>(place);
    store<usize>(place, next);
    next += count << 2;
  }
}

function moveRows(keys: usize, size: usize, base: i32, shift: u32, mask: u32): void {
  for (let from = order, end = order + size; from < end; from += 4) {
    const row = load<usize>(from);
    const place = inline.always(placeOf(keys + (row << 2), base, shift, mask));
    const to = load<usize>(place);
    store<usize>(place, to + 4);
    store<usize>(to, row);
  }
}

/** Writes the values of `width` bytes, 4 or 8, to `to`, in the order that `sortRows` gave. */
export function reorderValues(values: usize, width: u32, sorted: usize, rows: u32, to: usize): void {
  const end = sorted + (rows << 2);
  if (width === 4) {
    for (let at = sorted; at < end; at += 4, to += 4)
      store<u32>(to, load<u32>(values + (load<usize>(at) << 2)));
  } else {
    for (let at = sorted; at < end; at += 4, to += 8)
      store<u64>(to, load<u64>(values + (load<usize>(at) << 3)));
  }
}
