// The run-length encoding of bytes, and of booleans packed into them.
import { copyBytes } from '../../../column/index.js';
import { ByteReader, type ByteWriter } from '../bytes.js';
import { damaged } from '../limits.js';

const MIN_REPEAT = 3;
const MAX_REPEAT = 130;
const MAX_LITERALS = 128;

/** The most bytes that the first `count` values of a stream can take, with the rest of their last run. */
export function byteStreamBound(count: number): number {
  return 2 * count + MAX_LITERALS;
}

export function decodeBytes(stream: Uint8Array, count: number): Uint8Array {
  if (count > (stream.length / 2) * MAX_REPEAT) throw damaged(`a stream is too short for ${count} values`);
  const input = new ByteReader(stream);
  const values = new Uint8Array(count);
  for (let at = 0; at < count; ) {
    const header = input.byte();
    const length = Math.min(count - at, header < 0x80 ? header + MIN_REPEAT : 0x100 - header);
    if (header < 0x80) values.fill(input.byte(), at, at + length);
    else copyBytes(stream, input.take(length), input.position, values, at);
    at += length;
  }
  return values;
}

export function encodeBytes(values: Uint8Array, output: ByteWriter): void {
  const repeatsAt = (at: number) => values[at] === values[at + 1] && values[at] === values[at + 2];
  for (let start = 0, end = 1; start < values.length; start = end++) {
    if (repeatsAt(start)) {
      while (end - start < MAX_REPEAT && values[end] === values[start]) end++;
      output.byte(end - start - MIN_REPEAT);
      output.byte(values[start]);
    } else {
      while (end < values.length && end - start < MAX_LITERALS && !repeatsAt(end)) end++;
      output.byte(start - end);
      output.range(values, start, end);
    }
  }
}

/** A byte, 0 or 1, for each value. */
export function decodeBooleans(stream: Uint8Array, count: number): Uint8Array {
  const packed = decodeBytes(stream, Math.ceil(count / 8));
  const values = new Uint8Array(count);
  for (let row = 0; row < count; row++) values[row] = (packed[row >>> 3] >>> (7 - (row & 7))) & 1;
  return values;
}

export function packBooleans(values: Uint8Array): Uint8Array {
  const packed = new Uint8Array(Math.ceil(values.length / 8));
  for (let row = 0; row < values.length; row++) packed[row >>> 3] |= values[row] << (7 - (row & 7));
  return packed;
}
