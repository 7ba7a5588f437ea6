// Parquet's DELTA_BINARY_PACKED encoding.
import { bitsAt, cursor, packBits, readVarint, seek, writeVarint } from './shared/bits';

const MALFORMED = -1;
const TOO_WIDE = 1;

const BLOCK_VALUES: u32 = 128;
const MINIBLOCKS: u32 = 4;
const MINIBLOCK_VALUES: u32 = 32;
const MAX_BLOCK_VALUES: u64 = 1 << 24;

const DELTAS = memory.data(4 * 128, 16);

/**
 * Packs one or more int32s that are not negative, so that no difference overflows, and gives the address after them.
 * `output` needs room for 5 bytes a value and 600 more.
 */
export function packDeltas(values: usize, count: u32, output: usize): usize {
  let to = writeVarint(writeVarint(writeVarint(output, BLOCK_VALUES), MINIBLOCKS), count);
  to = writeVarint(to, zigzag(load<i32>(values)));
  for (let start: u32 = 1; start < count; start += BLOCK_VALUES) {
    const least = takeDeltas(values + 4 * start, min(BLOCK_VALUES, count - start));
    const widths = writeVarint(to, zigzag(least));
    to = widths + MINIBLOCKS;
    for (let i: u32 = 0; i < MINIBLOCKS; i++) {
      const miniblock = DELTAS + 4 * MINIBLOCK_VALUES * i;
      const width = subtract(miniblock, least);
      store<u8>(widths + i, <u8>width);
      if (width > 0) packBits<u32>(miniblock, MINIBLOCK_VALUES, width, to);
      to += 4 * width;
    }
  }
  return to;
}

/**
 * Unpacks the first `count` values as int64, or as their low halves if `size` is 4. Gives 0, or 1 if such a value is
 * no int32, or -1 for a page that is malformed or has fewer values.
 */
export function unpackDeltas(input: usize, end: usize, count: u32, output: usize, size: u32): i32 {
  return size === 4 ? unpackAs<i32>(input, end, count, output) : unpackAs<i64>(input, end, count, output);
}

function zigzag(value: i32): u32 {
  return (value << 1) ^ (value >> 31);
}

function unzigzag(value: u64): i64 {
  return <i64>(value >> 1) ^ -(<i64>(value & 1));
}

/** Fills `DELTAS` and gives the least of them. A short block is padded with that one, which takes no bits. */
function takeDeltas(values: usize, count: u32): i32 {
  let leasts = i32x4.splat(i32.MAX_VALUE);
  let at: usize = 0;
  for (; at + 16 <= 4 * count; at += 16) {
    const deltas = i32x4.sub(v128.load(values + at), v128.load(values + at - 4));
    v128.store(DELTAS + at, deltas);
    leasts = i32x4.min_s(leasts, deltas);
  }
  leasts = i32x4.min_s(leasts, i32x4.shuffle(leasts, leasts, 2, 3, 0, 1));
  let least = min(i32x4.extract_lane(leasts, 0), i32x4.extract_lane(leasts, 1));
  for (; at < 4 * count; at += 4) {
    const delta = load<i32>(values + at) - load<i32>(values + at - 4);
    store<i32>(DELTAS + at, delta);
    least = min(least, delta);
  }
  for (; at < 4 * BLOCK_VALUES; at += 4) store<i32>(DELTAS + at, least);
  return least;
}

/** Takes `least` off a miniblock, and gives the bits that its values then need. */
function subtract(miniblock: usize, least: i32): u32 {
  let union = i32x4.splat(0);
  for (let at = miniblock; at < miniblock + 4 * MINIBLOCK_VALUES; at += 16) {
    const rest = i32x4.sub(v128.load(at), i32x4.splat(least));
    v128.store(at, rest);
    union = v128.or(union, rest);
  }
  const pair = i64x2.extract_lane(union, 0) | i64x2.extract_lane(union, 1);
  return 32 - clz(<u32>pair | <u32>(pair >>> 32));
}

function unpackAs<T>(input: usize, end: usize, count: u32, output: usize): i32 {
  seek(input);
  const blockValues = readVarint(end);
  const miniblocks = readVarint(end);
  const total = readVarint(end);
  let value = unzigzag(readVarint(end));
  if (cursor > end || total < <u64>count || blockValues > MAX_BLOCK_VALUES) return MALFORMED;
  if (miniblocks === 0 || miniblocks > blockValues || blockValues % (32 * miniblocks) !== 0) return MALFORMED;
  const miniblockValues = <u32>(blockValues / miniblocks);

  // Every bit above the low 32 of this is zero while all values are int32s.
  let spread = value + 0x80000000;
  store<T>(output, <T>value);
  let to = output + sizeof<T>();
  for (let left = count - 1; left > 0; ) {
    const least = unzigzag(readVarint(end));
    const widths = cursor;
    let packed = widths + <u32>miniblocks;
    if (packed > end) return MALFORMED;
    for (let i: u32 = 0; i < <u32>miniblocks && left > 0; i++) {
      const width = <u32>load<u8>(widths + i);
      const taken = min(left, miniblockValues);
      if (width > 64 || packed + ((taken * width + 7) >> 3) > end) return MALFORMED;
      const mask = width === 64 ? u64.MAX_VALUE : ((<u64>1) << width) - 1;
      const stop = to + taken * sizeof<T>();
      for (let bit: u32 = 0; to < stop; to += sizeof<T>(), bit += width) {
        let bits = bitsAt(packed, bit);
        if (width > 56) bits = (bits & 0xffffffff) | (bitsAt(packed, bit + 32) << 32);
        value += least + <i64>(bits & mask);
        if (sizeof<T>() === 4) spread |= value + 0x80000000;
        store<T>(to, <T>value);
      }
      packed += (miniblockValues >> 3) * width;
      left -= taken;
    }
    seek(packed);
  }
  return sizeof<T>() === 4 && spread >>> 32 !== 0 ? TOO_WIDE : 0;
}
