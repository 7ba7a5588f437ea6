// Joins columns into lines of text. src/text/write.ts lays out its input.
import { writeDouble, writeInteger } from './shared/digits';

const QUOTE: u8 = 0x22;

// The kinds of column. Any other is text that is copied as it is.
const INT32 = 0;
const INT64 = 1;
const DOUBLE = 2;
const QUOTED = 3;

/** A text has its length as an i32 before it. */
type Text = usize;

// A column is six addresses or numbers, at these places.
const KIND = 0;
const PREFIX = 4;
const NULL_TEXT = 8;
/** 0 if no row is null. */
const VALID = 12;
/** The numbers, or the offsets of the texts. */
const VALUES = 16;
/** The address that the offsets count from. */
const BYTES = 20;
const COLUMN_BYTES = 24;

/** Gives the end of the lines. */
export function writeTextRows(
  columns: usize,
  width: i32,
  rows: i32,
  suffix: Text,
  nanText: Text,
  powers: usize,
  output: usize,
): usize {
  const columnsEnd = columns + width * COLUMN_BYTES;
  let at = output;
  for (let row = 0; row < rows; row++) {
    for (let column = columns; column < columnsEnd; column += COLUMN_BYTES) {
      at = inline.always(writeText(at, load<usize>(column, PREFIX)));
      const valid = load<usize>(column, VALID);
      if (valid !== 0 && load<u8>(valid + row) === 0) at = writeText(at, load<usize>(column, NULL_TEXT));
      else at = inline.always(writeCell(at, column, row, nanText, powers));
    }
    at = inline.always(writeText(at, suffix));
  }
  return at;
}

function writeCell(output: usize, column: usize, row: i32, nanText: Text, powers: usize): usize {
  const kind = load<i32>(column, KIND);
  const values = load<usize>(column, VALUES);
  if (kind === INT64) return inline.always(writeInteger(output, load<i64>(values + (row << 3))));
  if (kind === INT32) return inline.always(writeInteger(output, load<i32>(values + (row << 2))));
  if (kind === DOUBLE) {
    const value = load<f64>(values + (row << 3));
    return Number.isNaN(value) ? writeText(output, nanText) : writeDouble(output, value, powers);
  }
  const offset = load<i32>(values + (row << 2));
  const start = load<usize>(column, BYTES) + offset;
  const length = load<i32>(values + (row << 2), 4) - offset;
  return kind === QUOTED ? writeQuoted(output, start, start + length) : copy(output, start, length);
}

/** Puts quotes around a text, and doubles those in it. */
function writeQuoted(output: usize, start: usize, end: usize): usize {
  store<u8>(output, QUOTE);
  let at = output + 1;
  for (let from = start; from < end; ) {
    const bytes = v128.load(from);
    const plain = <usize>ctz(i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(QUOTE))) | 0x1_0000);
    const count = min(plain, end - from);
    v128.store(at, bytes);
    at += count;
    from += count;
    if (plain === 16 || from === end) continue;
    store<u8>(++at, QUOTE);
    at++;
    from++;
  }
  store<u8>(at, QUOTE);
  return at + 1;
}

function writeText(output: usize, text: Text): usize {
  return inline.always(copy(output, text + 4, load<i32>(text)));
}

function copy(output: usize, start: usize, length: i32): usize {
  v128.store(output, v128.load(start));
  for (let at = 16; at < length; at += 16) v128.store(output + at, v128.load(start + at));
  return output + length;
}
