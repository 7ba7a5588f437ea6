// Values that Arrow and Parquet store in units or widths of their own, as columns of ours.
import type { BytesColumn, Column, Int32Column, Int64Column } from '../../column/index.js';
import { type Validity, words, writeInt64 } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import {
  ByteSink,
  DAY_MILLIS,
  decimalText,
  preciseTimestampText,
  preciseTimeText,
} from '../../text/index.js';

const WORD = 2 ** 32;

export function textColumn({ length, valid }: Validity, textAt: (row: number) => string): BytesColumn {
  const offsets = new Int32Array(length + 1);
  const sink = new ByteSink(8 * length);
  for (let row = 0; row < length; row++) {
    if (valid?.[row] !== 0) sink.text(textAt(row));
    offsets[row + 1] = sink.length;
  }
  return { kind: 'string', length, valid, offsets, bytes: sink.finish() };
}

/** Reads the column's bits as unsigned. */
export function fromUnsigned(column: Int32Column | Int64Column): Column {
  const { length, valid, values } = column;
  if (values instanceof Int32Array) {
    const wide = new BigInt64Array(length);
    const pairs = words(wide);
    for (let row = 0; row < length; row++) pairs[2 * row] = values[row];
    return { kind: 'int64', length, valid, values: wide };
  }
  const pairs = words(values);
  for (let row = 0; row < length; row++) {
    if (pairs[2 * row + 1] < 0) return textColumn(column, (at) => String(BigInt.asUintN(64, values[at])));
  }
  return column;
}

export function fromHalfFloats(rows: Validity, bitsAt: (row: number) => number): Column {
  const values = new Float32Array(rows.length);
  for (let row = 0; row < rows.length; row++) {
    if (rows.valid?.[row] === 0) continue;
    const bits = bitsAt(row);
    const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
    if (exponent === 31) values[row] = fraction ? Number.NaN : Number.POSITIVE_INFINITY;
    else values[row] = exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24;
    if (bits >> 15) values[row] = -values[row];
  }
  return { kind: 'float', length: rows.length, valid: rows.valid, values };
}

export function fromDecimals(rows: Validity, scale: number, unscaledAt: (row: number) => bigint): Column {
  return textColumn(rows, (row) => decimalText(unscaledAt(row), scale));
}

/** Instants counted in ticks, `perSecond` to a second, since 1970. */
export function fromTimestamps(column: Int64Column, perSecond: number): Column {
  const { length, valid, values } = column;
  if (perSecond === 1) {
    const millis = values.map((seconds, row) => {
      if (BigInt.asIntN(64, seconds * 1000n) === seconds * 1000n) return seconds * 1000n;
      const reason = 'too many seconds for a timestamp, which counts milliseconds in 64 bits';
      throw new GraphArError('INVALID_VALUE', reason, { row, value: String(seconds) });
    });
    return { kind: 'timestamp', length, valid, values: millis };
  }
  const millis = perSecond === 1000 ? values : divideExactly(values, perSecond / 1000);
  if (millis) return { kind: 'timestamp', length, valid, values: millis };
  const second = BigInt(perSecond);
  return textColumn(column, (row) => {
    const ticks = ((values[row] % second) + second) % second;
    return preciseTimestampText((values[row] - ticks) / second, Number(ticks) * (1e9 / perSecond));
  });
}

/** Times counted in ticks, `perSecond` to a second, since midnight. */
export function fromTimes(column: Int32Column | Int64Column, perSecond: number): Column {
  const { length, valid, values: ticks } = column;
  const nanosAt = (row: number) => Number(ticks[row]) * (1e9 / perSecond);
  const values = new Int32Array(length);
  let whole = true;
  for (let row = 0; row < length; row++) {
    const nanos = nanosAt(row);
    if (nanos < 0 || nanos >= DAY_MILLIS * 1e6) {
      throw new GraphArError('INVALID_VALUE', 'not a time of day', { row, value: String(ticks[row]) });
    }
    values[row] = nanos / 1e6;
    whole &&= values[row] * 1e6 === nanos;
  }
  if (whole) return { kind: 'time', length, valid, values };
  return textColumn(column, (row) => preciseTimeText(nanosAt(row)));
}

/** Spans counted in ticks, as ISO 8601 text such as `PT90.5S`, which keeps their unit. */
export function fromDurations(column: Int64Column, perSecond: number): Column {
  const scale = Math.round(Math.log10(perSecond));
  return textColumn(column, (row) => {
    const ticks = column.values[row];
    const seconds = decimalText(ticks < 0n ? -ticks : ticks, scale);
    return `${ticks < 0n ? '-' : ''}PT${scale > 0 ? seconds.replace(/\.?0*$/, '') : seconds}S`;
  });
}

export function fromUuids(column: BytesColumn): Column {
  return textColumn(column, (row) => hexAt(column, row).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'));
}

export function hexAt({ bytes, offsets }: BytesColumn, row: number): string {
  let hex = '';
  for (let at = offsets[row]; at < offsets[row + 1]; at++) hex += bytes[at].toString(16).padStart(2, '0');
  return hex;
}

/** Long division on words, for a divisor up to 2^20. Gives nothing if any value leaves a remainder. */
function divideExactly(values: BigInt64Array, divisor: number): BigInt64Array | undefined {
  const quotients = new BigInt64Array(values.length);
  const [from, to] = [words(values), words(quotients)];
  for (let row = 0; row < values.length; row++) {
    const high = Math.floor(from[2 * row + 1] / divisor);
    const rest = (from[2 * row + 1] - high * divisor) * WORD + (from[2 * row] >>> 0);
    const low = Math.floor(rest / divisor);
    if (low * divisor !== rest) return undefined;
    writeInt64(to, row, low);
    to[2 * row + 1] = high;
  }
  return quotients;
}
