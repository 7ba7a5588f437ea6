// Integer RLE v2, from pairs of 32-bit words. `start` and `end` count values.
import { readInt64, writeInt64 } from '../../../column/index.js';
import { type ByteWriter, zigzag } from '../bytes.js';
import { codedWidth, DELTA, DIRECT, MAX_RUN, PATCHED_BASE, SHORT_REPEAT, WIDTHS } from './widths.js';

const MIN_REPEAT = 3;
const MAX_SHORT_REPEAT = 10;
const MAX_GAP = 255;
/** At most this share of a run is patched, so that with the fillers of long gaps there are at most 31. */
const OUTLIER_SHARE = 0.05;
const WORD = 2 ** 32;
/** While high words lie this close, every difference within a run is exact in a double. */
const MAX_HIGH_SPREAD = 2 ** 18;

// Working space for one run.
const stored = new Int32Array(2 * MAX_RUN);
const relative = new Float64Array(MAX_RUN);
const patches = new Int32Array(2 * 31);
const histogram = new Int32Array(65);

export function encodeIntegers(pairs: Int32Array, signed: boolean, output: ByteWriter): void {
  const count = pairs.length / 2;
  for (let start = 0, end = 0; start < count; start = end) {
    const limit = Math.min(count, start + MAX_RUN);
    end = start + 1;
    while (end < limit && equalsPrevious(pairs, end)) end++;
    if (end - start >= MIN_REPEAT) {
      writeRepeat(pairs, start, end - start, signed, output);
      continue;
    }
    while (
      end < limit &&
      !(end + 2 < count && equalsPrevious(pairs, end + 1) && equalsPrevious(pairs, end + 2))
    ) {
      end++;
    }
    writeLiterals(pairs, start, end - start, signed, output);
  }
}

function equalsPrevious(pairs: Int32Array, row: number): boolean {
  return pairs[2 * row] === pairs[2 * row - 2] && pairs[2 * row + 1] === pairs[2 * row - 1];
}

function writeRepeat(
  pairs: Int32Array,
  start: number,
  length: number,
  signed: boolean,
  output: ByteWriter,
): void {
  const bits = loadRun(pairs, start, 1, signed);
  if (length > MAX_SHORT_REPEAT) {
    writeDeltaHead(0, length, 0, output);
    return;
  }
  const bytes = Math.max(1, (bits + 7) >>> 3);
  output.byte((SHORT_REPEAT << 6) | ((bytes - 1) << 3) | (length - MIN_REPEAT));
  output.pack(8 * bytes, 1, stored, 0);
}

function writeLiterals(
  pairs: Int32Array,
  start: number,
  length: number,
  signed: boolean,
  output: ByteWriter,
): void {
  const bits = loadRun(pairs, start, length, signed);
  if (length > MIN_REPEAT && relate(pairs, start, length)) {
    if (isMonotonic(length)) {
      if (relative[1] !== 0) {
        writeDeltaRun(length, output);
      } else {
        // The first step gives a run its direction, so it may not be zero.
        writeLiterals(pairs, start, 1, signed, output);
        writeLiterals(pairs, start + 1, length - 1, signed, output);
      }
      return;
    }
    if (writeIfPatchingPays(readInt64(pairs, start), length, bits, output)) return;
  }
  writeHeader(DIRECT, alignedWidth(bits), length, output);
  output.pack(alignedWidth(bits), length, stored, 0);
}

/** Copies values to `stored` in the form that the file holds, and gives the bits of the widest. */
function loadRun(pairs: Int32Array, start: number, length: number, signed: boolean): number {
  for (let i = 0; i < 2 * length; i++) stored[i] = pairs[2 * start + i];
  if (signed) zigzag(stored, 0, length);
  let low = 0;
  let high = 0;
  for (let i = 0; i < 2 * length; i += 2) {
    low |= stored[i];
    high |= stored[i + 1];
  }
  return high === 0 ? 32 - Math.clz32(low) : 64 - Math.clz32(high);
}

/** Fills `relative` with each value less the first, unless they lie too far apart. */
function relate(pairs: Int32Array, start: number, length: number): boolean {
  const firstLow = pairs[2 * start] >>> 0;
  const firstHigh = pairs[2 * start + 1];
  for (let i = 0, at = 2 * start; i < length; i++, at += 2) {
    const high = pairs[at + 1] - firstHigh;
    if (Math.abs(high) > MAX_HIGH_SPREAD) return false;
    relative[i] = high * WORD + ((pairs[at] >>> 0) - firstLow);
  }
  return true;
}

function isMonotonic(length: number): boolean {
  const direction = Math.sign(relative[length - 1]);
  for (let i = 1; i < length; i++) if ((relative[i] - relative[i - 1]) * direction < 0) return false;
  return direction !== 0;
}

function writeDeltaRun(length: number, output: ByteWriter): void {
  const first = relative[1];
  let widest = 0;
  let fixed = true;
  for (let i = 2; i < length; i++) {
    const step = relative[i] - relative[i - 1];
    if (step !== first) fixed = false;
    widest = Math.max(widest, Math.abs(step));
    writeInt64(stored, i, Math.abs(step));
  }
  // The code for one bit means a fixed step here.
  const width = fixed ? 0 : Math.max(2, alignedWidth(bitsOf(widest)));
  writeDeltaHead(width, length, first, output);
  if (!fixed) output.pack(width, length - 2, stored, 4);
}

/** The header, the first stored value and the first step. */
function writeDeltaHead(width: number, length: number, step: number, output: ByteWriter): void {
  writeHeader(DELTA, Math.max(width, 1), length, output);
  output.varint(stored, 0);
  writeInt64(stored, 0, step);
  zigzag(stored, 0, 1);
  output.varint(stored, 0);
}

/** Stores each value less the minimum, in the width that most need. Wider ones get patches. */
function writeIfPatchingPays(first: number, length: number, directBits: number, output: ByteWriter): boolean {
  const allowed = Math.floor(length * OUTLIER_SHARE);
  if (allowed === 0 || directBits > 52) return false;
  let least = 0;
  for (let i = 1; i < length; i++) if (relative[i] < least) least = relative[i];
  histogram.fill(0);
  for (let i = 0; i < length; i++) histogram[bitsOf(relative[i] - least)]++;
  const widest = histogram.findLastIndex((count) => count > 0);
  let bits = widest;
  for (let outliers = histogram[bits]; outliers <= allowed; outliers += histogram[bits]) bits--;
  const width = codedWidth(bits);
  if (widest - width < 2) return false;

  for (let i = 0; i < length; i++) writeInt64(stored, i, relative[i] - least);
  const patchWidth = codedWidth(widest - width);
  const patchCount = listPatches(length, width, patchWidth);
  const base = first + least;
  const baseBytes = (bitsOf(Math.abs(base)) >>> 3) + 1;
  writeHeader(PATCHED_BASE, width, length, output);
  output.byte(((baseBytes - 1) << 5) | WIDTHS.indexOf(patchWidth));
  output.byte((7 << 5) | patchCount);
  for (let byte = baseBytes - 1, sign = base < 0 ? 0x80 : 0; byte >= 0; byte--, sign = 0) {
    output.byte(Math.floor(Math.abs(base) / 256 ** byte) | sign);
  }
  output.pack(width, length, stored, 0);
  output.pack(codedWidth(patchWidth + 8), patchCount, patches, 0);
  return true;
}

/** Fills `patches` for the stored values that overflow `width`, each with a gap of 8 bits. */
function listPatches(length: number, width: number, patchWidth: number): number {
  let count = 0;
  const list = (gap: number, patch: number) => {
    writeInt64(patches, count, patch);
    if (patchWidth < 32) patches[2 * count] |= gap << patchWidth;
    patches[2 * count + 1] |= patchWidth < 32 ? gap >>> (32 - patchWidth) : gap << (patchWidth - 32);
    count++;
  };
  const overflow = 2 ** width;
  for (let i = 0, previous = 0; i < length; i++) {
    const value = readInt64(stored, i);
    if (value < overflow) continue;
    for (; i - previous > MAX_GAP; previous += MAX_GAP) list(MAX_GAP, 0);
    list(i - previous, Math.floor(value / overflow));
    previous = i;
  }
  return count;
}

function writeHeader(kind: number, width: number, length: number, output: ByteWriter): void {
  output.byte((kind << 6) | (WIDTHS.indexOf(width) << 1) | ((length - 1) >>> 8));
  output.byte(length - 1);
}

/** Values that keep to byte boundaries unpack faster, and let the compressor see their repeats. */
function alignedWidth(bits: number): number {
  if (bits <= 2) return Math.max(bits, 1);
  return bits <= 4 ? 4 : (bits + 7) & ~7;
}

function bitsOf(value: number): number {
  return value < WORD ? 32 - Math.clz32(value) : 64 - Math.clz32(value / WORD);
}
