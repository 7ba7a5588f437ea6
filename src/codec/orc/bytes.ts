import { ByteSink } from '../../text/index.js';
import { damaged } from './limits.js';

// 64-bit values are pairs of 32-bit words, as in column/int64.ts; `at` is the index of a low word.

/** A cursor that fails at the end of its bytes. */
export class ByteReader {
  position = 0;

  constructor(readonly bytes: Uint8Array) {}

  /** Steps over `count` bytes and gives the position of the first. */
  take(count: number): number {
    const start = this.position;
    if (start + count > this.bytes.length) throw damaged('a stream ends before its last value');
    this.position = start + count;
    return start;
  }

  byte(): number {
    return this.bytes[this.take(1)];
  }

  varint(pairs: Int32Array, at: number): void {
    let low = 0;
    let high = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      if (shift > 63) throw damaged('an integer has over 64 bits');
      byte = this.byte();
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift === 28) high = bits >>> 4;
      else if (shift > 28) high |= bits << (shift - 32);
    }
    pairs[at] = low;
    pairs[at + 1] = high;
  }

  /** A zigzagged varint of any length; nothing if it has over `maxBytes`. */
  signedBigint(maxBytes: number): bigint | undefined {
    let value = 0n;
    for (let count = 0; count < maxBytes; count++) {
      const byte = this.byte();
      value |= BigInt(byte & 0x7f) << BigInt(7 * count);
      if (byte < 0x80) return (value >> 1n) ^ -(value & 1n);
    }
  }
}

/** The inverse of `ByteReader`. */
export class ByteWriter extends ByteSink {
  varint(pairs: Int32Array, at: number): void {
    let low = pairs[at];
    let high = pairs[at + 1];
    while (high !== 0 || low >>> 7 !== 0) {
      this.byte(low | 0x80);
      low = (low >>> 7) | (high << 25);
      high >>>= 7;
    }
    this.byte(low);
  }

  /** Bits beyond `width` are left out. */
  pack(width: number, count: number, pairs: Int32Array, at: number): void {
    this.reserve(8 * count);
    const { bytes } = this;
    const end = at + 2 * count;
    let position = this.length;
    if (width % 8 === 0) {
      for (let i = at; i < end; i += 2) {
        let shift = width - 8;
        for (; shift >= 32; shift -= 8) bytes[position++] = pairs[i + 1] >>> (shift - 32);
        for (; shift >= 0; shift -= 8) bytes[position++] = pairs[i] >>> shift;
      }
    } else {
      let held = 0;
      let used = 0;
      for (let i = at; i < end; i += 2) {
        for (let left = width; left > 0; ) {
          const bits = Math.min(left, 8 - used);
          left -= bits;
          held = (held << bits) | ((pairs[i] >>> left) & ((1 << bits) - 1));
          used = (used + bits) & 7;
          if (used === 0) bytes[position++] = held;
        }
      }
      if (used > 0) bytes[position++] = held << (8 - used);
    }
    this.length = position;
  }
}

/** Orders two ranges of `bytes` as ORC orders strings. */
export function compareRanges(bytes: Uint8Array, offsets: Int32Array, a: number, b: number): number {
  const aEnd = offsets[a + 1];
  const bEnd = offsets[b + 1];
  let i = offsets[a];
  let j = offsets[b];
  for (; i < aEnd && j < bEnd; i++, j++) if (bytes[i] !== bytes[j]) return bytes[i] - bytes[j];
  return aEnd - i - (bEnd - j);
}

/** Moves the sign of `count` values to their lowest bit, in place. */
export function zigzag(pairs: Int32Array, at: number, count: number): void {
  for (let i = at, end = at + 2 * count; i < end; i += 2) {
    const sign = pairs[i + 1] >> 31;
    pairs[i + 1] = ((pairs[i + 1] << 1) | (pairs[i] >>> 31)) ^ sign;
    pairs[i] = (pairs[i] << 1) ^ sign;
  }
}
