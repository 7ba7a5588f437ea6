// Integer RLE v1 and v2. Values are pairs of 32-bit words, `at` is the index of a low word, and sums wrap
// at 64 bits as they do in the writers.
import { words } from '../../../column/index.js';
import { ByteReader, unzigzag } from '../bytes.js';
import { damaged } from '../limits.js';
import { codedWidth, DIRECT, MAX_RUN, PATCHED_BASE, SHORT_REPEAT, WIDTHS } from './widths.js';

export interface IntegerFormat {
  readonly version: 1 | 2;
  readonly signed: boolean;
}

/** The densest run is one of fixed steps, which takes four bytes. */
const MAX_VALUES_PER_BYTE = MAX_RUN / 4;
/** The least dense run is a patched run of one value, with one patch. */
const MAX_BYTES_PER_VALUE = 28;

const operand = new Int32Array(2);
const patches = new Int32Array(2 * 31);

/** The most bytes that the first `count` values of a stream can take, with the rest of their last run. */
export function integerStreamBound(count: number): number {
  return (count + MAX_RUN) * MAX_BYTES_PER_VALUE;
}

/** The first `count` values of a stream. */
export function decodeIntegers(stream: Uint8Array, count: number, format: IntegerFormat): BigInt64Array {
  if (count > stream.length * MAX_VALUES_PER_BYTE) throw damaged(`a stream is too short for ${count} values`);
  const input = new ByteReader(stream);
  // The last run may go past `count`.
  const values = new BigInt64Array(count + MAX_RUN);
  const pairs = words(values);
  const readRun = format.version === 1 ? readRunV1 : readRunV2;
  for (let done = 0; done < count; ) done += readRun(input, format.signed, pairs, 2 * done);
  return values.subarray(0, count);
}

function readRunV1(input: ByteReader, signed: boolean, pairs: Int32Array, at: number): number {
  const header = input.byte();
  if (header >= 0x80) {
    const length = 0x100 - header;
    for (let i = 0; i < length; i++) input.varint(pairs, at + 2 * i);
    if (signed) unzigzag(pairs, at, length);
    return length;
  }
  const step = (input.byte() << 24) >> 24;
  input.varint(pairs, at);
  if (signed) unzigzag(pairs, at, 1);
  continueBy(step, step >> 31, pairs, at, header + 3);
  return header + 3;
}

function readRunV2(input: ByteReader, signed: boolean, pairs: Int32Array, at: number): number {
  const header = input.byte();
  const kind = header >>> 6;
  if (kind === SHORT_REPEAT) {
    const length = (header & 7) + 3;
    input.unpack(8 * ((header >>> 3) + 1), 1, pairs, at, signed);
    continueBy(0, 0, pairs, at, length);
    return length;
  }
  const code = (header >>> 1) & 31;
  const length = (((header & 1) << 8) | input.byte()) + 1;
  if (kind === DIRECT) {
    input.unpack(WIDTHS[code], length, pairs, at, signed);
  } else if (kind === PATCHED_BASE) {
    readPatched(input, WIDTHS[code], length, pairs, at);
  } else {
    input.varint(pairs, at);
    if (signed) unzigzag(pairs, at, 1);
    readDeltaRun(input, code === 0 ? 0 : WIDTHS[code], length, pairs, at);
  }
  return length;
}

/** The values that follow the one at `at`. */
function readDeltaRun(input: ByteReader, width: number, length: number, pairs: Int32Array, at: number): void {
  input.varint(operand, 0);
  unzigzag(operand, 0, 1);
  continueBy(operand[0], operand[1], pairs, at, width === 0 ? length : 2);
  if (width === 0) return;
  if (length < 2) throw damaged('a run of differences has one value');
  input.unpack(width, length - 2, pairs, at + 4);
  if (operand[1] < 0) for (let i = 2; i < length; i++) negate(pairs, at + 2 * i);
  let low = pairs[at + 2];
  let high = pairs[at + 3];
  for (let i = at + 4, end = at + 2 * length; i < end; i += 2) {
    const sum = (low + pairs[i]) | 0;
    high = (high + pairs[i + 1] + carry(low, sum)) | 0;
    low = sum;
    pairs[i] = low;
    pairs[i + 1] = high;
  }
}

function readPatched(input: ByteReader, width: number, length: number, pairs: Int32Array, at: number): void {
  const third = input.byte();
  const fourth = input.byte();
  const patchWidth = WIDTHS[third & 31];
  const entryWidth = patchWidth + (fourth >>> 5) + 1;
  const patchCount = fourth & 31;
  if (entryWidth > 64) throw damaged('a patch has over 64 bits');

  readSignAndMagnitude(input, 8 * ((third >>> 5) + 1), operand);
  input.unpack(width, length, pairs, at);
  input.unpack(codedWidth(entryWidth), patchCount, patches, 0);
  for (let entry = 0, index = 0; entry < 2 * patchCount; entry += 2) {
    index += takeGap(entry, patchWidth);
    if (index >= length) throw damaged('a patch lies outside its run');
    const low = patches[entry];
    const high = patches[entry + 1];
    if (width < 32) {
      pairs[at + 2 * index] |= low << width;
      pairs[at + 2 * index + 1] |= (high << width) | (low >>> (32 - width));
    } else if (width < 64) {
      pairs[at + 2 * index + 1] |= low << (width - 32);
    }
  }
  addToEach(operand[0], operand[1], pairs, at, length);
}

/** Splits off the bits above the patch, which count the values since the patch before. */
function takeGap(entry: number, patchWidth: number): number {
  const word = patchWidth < 32 ? entry : entry + 1;
  const shift = patchWidth & 31;
  let gap = patches[word] >>> shift;
  patches[word] &= (1 << shift) - 1;
  if (patchWidth < 32) {
    gap |= patches[entry + 1] << (32 - shift);
    patches[entry + 1] = 0;
  }
  return gap >>> 0;
}

function readSignAndMagnitude(input: ByteReader, width: number, pair: Int32Array): void {
  input.unpack(width, 1, pair, 0);
  const word = width > 32 ? 1 : 0;
  const sign = 1 << ((width - 1) & 31);
  if ((pair[word] & sign) === 0) return;
  pair[word] ^= sign;
  negate(pair, 0);
}

/** Makes a run of `length` from the value at `at` and a fixed step. */
function continueBy(stepLow: number, stepHigh: number, pairs: Int32Array, at: number, length: number): void {
  let low = pairs[at];
  let high = pairs[at + 1];
  for (let i = at + 2, end = at + 2 * length; i < end; i += 2) {
    const sum = (low + stepLow) | 0;
    high = (high + stepHigh + carry(low, sum)) | 0;
    low = sum;
    pairs[i] = low;
    pairs[i + 1] = high;
  }
}

function addToEach(low: number, high: number, pairs: Int32Array, at: number, length: number): void {
  for (let i = at, end = at + 2 * length; i < end; i += 2) {
    const sum = (pairs[i] + low) | 0;
    pairs[i] = sum;
    pairs[i + 1] += high + carry(low, sum);
  }
}

function carry(addend: number, sum: number): number {
  return sum >>> 0 < addend >>> 0 ? 1 : 0;
}

function negate(pairs: Int32Array, at: number): void {
  pairs[at + 1] = ~pairs[at + 1] + (pairs[at] === 0 ? 1 : 0);
  pairs[at] = ~pairs[at] + 1;
}
