// Parquet's plain encoding of text, in which each value follows its length in four bytes.

const MALFORMED = -1;

/** Writes the `count` values that `offsets` marks in `bytes`, and gives the address after them. */
export function packTexts(bytes: usize, offsets: usize, count: u32, output: usize): usize {
  let to = output;
  for (let at = offsets, end = offsets + 4 * count; at < end; at += 4) {
    const start = load<u32>(at);
    const length = load<u32>(at, 4) - start;
    store<u32>(to, length);
    copyForward(bytes + start, length, to + 4);
    to += 4 + length;
  }
  return to;
}

/**
 * Passes over `skip` values, and moves the next `count` end to end to `input`. Stores where each ends, counted from
 * `base`, and gives their total size, or -1 if they run past `end`.
 */
export function unpackTexts(input: usize, end: usize, skip: u32, count: u32, ends: usize, base: u32): i32 {
  let from = input;
  let to = input;
  for (let i: u32 = 0; i < skip + count; i++) {
    const length = load<u32>(from);
    from += 4;
    if (from > end || <usize>length > end - from) return MALFORMED;
    if (i >= skip) {
      // A whole vector may be written only where it cannot reach bytes that are still to be read.
      if (from - to >= 16) copyForward(from, length, to);
      else memory.copy(to, from, length);
      to += length;
      store<u32>(ends + 4 * (i - skip), base + <u32>(to - input));
    }
    from += length;
  }
  return <i32>(to - input);
}

/** Writes the dictionary's entries that `count` indices name, end to end. */
export function expandTexts(bytes: usize, offsets: usize, indices: usize, count: u32, output: usize): void {
  let to = output;
  for (let at = indices, end = indices + 4 * count; at < end; at += 4) {
    const entry = offsets + 4 * load<u32>(at);
    const length = load<u32>(entry, 4) - load<u32>(entry);
    copyForward(bytes + load<u32>(entry), length, to);
    to += length;
  }
}

/** Whether no byte has its top bit set. */
export function isAsciiOnly(bytes: usize, length: u32): bool {
  const end = bytes + length;
  let union = i8x16.splat(0);
  let at = bytes;
  for (; at + 16 <= end; at += 16) union = v128.or(union, v128.load(at));
  return (i8x16.bitmask(union) | (i8x16.bitmask(v128.load(at)) & ((1 << (<i32>(end - at))) - 1))) === 0;
}

function copyForward(from: usize, length: u32, to: usize): void {
  for (let at: u32 = 0; at < length; at += 16) v128.store(to + at, v128.load(from + at));
}
