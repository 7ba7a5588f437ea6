import { COLON, DOT, isDigit, MINUS, PLUS, SPACE, ZERO } from './ascii.js';
import { DAY_MILLIS, daysFromCivil, daysInMonth } from './calendar.js';

const LOWER_T = 0x74;
const LOWER_Z = 0x7a;
const MOST_YEAR_DIGITS = 9;

/** An ISO 8601 date, time, or both, read from bytes. One instance serves cell after cell. */
export class Moment {
  /** Days since 1970, in UTC. */
  days = 0;
  /** Milliseconds since midnight, in UTC. */
  millis = 0;
  hasClock = false;
  /** Has digits other than zero past the millisecond. */
  tooFine = false;
  /** Has a zone other than `Z`, `+00` or `+00:00`, the ways in which ISO 8601 says UTC. */
  hasOffset = false;

  #bytes: Uint8Array = new Uint8Array(0);
  #at = 0;
  #end = 0;

  /** Reads a date, with or without a time of day and a zone; false when the range is not one. */
  scanDate(bytes: Uint8Array, start: number, end: number): boolean {
    this.#begin(bytes, start, end);
    const sign = this.#sign();
    let width = 4;
    if (sign !== 0) while (width < MOST_YEAR_DIGITS && isDigit(bytes[this.#at + width])) width++;
    const year = this.#digits(width);
    const month = year >= 0 && this.#take(MINUS) ? this.#digits(2) : -1;
    const day = month >= 1 && month <= 12 && this.#take(MINUS) ? this.#digits(2) : -1;
    if (day < 1 || day > daysInMonth(year, month)) return false;
    this.days = daysFromCivil(sign < 0 ? -year : year, month, day);
    if (this.#at === end) return true;
    return (this.#take(SPACE) || this.#takeLetter(LOWER_T)) && this.#clock() && this.#zone();
  }

  /** Reads a time of day, with or without a zone; false when the range is not one. */
  scanTime(bytes: Uint8Array, start: number, end: number): boolean {
    this.#begin(bytes, start, end);
    return this.#clock() && this.#zone();
  }

  #begin(bytes: Uint8Array, start: number, end: number): void {
    this.#bytes = bytes;
    this.#at = start;
    this.#end = end;
    this.days = 0;
    this.millis = 0;
    this.hasClock = false;
    this.tooFine = false;
    this.hasOffset = false;
  }

  #clock(): boolean {
    const hour = this.#digits(2);
    const minute = this.#take(COLON) ? this.#digits(2) : -1;
    const hasSeconds = this.#take(COLON);
    const second = hasSeconds ? this.#digits(2) : 0;
    if (!isClock(hour, minute, second)) return false;
    this.hasClock = true;
    this.millis = ((hour * 60 + minute) * 60 + second) * 1000;
    if (!hasSeconds || !this.#take(DOT)) return true;

    const first = this.#at;
    for (let unit = 100; this.#at < this.#end && isDigit(this.#bytes[this.#at]); unit = (unit / 10) | 0) {
      const digit = this.#bytes[this.#at++] - ZERO;
      this.millis += digit * unit;
      if (unit === 0 && digit !== 0) this.tooFine = true;
    }
    return this.#at > first;
  }

  /** Nothing, `Z`, `+02`, `+0200`, `+02:00` or `+02:00:30`, up to the end. */
  #zone(): boolean {
    if (this.#at === this.#end || this.#takeLetter(LOWER_Z)) return this.#at === this.#end;
    const width = this.#end - this.#at;
    const sign = this.#sign();
    const hour = this.#digits(2);
    const minute = this.#take(COLON) || this.#at < this.#end ? this.#digits(2) : 0;
    const second = this.#take(COLON) ? this.#digits(2) : 0;
    if (sign === 0 || !isClock(hour, minute, second)) return false;
    this.hasOffset = sign < 0 || hour + minute > 0 || (width !== 3 && width !== 6);
    const millis = this.millis - sign * ((hour * 60 + minute) * 60 + second) * 1000;
    const carry = Math.floor(millis / DAY_MILLIS);
    this.days += carry;
    this.millis = millis - carry * DAY_MILLIS;
    return this.#at === this.#end;
  }

  /** The value of exactly `count` digits, or -1. */
  #digits(count: number): number {
    const last = this.#at + count;
    if (last > this.#end) return -1;
    let value = 0;
    for (let at = this.#at; at < last; at++) {
      if (!isDigit(this.#bytes[at])) return -1;
      value = value * 10 + (this.#bytes[at] - ZERO);
    }
    this.#at = last;
    return value;
  }

  #sign(): number {
    return this.#take(PLUS) ? 1 : this.#take(MINUS) ? -1 : 0;
  }

  #takeLetter(lower: number): boolean {
    return this.#take(lower) || this.#take(lower - 0x20);
  }

  #take(byte: number): boolean {
    if (this.#at >= this.#end || this.#bytes[this.#at] !== byte) return false;
    this.#at++;
    return true;
  }
}

function isClock(hour: number, minute: number, second: number): boolean {
  return (hour | minute | second) >= 0 && hour < 24 && minute < 60 && second < 60;
}
