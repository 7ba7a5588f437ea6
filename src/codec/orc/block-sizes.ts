// We find the size of a block before decompressing it, because the libraries accept any size that it states.
import { ByteReader } from './bytes.js';

const INVALID = Number.POSITIVE_INFINITY;

export function snappySize(block: Uint8Array): number {
  const pair = new Int32Array(2);
  new ByteReader(block).varint(pair, 0);
  return pair[1] === 0 ? pair[0] >>> 0 : INVALID;
}

/** LZ4 states no size: this adds up its literals and matches. */
export function lz4Size(block: Uint8Array): number {
  const input = new ByteReader(block);
  const extended = (nibble: number) => {
    let length = nibble;
    for (let more = nibble === 15 ? 255 : 0; more === 255; length += more) more = input.byte();
    return length;
  };
  for (let size = 0; ; ) {
    const token = input.byte();
    const literals = extended(token >>> 4);
    input.take(literals);
    size += literals;
    if (input.position === block.length) return size;
    const distance = input.byte() | (input.byte() << 8);
    if (distance === 0 || distance > size) return INVALID;
    size += 4 + extended(token & 15);
  }
}
