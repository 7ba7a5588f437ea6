import { ByteSink } from '../../text/index.js';
import { damaged } from './limits.js';

// 64-bit values are pairs of 32-bit words, as in column/int64.ts; `at` is the index of a low word.

/** How far past its last value `unpackNarrow` may read. */
const SLACK_BYTES = 4;

/** A cursor that fails at the end of its bytes. */
export class ByteReader {
  position = 0;
  #view: DataView | undefined;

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

  /** Reads `count` big-endian values of `width` bits, zigzagged if `signed`. Widths over 30 are whole bytes. */
  unpack(width: number, count: number, pairs: Int32Array, at: number, signed = false): void {
    const { bytes } = this;
    const start = this.take((width * count + 7) >>> 3);
    const end = at + 2 * count;
    if (width > 30) {
      unpackWide(bytes, start, width, pairs, at, end);
      if (signed) unzigzag(pairs, at, count);
    } else if (this.position + SLACK_BYTES <= bytes.length) {
      this.#view ??= new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      unpackNarrow(this.#view, start, width, signed ? 1 : 0, pairs, at, end);
    } else {
      const padded = new Uint8Array(this.position - start + SLACK_BYTES);
      padded.set(bytes.subarray(start, this.position));
      unpackNarrow(new DataView(padded.buffer), 0, width, signed ? 1 : 0, pairs, at, end);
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

export function unzigzag(pairs: Int32Array, at: number, count: number): void {
  for (let i = at, end = at + 2 * count; i < end; i += 2) {
    const low = pairs[i];
    const high = pairs[i + 1];
    const sign = (low << 31) >> 31;
    pairs[i] = ((low >>> 1) | (high << 31)) ^ sign;
    pairs[i + 1] = (high >>> 1) ^ sign;
  }
}

function unpackWide(
  bytes: Uint8Array,
  start: number,
  width: number,
  pairs: Int32Array,
  at: number,
  end: number,
) {
  for (let i = at, from = start; i < end; i += 2, from += 4) {
    let high = 0;
    for (let bits = width; bits > 32; bits -= 8) high = (high << 8) | bytes[from++];
    pairs[i] = (bytes[from] << 24) | (bytes[from + 1] << 16) | (bytes[from + 2] << 8) | bytes[from + 3];
    pairs[i + 1] = high;
  }
}

/** A value of up to 25 bits, as most ids are, lies within four bytes and takes one load. */
function unpackNarrow(
  view: DataView,
  start: number,
  width: number,
  signBits: 0 | 1,
  pairs: Int32Array,
  at: number,
  end: number,
) {
  const drop = 32 - width;
  for (let i = at | 0, bit = 0; i < end; i = (i + 2) | 0, bit = (bit + width) | 0) {
    let bits = view.getInt32(start + (bit >>> 3)) << (bit & 7);
    if (width > 25) bits |= view.getUint8(start + (bit >>> 3) + 4) >>> (8 - (bit & 7));
    const value = bits >>> drop;
    const sign = -(value & signBits) | 0;
    pairs[i] = (value >>> signBits) ^ sign;
    pairs[i + 1] = sign;
  }
}
