import { checkOffset, copyBytes } from '../column/index.js';
import { MINUS, ZERO } from './ascii.js';
import { encodeText } from './utf8.js';

/** Bytes that grow at the end. */
export class ByteSink {
  bytes: Uint8Array;
  length = 0;

  constructor(capacity = 256) {
    this.bytes = new Uint8Array(capacity);
  }

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    const needed = this.length + count;
    if (needed <= this.bytes.length) return;
    checkOffset(needed);
    const grown = new Uint8Array(Math.max(needed, Math.min(2 * this.bytes.length, 2 ** 31 - 1)));
    grown.set(this.bytes.subarray(0, this.length));
    this.bytes = grown;
  }

  byte(byte: number): void {
    if (this.length === this.bytes.length) this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  range(from: Uint8Array, start: number, end: number): void {
    this.reserve(end - start);
    copyBytes(from, start, end, this.bytes, this.length);
    this.length += end - start;
  }

  text(text: string): void {
    this.reserve(text.length);
    const { bytes, length } = this;
    let seen = 0;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      bytes[length + i] = code;
      seen |= code;
    }
    if (seen < 0x80) {
      this.length += text.length;
    } else {
      const encoded = encodeText(text);
      this.range(encoded, 0, encoded.length);
    }
  }

  /** The digits of a safe integer. */
  integer(value: number): void {
    if (value < 0) this.byte(MINUS);
    const size = Math.abs(value);
    if (size < 1e9) {
      this.#digits(size | 0, 1);
    } else {
      const high = Math.floor(size / 1e9);
      this.#digits(high | 0, 1);
      this.#digits((size - high * 1e9) | 0, 9);
    }
  }

  /** The bytes written; a copy, unless they nearly fill their memory. */
  finish(): Uint8Array {
    const { bytes, length } = this;
    return length < 0.8 * bytes.length ? bytes.slice(0, length) : bytes.subarray(0, length);
  }

  #digits(value: number, leastWidth: number): void {
    let width = 1;
    for (let bound = 10; bound <= value; bound *= 10) width++;
    width = Math.max(width, leastWidth);
    this.reserve(width);
    const { bytes, length } = this;
    for (let at = length + width - 1, rest = value; at >= length; at--) {
      const tenth = (rest / 10) | 0;
      bytes[at] = ZERO + rest - tenth * 10;
      rest = tenth;
    }
    this.length += width;
  }
}
