import { isDigit, MINUS, PLUS, ZERO } from './ascii.js';
import {
  breakFloatTie,
  doubleText,
  floatText,
  isFloatTie,
  LEAST_NORMAL_FLOAT,
  significantDigits,
} from './float.js';
import { decodeText } from './utf8.js';

/** Every power of ten that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Any integer of this many digits is exact in a double. */
const EXACT_DIGITS = 15;
const INT64_DIGITS = 19;
const WORD = 2 ** 32;
const LOWER_E = 0x65;

/** A decimal number read from bytes. One instance serves cell after cell, so that none allocates. */
export class Decimal {
  negative = false;
  /** Written with neither a decimal mark nor an exponent. */
  integral = false;
  /** Has a plus sign or leading zeros, as codes and phone numbers do. */
  decorated = false;
  /** Whether the last double or float that was asked for gives these digits back. */
  lossless = false;

  // The value is the `count` significant digits times 10^exponent; `head` holds 15 of them, `tail` 4 more.
  #head = 0;
  #tail = 0;
  #count = 0;
  #exponent = 0;
  #bytes: Uint8Array = new Uint8Array(0);
  #start = 0;
  #end = 0;

  /** False when the range is not a decimal number. */
  scan(bytes: Uint8Array, start: number, end: number, mark: number): boolean {
    if (start === end) return false;
    this.negative = bytes[start] === MINUS;
    const first = this.negative || bytes[start] === PLUS ? start + 1 : start;
    let head = 0;
    let tail = 0;
    let count = 0;
    let markAt = -1;
    let at = first;
    for (; at < end; at++) {
      const byte = bytes[at];
      if (isDigit(byte)) {
        if (count < EXACT_DIGITS) head = head * 10 + (byte - ZERO);
        else if (count < INT64_DIGITS) tail = tail * 10 + (byte - ZERO);
        if (head !== 0) count++;
      } else if (byte === mark && markAt < 0) markAt = at;
      else break;
    }
    if (at - first === (markAt < 0 ? 0 : 1)) return false;
    const exponent = at === end ? 0 : scanExponent(bytes, at, end);
    if (Number.isNaN(exponent)) return false;

    this.integral = markAt < 0 && at === end;
    this.decorated =
      bytes[start] === PLUS || (bytes[first] === ZERO && first + 1 < end && isDigit(bytes[first + 1]));
    this.#head = head;
    this.#tail = tail;
    this.#count = count;
    this.#exponent = markAt < 0 ? exponent : exponent - (at - markAt - 1);
    this.#bytes = bytes;
    this.#start = start;
    this.#end = end;
    return true;
  }

  /** Stores the number as the int64 at `row`; false when it has a fraction or does not fit. */
  storeInt64(pairs: Int32Array, row: number): boolean {
    if (this.#exponent !== 0 && this.#count > 0) return this.#storeScaledInt64(pairs, row);
    if (this.#count > INT64_DIGITS) return false;
    const scale = POWERS_OF_TEN[Math.max(0, this.#count - EXACT_DIGITS)];
    const lowSum = (this.#head >>> 0) * scale + this.#tail;
    const low = lowSum | 0;
    const high = Math.floor(this.#head / WORD) * scale + Math.floor(lowSum / WORD);
    if (high >= 2 ** 31 && !(this.negative && high === 2 ** 31 && low === 0)) return false;
    pairs[2 * row] = this.negative ? -low : low;
    pairs[2 * row + 1] = this.negative ? (low === 0 ? -high : ~high) : high;
    return true;
  }

  /** The nearest double. With `check`, sets `lossless`. */
  toDouble(check: boolean): number {
    const exponent = this.#exponent;
    let size = Number.NaN;
    this.lossless = true;
    if (this.#count === 0) size = 0;
    else if (this.#count <= EXACT_DIGITS && Math.abs(exponent) < POWERS_OF_TEN.length) {
      // Both operands are exact, so the one rounding is the right one.
      size = exponent < 0 ? this.#head / POWERS_OF_TEN[-exponent] : this.#head * POWERS_OF_TEN[exponent];
    } else if (this.#count <= INT64_DIGITS && exponent <= 0 && -exponent < POWERS_OF_TEN.length) {
      size = this.#divideLong();
    }
    if (!Number.isNaN(size) && (this.lossless || !check)) return this.negative ? -size : size;

    const text = this.#text();
    const value = Number(text);
    this.lossless = check && givesBack(value, doubleText(value), text);
    return value;
  }

  /** The nearest float. With `check`, sets `lossless`. */
  toFloat(check: boolean): number {
    const double = this.toDouble(false);
    const value = isFloatTie(double) ? breakFloatTie(double, this.#text()) : Math.fround(double);
    const short = this.#count <= 6 && Math.abs(value) >= LEAST_NORMAL_FLOAT;
    this.lossless = check && (short || givesBack(value, floatText(value), this.#text()));
    return value;
  }

  /** Divides 16 to 19 digits by a power of ten, correctly rounded. Gives NaN if the rounding is unsure. */
  #divideLong(): number {
    const scale = POWERS_OF_TEN[this.#count - EXACT_DIGITS];
    const divisor = POWERS_OF_TEN[-this.#exponent];
    const high = this.#head * scale;
    const low = productError(this.#head, scale) + this.#tail;
    const guess = (high + low) / divisor;
    const remainder = high - guess * divisor + low - productError(guess, divisor);
    const step = remainder / divisor;
    const value = guess + step * (1 + 1e-9);
    this.lossless = Math.abs(remainder - (value - guess) * divisor) < 0.499;
    return value === guess + step * (1 - 1e-9) ? value : Number.NaN;
  }

  #storeScaledInt64(pairs: Int32Array, row: number): boolean {
    const digits = significantDigits(this.#text());
    const width = this.#count + this.#exponent;
    if (width < digits.length || width > INT64_DIGITS) return false;
    const value = BigInt((this.negative ? '-' : '') + digits.padEnd(width, '0'));
    if (BigInt.asIntN(64, value) !== value) return false;
    pairs[2 * row] = Number(BigInt.asIntN(32, value));
    pairs[2 * row + 1] = Number(value >> 32n);
    return true;
  }

  #text(): string {
    return decodeText(this.#bytes, this.#start, this.#end).replace(',', '.');
  }
}

/** The exponent of `e-12`, or NaN. */
function scanExponent(bytes: Uint8Array, start: number, end: number): number {
  const sign = bytes[start + 1];
  let at = sign === MINUS || sign === PLUS ? start + 2 : start + 1;
  if ((bytes[start] | 0x20) !== LOWER_E || at >= end) return Number.NaN;
  let exponent = 0;
  for (; at < end; at++) {
    if (!isDigit(bytes[at])) return Number.NaN;
    exponent = Math.min(exponent * 10 + (bytes[at] - ZERO), 1e9);
  }
  return sign === MINUS ? 0 - exponent : exponent;
}

/** Whether `text` is the shortest spelling of `value`, or `value` rounded to as many digits. */
function givesBack(value: number, shortest: string, text: string): boolean {
  const digits = significantDigits(text);
  if (digits === significantDigits(shortest)) return true;
  return digits.length <= 100 && digits === significantDigits(value.toPrecision(digits.length));
}

/** The exact rounding error of `a * b`, by Dekker's method. */
function productError(a: number, b: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function highHalf(value: number): number {
  const spread = value * (2 ** 27 + 1);
  return spread - (spread - value);
}
