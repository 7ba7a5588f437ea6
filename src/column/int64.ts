// Hot loops see an int64 as two 32-bit words, low then high: a BigInt per row would be an allocation.

const WORD = 2 ** 32;

export function words(values: ArrayBufferView): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
}

/** The int64 at `row` as a double. It is exact if, and only if, the result is a safe integer. */
export function readInt64(pairs: Int32Array, row: number): number {
  return pairs[2 * row + 1] * WORD + (pairs[2 * row] >>> 0);
}

/** Stores a safe integer as the int64 at `row`. */
export function writeInt64(pairs: Int32Array, row: number, value: number): void {
  pairs[2 * row] = value;
  // Most values are ids, which need no division.
  pairs[2 * row + 1] = value >>> 0 === value ? 0 : Math.floor(value / WORD);
}

export function widen(values: Int32Array): BigInt64Array {
  const wide = new BigInt64Array(values.length);
  const pairs = words(wide);
  for (let row = 0; row < values.length; row++) {
    pairs[2 * row] = values[row];
    pairs[2 * row + 1] = values[row] >> 31;
  }
  return wide;
}

/** Safe integers as int64, each increased by `base`. */
export function toInt64(numbers: Int32Array | Float64Array, base = 0): BigInt64Array {
  const values = new BigInt64Array(numbers.length);
  const pairs = words(values);
  for (let row = 0; row < numbers.length; row++) writeInt64(pairs, row, base + numbers[row]);
  return values;
}

/** The same values as int32; nothing if one of them does not fit. */
export function narrow(values: BigInt64Array): Int32Array | undefined {
  const pairs = words(values);
  const narrowed = new Int32Array(values.length);
  let misfit = 0;
  for (let row = 0; row < narrowed.length; row++) {
    const low = pairs[2 * row];
    narrowed[row] = low;
    misfit |= pairs[2 * row + 1] ^ (low >> 31);
  }
  return misfit === 0 ? narrowed : undefined;
}

/** `first`, `first + 1`, and so on. */
export function sequence(first: number, length: number): BigInt64Array {
  const values = new BigInt64Array(length);
  const pairs = words(values);
  for (let row = 0; row < length; row++) writeInt64(pairs, row, first + row);
  return values;
}
