import {
  BACKSLASH,
  COMMA,
  type ColumnBuilder,
  CR,
  DOT,
  encodeText,
  FixedBuilder,
  LF,
  MINUS,
  POWERS_OF_TEN,
  SPACE,
  StringBuilder,
  TAB,
  ZERO,
} from '../../text/index.js';
import { type CsvDialect, NONE, quoteByte } from './dialect.js';
import type { CsvScanner } from './scanner.js';

// Which fast path a field takes.
const NO_FAST_PATH = 0;
const STRING = 1;
const SKIPPED = 2;
const INT32 = 3;
const INT64 = 4;
const DOUBLE = 5;
const NUMBERS: Record<string, number> = { int32: INT32, int64: INT64, double: DOUBLE };

/** Up to here, digits add up exactly in a double. */
const EXACT_BOUND = 1e15;
const WORD = 2 ** 32;
const MOST_STRING_BYTES = 256;
/** Bytes that must remain, so that no read near a field passes the end. */
const MARGIN = 8;

/**
 * The fast path for the fields that fill most files, which every strictness reads alike: numbers of up to 15
 * digits with no exponent or leading zeros, and short ASCII strings with nothing to unescape or trim.
 */
export class PlainFields {
  /** Where `read` stopped: the field that it left to the scanner, its position, and that of its record. */
  field = 0;
  at = 0;
  recordAt = 0;

  readonly #scanner: CsvScanner;
  readonly #view: DataView;
  readonly #builders: readonly (ColumnBuilder | undefined)[];
  readonly #fastPaths: Uint8Array;
  readonly #mark: number;
  readonly #quote: number;
  readonly #quotesNull: boolean;
  /** The bytes that end the fast path in a bare string, in a quoted one, and at a bare one's start. */
  readonly #bareStops: Uint8Array;
  readonly #quotedStops: Uint8Array;
  readonly #firstStops: Uint8Array;

  constructor(scanner: CsvScanner, builders: readonly (ColumnBuilder | undefined)[], dialect: CsvDialect) {
    const { bytes, delimiter, otherDelimiter } = scanner;
    const { nulls = [], blankFields = 0 } = dialect;
    const mark = dialect.decimalComma ? COMMA : DOT;
    this.#scanner = scanner;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#builders = builders;
    this.#mark = mark === delimiter ? NONE : mark;
    this.#quote = quoteByte(dialect);
    this.#quotesNull = dialect.quotesNull === true;
    const bare = [delimiter, otherDelimiter, ...(dialect.trim ? [SPACE, TAB] : [])];
    this.#bareStops = stopsAt(bare);
    this.#quotedStops = stopsAt([this.#quote, BACKSLASH]);
    this.#firstStops = stopsAt([...bare, ...nulls.map((marker) => encodeText(marker)[0])]);

    const mayLookNumeric = [...nulls, dialect.delimiter ?? ''].some((text) => /^[\d-]/.test(text));
    this.#fastPaths = Uint8Array.from({ length: builders.length + blankFields }, (_, field) => {
      const builder = builders[field];
      if (scanner.longDelimiter || field >= builders.length) return NO_FAST_PATH;
      if (builder === undefined) return SKIPPED;
      if (builder instanceof StringBuilder) return STRING;
      return (builder instanceof FixedBuilder && !mayLookNumeric && NUMBERS[builder.kind]) || NO_FAST_PATH;
    });
  }

  /**
   * Reads on from a field of `firstRow`, to a field or a line that needs the scanner or else up to `endRow`.
   * Gives the row that it has come to. All is in one loop, since calls would double the time that it takes.
   */
  read(start: number, firstField: number, firstRow: number, endRow: number): number {
    const { bytes, delimiter, otherDelimiter, newline, mayBeSkipped, mayBeHeader } = this.#scanner;
    const view = this.#view;
    const builders = this.#builders;
    const fastPaths = this.#fastPaths;
    const mark = this.#mark;
    const last = fastPaths.length - 1;
    const limit = bytes.length - MARGIN;
    let fieldAt = start;
    let field = firstField;
    let row = firstRow;

    while (fieldAt < limit) {
      const fastPath = fastPaths[field];
      let at = fieldAt;
      if (fastPath >= INT32) {
        const isNegative = bytes[at] === MINUS;
        if (isNegative) at++;
        const first = at;
        let value = 0;
        let point = NONE;
        while (at < limit) {
          // Four digits at a time. The top bit is set in the first byte that is no digit, and in none before it.
          const word = view.getInt32(at, true) ^ 0x30303030;
          const stops = ((word + 0x76767676) | word) & 0x80808080;
          if (stops === 0) {
            value = value * 10_000 + fourDigits(word);
            at += 4;
            continue;
          }
          const count = (31 - Math.clz32(stops & ((0 - stops) | 0))) >> 3;
          if (count > 0) value = value * POWERS_OF_TEN[count] + fourDigits(word << (32 - 8 * count));
          at += count;
          if (fastPath !== DOUBLE || point !== NONE || bytes[at] !== mark) break;
          point = at++;
        }
        const whole = (point === NONE ? at : point) - first;
        if (whole === 0 || (whole > 1 && bytes[first] === ZERO) || value >= EXACT_BOUND) break;
        if (isNegative) {
          if (value === 0) break;
          value = -value;
        }
        // A store for each kind of array keeps each of them monomorphic.
        const { slots } = builders[field] as FixedBuilder;
        if (fastPath === INT64) {
          slots[2 * row] = value;
          slots[2 * row + 1] = Math.floor(value / WORD);
        } else if (fastPath === DOUBLE) {
          if (point !== NONE && at - point > POWERS_OF_TEN.length) break;
          slots[row] = point === NONE ? value : value / POWERS_OF_TEN[at - point - 1];
        } else if ((value | 0) === value) slots[row] = value;
        else break;
      } else if (fastPath === NO_FAST_PATH) break;
      else {
        at = this.#readString(at, builders[field] as StringBuilder | undefined, row);
        if (at === NONE) break;
      }

      // If the field does not end here, the scanner reads it again and overwrites what was stored.
      const stop = bytes[at];
      if (field < last) {
        if (stop !== delimiter && stop !== otherDelimiter) break;
        fieldAt = at + 1;
        field++;
        continue;
      }
      if (stop === newline) fieldAt = at + 1;
      else if (stop === CR && bytes[at + 1] === LF) fieldAt = at + 2;
      else break;
      field = 0;
      this.recordAt = fieldAt;
      if (++row === endRow || mayBeSkipped[bytes[fieldAt]] === 1) break;
      if (mayBeHeader[bytes[fieldAt]] === 1 && this.#scanner.headerEnd(fieldAt) !== NONE) break;
    }
    this.field = field;
    this.at = fieldAt;
    return row;
  }

  /** Copies a string while scanning it, and gives the position after it; or NONE. */
  #readString(start: number, builder: StringBuilder | undefined, row: number): number {
    const { bytes } = this.#scanner;
    const limit = Math.min(start + MOST_STRING_BYTES, bytes.length - MARGIN);
    const quoted = bytes[start] === this.#quote;
    if (!quoted && this.#firstStops[bytes[start]] === 1) return NONE;
    const stops = quoted ? this.#quotedStops : this.#bareStops;
    let at = quoted ? start + 1 : start;
    if (builder) {
      const { sink, offsets } = builder;
      let length = offsets[row];
      sink.length = length;
      sink.reserve(MOST_STRING_BYTES);
      const to = sink.bytes;
      for (; at < limit; at++) {
        const byte = bytes[at];
        if (stops[byte] === 1) break;
        to[length++] = byte;
      }
      offsets[row + 1] = length;
    } else while (at < limit && stops[bytes[at]] === 0) at++;
    if (!quoted) return at;
    return bytes[at] === this.#quote && !(this.#quotesNull && at === start + 1) ? at + 1 : NONE;
  }
}

/** The number that four bytes of 0 to 9 spell, the lowest byte first. */
function fourDigits(word: number): number {
  const pairs = (Math.imul(word, 10) + (word >>> 8)) & 0x00ff00ff;
  return (Math.imul(pairs, 100) + (pairs >>> 16)) & 0xffff;
}

function stopsAt(bytes: readonly number[]): Uint8Array {
  const stops = new Uint8Array(256).fill(1, 0x80);
  for (const byte of [CR, LF, ...bytes]) stops[byte] = 1;
  return stops;
}
