// Finds what cutting text into blocks needs: its line breaks, and which of them lie outside quotes.

// Where a byte of delimited text lies.
const BARE = 0;
const AT_FIELD_START = 1;
const QUOTED = 2;

let hasFound = false;
let quoting = 0;

/** Counts one byte, and notes whether another occurs. */
export function countTextByte(start: usize, end: usize, counted: i32, sought: i32): i32 {
  const countedBytes = i8x16.splat(<i8>counted);
  const soughtBytes = i8x16.splat(<i8>sought);
  let found = i8x16.splat(0);
  let count = 0;
  let at = start;
  for (; at + 32 <= end; at += 32) {
    const low = v128.load(at);
    const high = v128.load(at, 16);
    count += popcnt(
      i8x16.bitmask(i8x16.eq(low, countedBytes)) | (i8x16.bitmask(i8x16.eq(high, countedBytes)) << 16),
    );
    found = v128.or(found, v128.or(i8x16.eq(low, soughtBytes), i8x16.eq(high, soughtBytes)));
  }
  hasFound = v128.any_true(found);
  for (; at < end; at++) {
    if (<i32>load<u8>(at) === counted) count++;
    if (<i32>load<u8>(at) === sought) hasFound = true;
  }
  return count;
}

export function hasSoughtTextByte(): bool {
  return hasFound;
}

/**
 * The address after the last line break outside quotes, or 0. A quote opens only at the start of a field, and a
 * doubled one reads as one that closes and one that opens again. Unless `isFirst`, it goes on from the last call.
 */
export function findUnquotedBreak(
  start: usize,
  end: usize,
  delimiter: i32,
  newline: i32,
  quote: i32,
  isFirst: bool,
): usize {
  let isQuoted = !isFirst && quoting === QUOTED;
  let mayOpenAt: usize = isFirst || quoting === AT_FIELD_START ? start : 0;
  let last: usize = 0;
  for (let base = start; base < end; base += 16) {
    const bytes = v128.load(base);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>newline)), i8x16.eq(bytes, i8x16.splat(<i8>quote)));
    for (let found = i8x16.bitmask(marks); found !== 0; found &= found - 1) {
      const at = base + ctz(found);
      if (at >= end) break;
      if (<i32>load<u8>(at) === newline) {
        if (!isQuoted) last = mayOpenAt = at + 1;
      } else if (isQuoted) {
        isQuoted = false;
        mayOpenAt = at + 1;
      } else isQuoted = at === mayOpenAt || (at > start && <i32>load<u8>(at - 1) === delimiter);
    }
  }
  const mayOpen = mayOpenAt === end || <i32>load<u8>(end - 1) === delimiter;
  quoting = isQuoted ? QUOTED : mayOpen ? AT_FIELD_START : BARE;
  return last;
}
