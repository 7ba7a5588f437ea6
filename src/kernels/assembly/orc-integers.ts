// Decodes ORC's integer run-length encodings, versions 1 and 2. Sums wrap at 64 bits, as they do in the writers.

// The faults, which src/codec/orc/rle/decode-integers.ts puts into words.
const ENDS_EARLY = -1;
const INTEGER_TOO_LONG = -2;
const LONE_DIFFERENCE = -3;
const PATCH_TOO_LONG = -4;
const PATCH_OUTSIDE = -5;

const SHORT_REPEAT = 0;
const DIRECT = 1;
const PATCHED_BASE = 2;

const PATCHES = memory.data(8 * 32, 8);

let input: usize = 0;
let inputEnd: usize = 0;
let fault = 0;

/**
 * Decodes whole runs until there are `wanted` values or the input has passed `stop`, and gives their number or a
 * fault. `output` needs room for one run of 512 more.
 */
export function decodeOrcIntegers(
  start: usize,
  stop: usize,
  end: usize,
  output: usize,
  wanted: i32,
  version: i32,
  signed: bool,
): i32 {
  input = start;
  inputEnd = end;
  fault = 0;
  let count = 0;
  while (count < wanted && input <= stop && fault === 0) {
    const at = output + ((<usize>count) << 3);
    count += version === 1 ? readRunV1(at, signed) : readRunV2(at, signed);
  }
  return fault === 0 ? count : fault;
}

/** Where the last call stopped reading. */
export function orcInputPosition(): usize {
  return input;
}

function fail(cause: i32): i32 {
  if (fault === 0) fault = cause;
  return 0;
}

function readByte(): i32 {
  return input < inputEnd ? load<u8>(input++) : fail(ENDS_EARLY);
}

function readVarint(signed: bool): i64 {
  let value: u64 = 0;
  for (let shift: u64 = 0; shift < 64; shift += 7) {
    const byte = readByte();
    value |= (<u64>(byte & 0x7f)) << shift;
    if (byte < 0x80) return signed ? unzigzag(value) : value;
  }
  return fail(INTEGER_TOO_LONG);
}

function unzigzag(value: u64): i64 {
  return <i64>(value >> 1) ^ -(<i64>(value & 1));
}

/** The width that a 5-bit code stands for. */
function widthOf(code: i32): i32 {
  return code < 24 ? code + 1 : code < 28 ? 2 * code - 22 : 8 * (code - 23);
}

/** Reads `count` big-endian values of `width` bits. Widths over 32 are whole bytes. */
function unpack(width: i32, count: i32, output: usize, signed: bool): void {
  const start = input;
  const size = <usize>((width * count + 7) >> 3);
  if (size > inputEnd - start) {
    fail(ENDS_EARLY);
    return;
  }
  input += size;
  const end = output + ((<usize>count) << 3);
  if ((width & 7) === 0) unpackBytes(start, width >> 3, output, end);
  else unpackBits(start, width, output, end);
  if (!signed) return;
  const one = i64x2.splat(1);
  for (let at = output; at < end; at += 16) {
    const pair = v128.load(at);
    v128.store(at, v128.xor(i64x2.shr_u(pair, 1), i64x2.neg(v128.and(pair, one))));
  }
}

function unpackBytes(start: usize, size: i32, output: usize, end: usize): void {
  // For each byte of two values, where it lies in the input. A negative position gives zero.
  const within = i8x16.sub(
    i8x16.splat(<i8>(size - 1)),
    i8x16(0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7),
  );
  const second = v128.and(i8x16.splat(<i8>size), i64x2(0, -1));
  const positions = v128.or(i8x16.add(within, second), i8x16.shr_s(within, 7));
  for (let at = output, from = start; at < end; at += 16, from += 2 * size)
    v128.store(at, i8x16.swizzle(v128.load(from), positions));
}

function unpackBits(start: usize, width: i32, output: usize, end: usize): void {
  const reversed = i8x16(7, 6, 5, 4, 3, 2, 1, 0, -1, -1, -1, -1, -1, -1, -1, -1);
  for (let at = output, bit = 0; at < end; at += 8, bit += width) {
    const bits = <u64>i64x2.extract_lane(i8x16.swizzle(v128.load(start + (bit >> 3)), reversed), 0);
    store<u64>(at, (bits << (bit & 7)) >> (64 - width));
  }
}

/** Writes `count` values, from `first` on by a fixed step. */
function fillBy(first: i64, step: i64, count: i32, output: usize): i32 {
  const twoSteps = i64x2.splat(2 * step);
  let pair = i64x2.replace_lane(i64x2.splat(first), 1, first + step);
  for (let at = output, end = output + ((<usize>count) << 3); at < end; at += 16) {
    v128.store(at, pair);
    pair = i64x2.add(pair, twoSteps);
  }
  return count;
}

function readRunV1(output: usize, signed: bool): i32 {
  const header = readByte();
  if (header < 0x80) {
    const step = <i8>readByte();
    return fillBy(readVarint(signed), step, header + 3, output);
  }
  const length = 0x100 - header;
  for (let i = 0; i < length; i++) store<i64>(output + (i << 3), readVarint(signed));
  return length;
}

function readRunV2(output: usize, signed: bool): i32 {
  const header = readByte();
  const kind = header >> 6;
  if (kind === SHORT_REPEAT) {
    unpack(8 * ((header >> 3) + 1), 1, output, signed);
    return fillBy(load<i64>(output), 0, (header & 7) + 3, output);
  }
  const code = (header >> 1) & 31;
  const length = (((header & 1) << 8) | readByte()) + 1;
  if (kind === DIRECT) unpack(widthOf(code), length, output, signed);
  else if (kind === PATCHED_BASE) readPatched(widthOf(code), length, output);
  else readDifferences(code, length, output, signed);
  return length;
}

function readDifferences(code: i32, length: i32, output: usize, signed: bool): i32 {
  const first = readVarint(signed);
  const step = readVarint(true);
  if (code === 0) return fillBy(first, step, length, output);
  if (length < 2) return fail(LONE_DIFFERENCE);
  fillBy(first, step, 2, output);
  unpack(widthOf(code), length - 2, output + 16, false);
  // The later differences have no sign of their own, and take that of the first.
  const sign = i64x2.splat(step >> 63);
  let last = i64x2.splat(first + step);
  for (let at = output + 16, end = output + ((<usize>length) << 3); at < end; at += 16) {
    const steps = i64x2.sub(v128.xor(v128.load(at), sign), sign);
    const sums = i64x2.add(steps, v128.shuffle<i64>(i64x2.splat(0), steps, 0, 2));
    v128.store(at, i64x2.add(last, sums));
    last = i64x2.add(last, v128.shuffle<i64>(sums, sums, 1, 1));
  }
  return length;
}

function readPatched(width: i32, length: i32, output: usize): i32 {
  const third = readByte();
  const fourth = readByte();
  const baseWidth = 8 * ((third >> 5) + 1);
  const patchWidth = widthOf(third & 31);
  const entryWidth = patchWidth + (fourth >> 5) + 1;
  const patchCount = fourth & 31;
  if (entryWidth > 64) return fail(PATCH_TOO_LONG);

  unpack(baseWidth, 1, output, false);
  const signBit = (<u64>1) << (baseWidth - 1);
  const stored = load<u64>(output);
  const base = i64x2.splat(stored & signBit ? -(<i64>(stored ^ signBit)) : <i64>stored);
  unpack(width, length, output, false);
  const codedWidth =
    entryWidth <= 24 ? entryWidth : entryWidth <= 32 ? (entryWidth + 1) & ~1 : (entryWidth + 7) & ~7;
  unpack(codedWidth, patchCount, PATCHES, false);
  // The bits of an entry above its patch count the values since the patch before.
  for (let i = 0, index: u64 = 0; i < patchCount; i++) {
    const entry = load<u64>(PATCHES + (i << 3));
    index += entry >> patchWidth;
    if (index >= <u64>length) return fail(PATCH_OUTSIDE);
    const at = output + ((<usize>index) << 3);
    if (width < 64) store<u64>(at, load<u64>(at) | ((entry & (((<u64>1) << patchWidth) - 1)) << width));
  }
  for (let at = output, end = output + ((<usize>length) << 3); at < end; at += 16) {
    v128.store(at, i64x2.add(v128.load(at), base));
  }
  return length;
}
