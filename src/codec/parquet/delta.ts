import { words } from '../../column/index.js';
import type { ByteSink } from '../../text/index.js';
import { writeVarint, writeZigzag } from './thrift.js';

export const BLOCK_VALUES = 128;
const MINIBLOCKS = 4;
const MINIBLOCK_VALUES = BLOCK_VALUES / MINIBLOCKS;

const deltas = new Int32Array(BLOCK_VALUES);

/** With steps this small, a sum that overflows turns negative, so the overflow is noticed. */
const [MAX_WIDTH, MAX_STEP] = [30, 2 ** 30];
/** A value is loaded as up to five bytes, whatever its width. */
const SLACK_BYTES = 8;

// The page being read is module state. V8 is slower to optimize closures, which a short command notices.
let padded = new DataView(new ArrayBuffer(0));
let [position, pageEnd] = [0, 0];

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

/**
 * Reads a DELTA_BINARY_PACKED page of int64s into `values`, which are zero. False, with `values` spoilt, unless
 * the page is sound and holds exactly that many values, all from 0 to 2^31 - 1.
 */
export function readDeltas(page: Uint8Array, values: BigInt64Array | Int32Array): boolean {
  if (padded.byteLength < page.length + SLACK_BYTES)
    padded = new DataView(new ArrayBuffer(2 * page.length + SLACK_BYTES));
  new Uint8Array(padded.buffer).set(page);
  [position, pageEnd] = [0, page.length];

  const [blockValues, miniblocks, count, first] = [varint(), varint(), varint(), signedVarint()];
  const size = blockValues / miniblocks;
  const isSound = count === values.length && miniblocks > 0 && size > 0 && size % 32 === 0 && first >= 0;
  if (!isSound || position > pageEnd) return false;
  const lows = values instanceof Int32Array ? values : words(values);
  const step = lows.length / count;
  lows[0] = first;
  for (let row = 1; row < count; row += blockValues) {
    if (!readBlock(miniblocks, size | 0, lows, row * step, step | 0)) return false;
  }
  return true;
}

/** The low words of the values are `step` apart in `lows`, and this block's begin at `start`. */
function readBlock(miniblocks: number, size: number, lows: Int32Array, start: number, step: number): boolean {
  const least = signedVarint();
  const widths = position;
  position += miniblocks;
  if (position > pageEnd || least > MAX_STEP || least < -MAX_STEP) return false;
  for (let i = 0, from = start; i < miniblocks && from < lows.length; i++, from += size * step) {
    const width = padded.getUint8(widths + i);
    const packed = position;
    position += (size >> 3) * width;
    if (width > MAX_WIDTH || position > pageEnd) return false;
    if (addUp(padded, packed, width, least, lows, from, Math.min(lows.length, from + size * step), step) < 0)
      return false;
  }
  return true;
}

/** Adds up the differences of one miniblock. The result is negative if any value is. */
function addUp(
  view: DataView,
  start: number,
  width: number,
  least: number,
  lows: Int32Array,
  from: number,
  stop: number,
  step: number,
): number {
  const mask = ((1 << width) - 1) | 0;
  let value = lows[from - step];
  let union = 0;
  for (let to = from, bit = 0; to < stop; to = (to + step) | 0, bit = (bit + width) | 0) {
    const byte = (start + (bit >> 3)) | 0;
    let bits = view.getInt32(byte, true) >>> (bit & 7);
    if (width > 25) bits |= (view.getUint8(byte + 4) << 24) << (8 - (bit & 7));
    value = (value + least + (bits & mask)) | 0;
    union |= value;
    lows[to] = value;
  }
  return union;
}

/** Up to 32 bits. One that is longer or cut short leaves the position past the end. */
function varint(): number {
  for (let value = 0, shift = 0; position < pageEnd; shift += 7) {
    const byte = padded.getUint8(position++);
    if (shift === 28 && byte > 15) break;
    value |= (byte & 127) << shift;
    if (byte < 128) return value;
  }
  position = pageEnd + 1;
  return 0;
}

function signedVarint(): number {
  const value = varint();
  return (value >>> 1) ^ ((value << 31) >> 31);
}
