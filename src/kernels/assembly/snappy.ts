// Decompresses Snappy's raw format. A block is its size, then literals and copies of earlier output.
import { cursor, readVarint, seek } from './shared/bits';

/** Whether the block is sound and holds exactly `size` bytes. */
export function unpackSnappy(input: usize, end: usize, output: usize, size: u32): bool {
  seek(input);
  if (readVarint(end) !== <u64>size) return false;
  const outputEnd = output + size;
  let from = cursor;
  let to = output;
  while (from < end) {
    const tag = <u32>load<u8>(from);
    const extra = load<u32>(from, 1);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === 0) {
      const lengthBytes: u32 = length > 60 ? length - 60 : 0;
      if (lengthBytes > 0) length = min(extra & (u32.MAX_VALUE >> (32 - 8 * lengthBytes)), 0x7fffffff) + 1;
      from += 1 + lengthBytes;
      if (from > end || <usize>length > end - from || <usize>length > outputEnd - to) return false;
      for (let at: u32 = 0; at < length; at += 16) v128.store(to + at, v128.load(from + at));
      from += length;
    } else {
      const distance: u32 =
        kind === 1 ? ((tag >> 5) << 8) | (extra & 0xff) : kind === 2 ? extra & 0xffff : extra;
      if (kind === 1) length = ((tag >> 2) & 7) + 4;
      from += kind === 3 ? 5 : kind + 1;
      if (<usize>(distance - 1) >= to - output || <usize>length > outputEnd - to) return false;
      // A copy may overlap what it writes, so it moves no more at a time than lies between the two.
      const step = min<u32>(distance, 8);
      for (let at: u32 = 0; at < length; at += step) store<u64>(to + at, load<u64>(to + at - distance));
    }
    to += length;
  }
  return from === end && to === outputEnd;
}
