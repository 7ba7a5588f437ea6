import { type Column, isNull } from '../column/index.js';
import { civilFromDays, DAY_MILLIS, DAY_SECONDS } from './calendar.js';
import { doubleText, floatText } from './float.js';
import { decodeText } from './utf8.js';

/** The canonical text of a cell, which reads back as the same value. A list is a JSON array. */
export function textAt(column: Column, row: number): string | null {
  if (isNull(column, row)) return null;
  switch (column.kind) {
    case 'bool':
      return column.values[row] ? 'true' : 'false';
    case 'int32':
    case 'int64':
      return String(column.values[row]);
    case 'float':
      return floatText(column.values[row]);
    case 'double':
      return doubleText(column.values[row]);
    case 'date':
      return dateText(column.values[row]);
    case 'time':
      return timeText(column.values[row]);
    case 'timestamp':
      return timestampText(column.values[row]);
    case 'string':
    case 'binary':
      return decodeText(column.bytes, column.offsets[row], column.offsets[row + 1]);
    case 'list': {
      const items: string[] = [];
      for (let at = column.offsets[row]; at < column.offsets[row + 1]; at++) {
        items.push(listItemText(column.items, at));
      }
      return `[${items.join(',')}]`;
    }
  }
}

/** Days since 1970 as `2010-07-30`; a year outside 0 to 9999 has a sign and at least six digits. */
function dateText(days: number): string {
  const [year, month, day] = civilFromDays(days);
  const yearText = year >= 0 && year <= 9999 ? pad(year, 4) : (year < 0 ? '-' : '+') + pad(Math.abs(year), 6);
  return `${yearText}-${pad(month, 2)}-${pad(day, 2)}`;
}

/** Milliseconds since midnight as `15:19:53.298`. */
function timeText(millis: number): string {
  return clockText(Math.floor(millis / 1000), (millis % 1000) * 1e6);
}

/** Milliseconds since 1970 as `2010-07-30T15:19:53.298Z`. */
function timestampText(millis: bigint): string {
  const [days, rest] = floorDivide(millis, DAY_MILLIS);
  return `${dateText(days)}T${timeText(rest)}Z`;
}

/** As `timestampText`, with 6 or 9 digits where needed. `nanos` is added to `seconds`, whatever its sign. */
export function preciseTimestampText(seconds: number | bigint, nanos: number): string {
  const carry = Math.floor(nanos / 1e9);
  const [days, rest] = floorDivide(BigInt(seconds) + BigInt(carry), DAY_SECONDS);
  return `${dateText(days)}T${clockText(rest, nanos - carry * 1e9)}Z`;
}

/** As `timeText`, with 6 or 9 digits where needed. */
export function preciseTimeText(nanosOfDay: number | bigint): string {
  return clockText(...floorDivide(BigInt(nanosOfDay), 1e9));
}

/** The exact text of `unscaled` divided by ten to the power of `scale`. */
export function decimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = pad(unscaled < 0n ? -unscaled : unscaled, scale + 1);
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function listItemText(items: Column, row: number): string {
  const text = textAt(items, row);
  if (text === null) return 'null';
  if (items.kind === 'float' || items.kind === 'double') {
    // JSON has no bare word for NaN and the infinities.
    return Number.isFinite(items.values[row]) ? text : `"${text}"`;
  }
  return ['bool', 'int32', 'int64', 'list'].includes(items.kind) ? text : JSON.stringify(text);
}

function clockText(seconds: number, nanos: number): string {
  const fraction =
    nanos % 1e6 === 0 ? pad(nanos / 1e6, 3) : nanos % 1e3 === 0 ? pad(nanos / 1e3, 6) : pad(nanos, 9);
  const minutes = Math.floor(seconds / 60);
  return `${pad(Math.floor(minutes / 60), 2)}:${pad(minutes % 60, 2)}:${pad(seconds % 60, 2)}.${fraction}`;
}

function floorDivide(value: bigint, divisor: number): [quotient: number, rest: number] {
  const [quotient, rest] = [Number(value / BigInt(divisor)), Number(value % BigInt(divisor))];
  return rest < 0 ? [quotient - 1, rest + divisor] : [quotient, rest];
}

export function pad(value: number | bigint, width = 2): string {
  return String(value).padStart(width, '0');
}
