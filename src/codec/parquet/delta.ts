import type { ByteSink } from '../../text/index.js';
import { writeVarint, writeZigzag } from './thrift.js';

export const BLOCK_VALUES = 128;
const MINIBLOCKS = 4;
const MINIBLOCK_VALUES = BLOCK_VALUES / MINIBLOCKS;

const deltas = new Int32Array(BLOCK_VALUES);

/** DELTA_BINARY_PACKED, for one or more values that are not negative, so that no difference overflows. */
export function writeDeltas(sink: ByteSink, values: Int32Array): void {
  for (const size of [BLOCK_VALUES, MINIBLOCKS, values.length]) writeVarint(sink, size);
  writeZigzag(sink, values[0]);
  sink.reserve(5 * values.length + 5 * BLOCK_VALUES);
  const view = new DataView(sink.bytes.buffer, sink.bytes.byteOffset);
  for (let start = 1; start < values.length; start += BLOCK_VALUES) {
    const count = Math.min(BLOCK_VALUES, values.length - start);
    const least = takeDeltas(values, start, count);
    writeZigzag(sink, least);
    const widths = sink.length;
    sink.length += MINIBLOCKS;
    for (let i = 0; i < MINIBLOCKS; i++) {
      const width = packMiniblock(i * MINIBLOCK_VALUES, least, view, sink.length);
      view.setUint8(widths + i, width);
      sink.length += (width * MINIBLOCK_VALUES) / 8;
    }
  }
}

/** Fills `deltas` and gives the least of them. A short block is padded with that one, which takes no bits. */
function takeDeltas(values: Int32Array, start: number, count: number): number {
  let least = 2 ** 31 - 1;
  for (let i = 0; i < count; i++) {
    const delta = (values[start + i] - values[start + i - 1]) | 0;
    deltas[i] = delta;
    if (delta < least) least = delta;
  }
  if (count < BLOCK_VALUES) deltas.fill(least, count);
  return least;
}

/** Returns the bits that each value took. */
function packMiniblock(first: number, least: number, view: DataView, position: number): number {
  const end = first + MINIBLOCK_VALUES;
  let union = 0;
  for (let i = first; i < end; i++) union |= deltas[i] - least;
  const width = 32 - Math.clz32(union);
  for (let i = first, at = position, word = 0, filled = 0; width > 0 && i < end; i++) {
    const value = (deltas[i] - least) | 0;
    word |= value << filled;
    filled += width;
    if (filled >= 32) {
      view.setInt32(at, word, true);
      at += 4;
      filled -= 32;
      word = filled > 0 ? value >>> (width - filled) : 0;
    }
  }
  return width;
}
