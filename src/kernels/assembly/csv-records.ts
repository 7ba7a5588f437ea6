// Reads the records of delimited text that lie on one line and need no trimming. src/codec/csv/plain-records.ts
// explains what it leaves to the scanner.
import { powerOfTen } from './shared/digits';

const LF: u8 = 0x0a;
const CR: u8 = 0x0d;
const MINUS = 0x2d;
const ZERO = 0x30;

// The kinds of field. One of any other kind is left to the scanner.
const SKIPPED = 0;
const STRING = 2;
const INT32 = 3;
const INT64 = 4;
const DOUBLE = 5;

// The bits of a byte's class.
const BLANK = 1;
const MAY_SKIP_LINE = 2;
const PADDING = 4;

/** A double holds every number below this exactly, and gives its digits back. */
const EXACT_BOUND: u64 = 1_000_000_000_000_000;
const MOST_DIGITS: usize = 19;

/** The 16 lanes from position `n` on move `n` digits to the end of a vector, with zeros before them. */
const RIGHT_ALIGNED = memory.data<i8>([
  -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12,
  13, 14, 15,
]);

let delimiter = 0;
let otherDelimiter = 0;
let newline = 0;
let quote = 0;
let escapeByte = 0;
let mark = 0;
let classes: usize = 0;
let nullMarkers: usize = 0;
let header: usize = 0;
let headerLength = 0;

let position: usize = 0;
let leftEnd: usize = 0;

/**
 * An absent quote or decimal mark is -1. `markers` holds each null marker after its length as an i32, and ends
 * with a length of 0.
 */
export function setCsvDialect(
  firstDelimiter: i32,
  secondDelimiter: i32,
  lineBreak: i32,
  quoteMark: i32,
  quoteEscape: i32,
  decimalMark: i32,
  byteClasses: usize,
  markers: usize,
  headerText: usize,
  headerBytes: i32,
): void {
  delimiter = firstDelimiter;
  otherDelimiter = secondDelimiter;
  newline = lineBreak;
  quote = quoteMark;
  escapeByte = quoteEscape;
  mark = decimalMark;
  classes = byteClasses;
  nullMarkers = markers;
  header = headerText;
  headerLength = headerBytes;
}

/**
 * Reads up to `mostRows` records and gives their number. The byte at `end` must be a line break. Each field has
 * `8 * mostRows` bytes of `cells`, for its numbers or for the address and length of its strings. Each cell that
 * is left to the scanner adds its row, its field, its address and its record's address to `left`.
 */
export function readCsvRecords(
  start: usize,
  end: usize,
  kinds: usize,
  width: i32,
  cells: usize,
  mostRows: i32,
  left: usize,
): i32 {
  const stride = (<usize>mostRows) << 3;
  let row = 0;
  position = start;
  leftEnd = left;
  while (row < mostRows && !mayBeNoRecord(position)) {
    const leftBefore = leftEnd;
    const next = inline.always(readRecord(position, kinds, width, cells, stride, row));
    if (next === 0 || next > end) {
      leftEnd = leftBefore;
      break;
    }
    position = next;
    row++;
  }
  return row;
}

/** Where the last call stopped reading. */
export function csvPosition(): usize {
  return position;
}

/** The end of what the last call added to `left`. */
export function csvLeftEnd(): usize {
  return leftEnd;
}

/** Joins the strings that `cells` point at, writes where each ends, counting from `base`, and gives their size. */
export function joinCsvStrings(cells: usize, count: i32, base: i32, ends: usize, output: usize): i32 {
  let size = 0;
  for (let row = 0; row < count; row++) {
    const from = load<u32>(cells + (row << 3));
    const length = load<i32>(cells + (row << 3), 4);
    for (let at = 0; at < length; at += 16) v128.store(output + size + at, v128.load(from + at));
    size += length;
    store<i32>(ends + (row << 2), base + size);
  }
  return size;
}

/** Whether the line may be blank, a comment or the header again. */
function mayBeNoRecord(start: usize): bool {
  let at = start;
  while (classAt(at) & BLANK) at++;
  if (classAt(at) & MAY_SKIP_LINE) return true;
  return headerLength > 0 && load<u8>(start) === load<u8>(header) && startsWith(start, header, headerLength);
}

/** Gives the start of the next line, or 0 if the scanner must read this record. */
function readRecord(start: usize, kinds: usize, width: i32, cells: usize, stride: usize, row: i32): usize {
  let at = start;
  let byte = 0;
  for (let field = 0, column = cells; field < width; field++, column += stride) {
    if (field > 0 && byte !== delimiter && byte !== otherDelimiter) return 0;
    const kind = <i32>load<u8>(kinds + field);
    let stop: usize = 0;
    if (kind >= INT32) stop = inline.always(readNumber(at, kind, column, row));
    if (stop === 0) stop = readText(at, kind, column + (row << 3), row, field);
    if (stop === 0) return 0;
    byte = load<u8>(stop);
    at = stop + 1;
  }
  if (byte === newline) return at;
  return byte === CR && load<u8>(at) === LF ? at + 1 : 0;
}

/** Stores a number without a plus sign, leading zeros or an exponent. Gives the end of its field, or else 0. */
function readNumber(start: usize, kind: i32, column: usize, row: i32): usize {
  let first = start;
  if (load<u8>(start) === MINUS) first++;
  const wholeDigits = inline.always(countDigits(first));
  if (wholeDigits - 1 >= MOST_DIGITS || (load<u8>(first) === ZERO && wholeDigits > 1)) return 0;
  let size = inline.always(valueOfDigits(first, wholeDigits));
  let end = first + wholeDigits;
  let scale: u64 = 1;
  if (kind === DOUBLE && <i32>load<u8>(end) === mark) {
    const fractionDigits = inline.always(countDigits(end + 1));
    if (wholeDigits + fractionDigits > MOST_DIGITS) return 0;
    scale = powerOfTen(<i32>fractionDigits);
    size = size * scale + inline.always(valueOfDigits(end + 1, fractionDigits));
    end += 1 + fractionDigits;
  }
  const byte = <i32>load<u8>(end);
  if (byte !== delimiter && byte !== LF && byte !== CR && byte !== otherDelimiter) return 0;

  let value = <i64>size;
  if (value < 0) return 0;
  if (first !== start) {
    if (value === 0) return 0;
    value = -value;
  }
  if (kind === INT64) store<i64>(column + (row << 3), value);
  else if (kind === DOUBLE) {
    if (size >= EXACT_BOUND) return 0;
    // Both operands are exact, so the one rounding is the right one.
    store<f64>(column + (row << 3), <f64>value / <f64>(<i64>scale));
  } else if (<i64>(<i32>value) === value) store<i32>(column + (row << 2), <i32>value);
  else return 0;
  return end;
}

function countDigits(start: usize): usize {
  const areDigits = i8x16.lt_s(
    i8x16.add(v128.load(start), i8x16.splat(<i8>(0x80 - ZERO))),
    i8x16.splat(-0x80 + 10),
  );
  let count = <usize>ctz(~i8x16.bitmask(areDigits));
  if (count === 16) while (<u32>(load<u8>(start + count) - ZERO) < 10) count++;
  return count;
}

/** Adds up the first 16 digits in pairs, fours and eights, and any further ones singly. */
function valueOfDigits(start: usize, count: usize): u64 {
  const digits = v128.and(v128.load(start), i8x16.splat(0x0f));
  const ones = i8x16.swizzle(digits, v128.load(RIGHT_ALIGNED + min(count, 16)));
  const pairs = i16x8.shr_u(i16x8.mul(ones, i16x8.splat(10 * 256 + 1)), 8);
  const fours = i32x4.dot_i16x8_s(pairs, i32x4.splat(0x1_0000 + 100));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(0x1_0000 + 10_000));
  const halves = <u64>i64x2.extract_lane(eights, 0);
  let value = (halves & 0xffff_ffff) * 100_000_000 + (halves >> 32);
  for (let at: usize = 16; at < count; at++) value = value * 10 + (load<u8>(start + at) & 0x0f);
  return value;
}

/** Finds the end of any field, or gives 0. A string that is left to the scanner still gets its true length. */
function readText(start: usize, kind: i32, cell: usize, row: i32, field: i32): usize {
  const isQuoted = <i32>load<u8>(start) === quote;
  const first = isQuoted ? start + 1 : start;
  let end = first;
  let doubled = 0;
  if (isQuoted) {
    for (; ; end += 2, doubled++) {
      end = findStop(end, quote, escapeByte);
      if (<i32>load<u8>(end) !== quote) return 0;
      if (escapeByte !== quote || <i32>load<u8>(end + 1) !== quote) break;
    }
  } else {
    end = findStop(start, delimiter, otherDelimiter);
    if ((classAt(start) | classAt(end - 1)) & PADDING) return 0;
  }

  let isLeft = kind !== SKIPPED;
  if (kind === STRING) {
    const size = <i32>(end - first);
    const length = !isQuoted && isNullMarker(first, size) ? 0 : size - doubled;
    store<u32>(cell, first);
    store<i32>(cell, length, 4);
    isLeft = length === 0 || doubled > 0 || !isAscii(first, end);
  }
  if (isLeft) {
    v128.store(leftEnd, i32x4(row, field, <i32>start, <i32>position));
    leftEnd += 16;
  }
  return isQuoted ? end + 1 : end;
}

/** The next of these two bytes, or the next line break of either kind. */
function findStop(start: usize, one: i32, other: i32): usize {
  let at = start;
  while (true) {
    const bytes = v128.load(at);
    const given = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>one)), i8x16.eq(bytes, i8x16.splat(<i8>other)));
    const breaks = v128.or(i8x16.eq(bytes, i8x16.splat(LF)), i8x16.eq(bytes, i8x16.splat(CR)));
    const found = i8x16.bitmask(v128.or(given, breaks));
    if (found !== 0) return at + ctz(found);
    at += 16;
  }
}

function isAscii(start: usize, end: usize): bool {
  for (let at = start; at < end; at += 16) {
    const high = i8x16.bitmask(v128.load(at));
    if (high !== 0) return at + ctz(high) >= end;
  }
  return true;
}

function isNullMarker(start: usize, size: i32): bool {
  for (let at = nullMarkers; load<i32>(at) > 0; at += 4 + load<i32>(at)) {
    if (load<i32>(at) === size && startsWith(start, at + 4, size)) return true;
  }
  return false;
}

function startsWith(start: usize, word: usize, length: i32): bool {
  for (let at = 0; at < length; at++) if (load<u8>(start + at) !== load<u8>(word + at)) return false;
  return true;
}

function classAt(at: usize): i32 {
  return load<u8>(classes + load<u8>(at));
}
