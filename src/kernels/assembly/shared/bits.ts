// Variable-length integers, and bit packing that puts the lowest bit first, as Parquet and Snappy have them.

/** Where `readVarint` goes on reading. Once it is past the end, the input was cut short or malformed. */
export let cursor: usize = 0;

export function seek(address: usize): void {
  cursor = address;
}

export function readVarint(end: usize): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0; shift < 64 && cursor < end; shift += 7) {
    const byte = load<u8>(cursor++);
    value |= (<u64>(byte & 0x7f)) << shift;
    if (byte < 0x80) return value;
  }
  cursor = end + 1;
  return 0;
}

/** Gives the address after the integer. */
export function writeVarint(output: usize, value: u64): usize {
  let at = output;
  let rest = value;
  for (; rest >= 0x80; rest >>= 7) store<u8>(at++, <u8>(rest | 0x80));
  store<u8>(at, <u8>rest);
  return at + 1;
}

/** The 57 or more bits from bit `bit` of `input` on. */
export function bitsAt(input: usize, bit: u32): u64 {
  return load<u64>(input + (bit >> 3)) >> (bit & 7);
}

/** Packs `count` values of `width` bits each, up to 32, and fills the last byte with zeros. */
export function packBits<T>(values: usize, count: u32, width: u32, output: usize): void {
  let word: u64 = 0;
  let filled: u32 = 0;
  let to = output;
  for (let at = values, end = values + count * sizeof<T>(); at < end; at += sizeof<T>()) {
    word |= (<u64>load<T>(at)) << filled;
    filled += width;
    // Storing every time spares a branch that the processor could not predict.
    store<u64>(to, word);
    to += filled >> 3;
    word >>= filled & 56;
    filled &= 7;
  }
}
