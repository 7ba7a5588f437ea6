// Booleans as a byte each, which is how columns hold them.

/** Spreads `count` bits, lowest first, over as many bytes. */
export function spreadBits(bits: usize, count: u32, output: usize): void {
  const places = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  for (let at: u32 = 0; at < count; at += 16) {
    const pair = v128.load_zero<u32>(bits + (at >> 3));
    const bytes = i8x16.shuffle(pair, pair, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
    v128.store(output + at, i8x16.min_u(v128.and(bytes, places), i8x16.splat(1)));
  }
}

/** Stores the position of each byte that is not zero, counted from `first`, and gives their number. */
export function findSetBytes(mask: usize, count: u32, first: u32, output: usize): u32 {
  let to = output;
  for (let at: u32 = 0; at < count; at += 64) {
    let bits: u64 = 0;
    for (let part: u32 = 0; part < 64; part += 16) {
      const zeros = i8x16.bitmask(i8x16.eq(v128.load(mask + at + part), i8x16.splat(0)));
      bits |= (<u64>(zeros ^ 0xffff)) << part;
    }
    if (count - at < 64) bits &= ((<u64>1) << (count - at)) - 1;
    // Going eight at a time, and past the last, spares branches that the processor could not predict.
    const end = to + 4 * <u32>popcnt(bits);
    for (; to < end; to += 32) {
      for (let slot: u32 = 0; slot < 32; slot += 4) {
        store<u32>(to + slot, first + at + <u32>ctz(bits));
        bits &= bits - 1;
      }
    }
    to = end;
  }
  return <u32>(to - output) >> 2;
}
