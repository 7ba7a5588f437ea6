/** Arrow's bit a row as our byte a row. */
export function unpackBits(bits: Uint8Array, first: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let row = 0, bit = first; row < length; row++, bit++) bytes[row] = (bits[bit >>> 3] >> (bit & 7)) & 1;
  return bytes;
}

export function packBits(bytes: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(bytes.length / 64) * 8);
  for (let row = 0; row < bytes.length; row++) bits[row >>> 3] |= bytes[row] << (row & 7);
  return bits;
}

/** A column's validity as Arrow has it; there is no bitmap when no row is null. */
export function packValidity(valid: Uint8Array | undefined): { nullCount: number; nullBitmap?: Uint8Array } {
  if (!valid?.includes(0)) return { nullCount: 0 };
  let nullCount = valid.length;
  for (let row = 0; row < valid.length; row++) nullCount -= valid[row];
  return { nullCount, nullBitmap: packBits(valid) };
}

/** Arrow leaves anything in a null's slot, of `width` bytes; this clears it, in place. */
export function zeroNulls(slots: Uint8Array, width: number, valid: Uint8Array | undefined): Uint8Array {
  for (let row = 0; valid && row < valid.length; row++) {
    if (valid[row] === 0) for (let at = row * width; at < (row + 1) * width; at++) slots[at] = 0;
  }
  return slots;
}
