// Parquet's mix of repeated and bit-packed runs, which holds levels, dictionary indices and booleans.
import { bitsAt, cursor, packBits, readVarint, seek, writeVarint } from './shared/bits';

const ENDS_EARLY = -1;
const TOO_GREAT = -2;

/**
 * Packs `count` values of `size` bytes, 1 or 4, at `width` bits, from 1 to 32. Gives the address after them.
 * `output` needs room for `size + 1` bytes a value and 48 more.
 */
export function packRuns(values: usize, count: u32, size: u32, width: u32, output: usize): usize {
  return size === 1 ? packAs<u8>(values, count, width, output) : packAs<u32>(values, count, width, output);
}

/** Unpacks the first `count` values to `size` bytes each. Gives 0, or a fault if one is missing or not below `limit`. */
export function unpackRuns(
  input: usize,
  end: usize,
  width: u32,
  limit: u32,
  count: u32,
  output: usize,
  size: u32,
): i32 {
  if (size === 1) return unpackAs<u8>(input, end, width, limit, count, output);
  return unpackAs<u32>(input, end, width, limit, count, output);
}

/** How many of `count` bytes equal `level`. */
export function countLevel(levels: usize, count: u32, level: u32): u32 {
  const wanted = i8x16.splat(<i8>level);
  let found: u32 = 0;
  for (let at: u32 = 0; at < count; at += 16) {
    const equal = i8x16.bitmask(i8x16.eq(v128.load(levels + at), wanted));
    found += popcnt(count - at < 16 ? equal & ((1 << (count - at)) - 1) : equal);
  }
  return found;
}

function packAs<T>(values: usize, count: u32, width: u32, output: usize): usize {
  // A shorter run would cost more in headers than it saves.
  const leastRun = max<u32>(8, 32 / width);
  let to = output;
  let unpacked: u32 = 0;
  for (let at: u32 = 0; at < count; ) {
    const value = load<T>(values + at * sizeof<T>());
    let end = at + 1;
    while (end < count && load<T>(values + end * sizeof<T>()) === value) end++;
    if (end - at < leastRun && (end < count || unpacked < at)) {
      // Bits are packed in groups of eight values, so the next run can start only after a whole group.
      at += 8;
      continue;
    }
    to = packGroups<T>(values + unpacked * sizeof<T>(), at - unpacked, width, to);
    to = writeVarint(to, (<u64>(end - at)) << 1);
    store<u32>(to, value);
    to += (width + 7) >> 3;
    at = end;
    unpacked = end;
  }
  return packGroups<T>(values + unpacked * sizeof<T>(), count - unpacked, width, to);
}

function packGroups<T>(values: usize, count: u32, width: u32, output: usize): usize {
  if (count === 0) return output;
  const groups = (count + 7) >> 3;
  const to = writeVarint(output, (groups << 1) | 1);
  memory.fill(to + (groups - 1) * width, 0, width);
  packBits<T>(values, count, width, to);
  return to + groups * width;
}

function unpackAs<T>(input: usize, end: usize, width: u32, limit: u32, count: u32, output: usize): i32 {
  const mask = ((<u64>1) << width) - 1;
  let greatest: u32 = 0;
  let to = output;
  seek(input);
  for (let left = count; left > 0; ) {
    const header = readVarint(end);
    const length = min<u64>(header >> 1, u32.MAX_VALUE);
    const isPacked = (header & 1) === 1;
    const taken = <u32>min<u64>(left, isPacked ? 8 * length : length);
    // Some writers leave the padding of the last run out.
    const size = isPacked ? (taken * width + 7) >> 3 : (width + 7) >> 3;
    const from = cursor;
    if (from + size > end) return ENDS_EARLY;
    const stop = to + taken * sizeof<T>();
    if (isPacked) {
      for (let at = to, bit: u32 = 0; at < stop; at += sizeof<T>(), bit += width) {
        const value = <u32>(bitsAt(from, bit) & mask);
        greatest = max(greatest, value);
        store<T>(at, <T>value);
      }
    } else if (taken > 0) {
      const value = <u32>(load<u64>(from) & (((<u64>1) << (8 * size)) - 1));
      const values = sizeof<T>() === 1 ? i8x16.splat(<i8>value) : i32x4.splat(value);
      greatest = max(greatest, value);
      for (let at = to; at < stop; at += 16) v128.store(at, values);
    }
    seek(from + size);
    to = stop;
    left -= taken;
  }
  return count > 0 && greatest >= limit ? TOO_GREAT : 0;
}
