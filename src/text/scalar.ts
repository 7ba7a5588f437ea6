import { readInt64, writeInt64 } from '../column/index.js';
import { COMMA, DOT } from './ascii.js';
import { DAY_MILLIS } from './calendar.js';
import { DateFormat } from './date-format.js';
import { Moment } from './moment.js';
import { Decimal } from './number.js';
import { decodeText, encodeText } from './utf8.js';

/**
 * How readily text is taken as a value.
 * - `stated`: someone gave the type, so `007` is 7, a long decimal is rounded to the nearest double, `1` is
 *   true, and an integer is a timestamp's milliseconds.
 * - `lossless`: only when no information is lost: `1.50` and `2.0` pass, `007` and `+1` do not.
 * - `exact`: only when inference gives the cell this type or a narrower one, so `2.0` is no integer.
 */
export type Strictness = 'stated' | 'lossless' | 'exact';

/** How a file writes numbers and dates, where that is not the plain way. */
export interface Notation {
  readonly decimalComma?: boolean;
  /** The character between groups of three digits; a space covers no-break spaces too. */
  readonly thousands?: string;
  /** A `DateFormat`, taken besides ISO 8601. */
  readonly dateFormat?: string;
}

export interface Spelling extends Notation {
  readonly strictness: Strictness;
}

/** Why a value was refused; undefined when it was not. */
export type CellFault = string | undefined;

export const HAS_TIME = 'has a time of day, which a date would lose';

export function notWhole(kind: string): string {
  return `not a whole number in the range of ${kind}`;
}

const TRUE = encodeText('true');
const FALSE = encodeText('false');
const DECORATED = 'as a number it would lose its plus sign or leading zeros; keep it a string';
const TOO_FINE = 'has sub-millisecond digits, and GraphAr counts whole milliseconds; keep it a string';
/** The spellings of this library, and those of Python, R and DuckDB. */
const USUAL_WORD = /^(NaN|NAN|nan|-?(Infinity|[Ii]nf))$/;
const ANY_WORD = /^[+-]?(nan|inf|infinity)$/i;

const decimal = new Decimal();
const moment = new Moment();
const scratch = new Int32Array(2);

/** Reads the text of one fixed-width type into the rows of a typed array. */
export class ScalarParser {
  readonly #strictness: Strictness;
  readonly #mark: number;
  readonly #grouped: RegExp | undefined;
  readonly #dates: DateFormat | undefined;

  constructor({ strictness, decimalComma, thousands, dateFormat }: Spelling) {
    this.#strictness = strictness;
    this.#mark = decimalComma ? COMMA : DOT;
    const gap = thousands === ' ' ? '[ \u00a0\u202f]' : `[${thousands}]`;
    this.#grouped = thousands ? new RegExp(`^(-?[1-9]\\d{0,2}(?:${gap}\\d{3})+)([.,]\\d+)?$`) : undefined;
    this.#dates = dateFormat ? new DateFormat(dateFormat) : undefined;
  }

  bool(bytes: Uint8Array, start: number, end: number, values: Uint8Array, row: number): CellFault {
    const bit = this.#strictness === 'stated' && end - start === 1 ? bytes[start] - 0x30 : -1;
    if (bit === 1 || spellsInAnyCase(bytes, start, end, TRUE)) values[row] = 1;
    else if (bit === 0 || spellsInAnyCase(bytes, start, end, FALSE)) values[row] = 0;
    else return 'not true or false';
  }

  int32(bytes: Uint8Array, start: number, end: number, values: Int32Array, row: number): CellFault {
    const fault = this.#integer(bytes, start, end, scratch, 0, 'int32');
    if (fault) return fault;
    if (scratch[1] !== scratch[0] >> 31) return notWhole('int32');
    values[row] = scratch[0];
  }

  int64(bytes: Uint8Array, start: number, end: number, pairs: Int32Array, row: number): CellFault {
    return this.#integer(bytes, start, end, pairs, row, 'int64');
  }

  /** A float or a double, as `values` is. */
  real(
    bytes: Uint8Array,
    start: number,
    end: number,
    values: Float32Array | Float64Array,
    row: number,
  ): CellFault {
    if (!this.#scanNumber(bytes, start, end)) return this.#word(bytes, start, end, values, row);
    const check = this.#strictness !== 'stated';
    const kind = values instanceof Float32Array ? 'float' : 'double';
    const value = kind === 'float' ? decimal.toFloat(check) : decimal.toDouble(check);
    if (!Number.isFinite(value)) return `outside the range of ${kind}`;
    if (check && decimal.decorated) return DECORATED;
    const isLongInteger = this.#strictness === 'exact' && decimal.integral && !Number.isSafeInteger(value);
    if (check && (!decimal.lossless || isLongInteger)) {
      return `has more digits than a ${kind} holds; keep it a string`;
    }
    values[row] = value;
  }

  date(bytes: Uint8Array, start: number, end: number, values: Int32Array, row: number): CellFault {
    if (!this.#scanDate(bytes, start, end)) return 'not a date like 2010-07-30';
    if (moment.millis !== 0 || moment.tooFine || (moment.hasClock && this.#strictness === 'exact')) {
      return HAS_TIME;
    }
    if ((moment.days | 0) !== moment.days) return 'outside the range of date';
    values[row] = moment.days;
  }

  time(bytes: Uint8Array, start: number, end: number, values: Int32Array, row: number): CellFault {
    if (!moment.scanTime(bytes, start, end)) return 'not a time like 15:19:53.298';
    // `10:30` may be a score or a duration, and `10:30:00-11:00` a span.
    if (this.#strictness === 'exact' && !/^\d\d:\d\d:\d\d(\.\d+)?$/.test(decodeText(bytes, start, end))) {
      return 'not a time like 15:19:53.298';
    }
    if (moment.tooFine) return TOO_FINE;
    values[row] = moment.millis;
  }

  timestamp(bytes: Uint8Array, start: number, end: number, pairs: Int32Array, row: number): CellFault {
    if (!this.#scanDate(bytes, start, end)) {
      const isCount =
        this.#strictness === 'stated' && decimal.scan(bytes, start, end, DOT) && decimal.integral;
      if (isCount && decimal.storeInt64(pairs, row)) return;
      return 'not a timestamp like 2010-07-30T15:19:53.298Z';
    }
    if (moment.tooFine) return TOO_FINE;
    if (moment.hasOffset && this.#strictness === 'exact') return 'a timestamp would lose the zone';
    if (Math.abs(moment.days) < 1e8) {
      writeInt64(pairs, row, moment.days * DAY_MILLIS + moment.millis);
      return;
    }
    const millis = BigInt(moment.days) * BigInt(DAY_MILLIS) + BigInt(moment.millis);
    if (BigInt.asIntN(64, millis) !== millis) return 'outside the range of timestamp';
    new BigInt64Array(pairs.buffer, pairs.byteOffset)[row] = millis;
  }

  #scanNumber(bytes: Uint8Array, start: number, end: number): boolean {
    if (decimal.scan(bytes, start, end, this.#mark)) return true;
    const [, whole, fraction = ''] = this.#grouped?.exec(decodeText(bytes, start, end)) ?? [];
    if (whole === undefined) return false;
    const plain = encodeText(whole.replace(/[^\d-]/g, '') + fraction);
    return decimal.scan(plain, 0, plain.length, this.#mark);
  }

  #scanDate(bytes: Uint8Array, start: number, end: number): boolean {
    const iso = this.#dates?.toIso(decodeText(bytes, start, end));
    return iso ? moment.scanDate(encodeText(iso), 0, iso.length) : moment.scanDate(bytes, start, end);
  }

  #integer(
    bytes: Uint8Array,
    start: number,
    end: number,
    pairs: Int32Array,
    row: number,
    kind: string,
  ): CellFault {
    if (!this.#scanNumber(bytes, start, end)) return 'not an integer';
    if (this.#strictness === 'exact' && !decimal.integral) return 'not an integer';
    if (this.#strictness !== 'stated' && decimal.decorated) return DECORATED;
    if (!decimal.storeInt64(pairs, row)) return notWhole(kind);
    if (this.#strictness !== 'stated' && decimal.negative && readInt64(pairs, row) === 0) {
      return 'an integer has no negative zero';
    }
  }

  #word(
    bytes: Uint8Array,
    start: number,
    end: number,
    values: Float32Array | Float64Array,
    row: number,
  ): CellFault {
    const word = end - start <= '-Infinity'.length ? decodeText(bytes, start, end) : '';
    if (!(this.#strictness === 'exact' ? USUAL_WORD : ANY_WORD).test(word)) return 'not a number';
    values[row] = /nan/i.test(word) ? Number.NaN : word[0] === '-' ? -Infinity : Infinity;
  }
}

function spellsInAnyCase(bytes: Uint8Array, start: number, end: number, lower: Uint8Array): boolean {
  if (end - start !== lower.length) return false;
  for (let i = 0; i < lower.length; i++) if ((bytes[start + i] | 0x20) !== lower[i]) return false;
  return true;
}
