// A timestamp is stored as whole seconds since 2015 began in the writer's zone, and nanoseconds. Before
// 1970 the seconds are rounded up when the fraction is a millisecond or more. Readers undo that by their
// sign, which is lost in the last second of 1969.
import { type Column, readInt64, words, writeInt64 } from '../../column/index.js';
import { textColumn } from '../../convert/index.js';
import { DAY_SECONDS, preciseTimestampText } from '../../text/index.js';
import { toProlepticDay, type ZoneOffset } from '../java-time.js';
import { damaged } from './limits.js';

export interface StoredTimestamps {
  readonly seconds: BigInt64Array;
  readonly nanos: BigInt64Array;
}

const START_OF_2015 = 1_420_070_400;
const MILLI_NANOS = 1e6;
/** What the low three bits of stored nanoseconds multiply the rest by. */
const NANO_FACTORS = [1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];
/** Milliseconds within this are exact in a double, with room for any shift. */
const NEAR_MILLIS = 2 ** 52;

/** The writer's wall clock, taken as UTC; exact text if int64 milliseconds cannot hold some value. */
export function decodeTimestamps(stored: StoredTimestamps, offsetAt: ZoneOffset, hybrid: boolean): Column {
  const { length } = stored.seconds;
  const secondPairs = words(stored.seconds);
  const nanoPairs = words(stored.nanos);
  const epoch = START_OF_2015 - offsetAt(START_OF_2015 - offsetAt(START_OF_2015));

  const nanosAt = (row: number) => {
    // Arrow writes negative fractions, which are simply added.
    const nanos = Math.floor(readInt64(nanoPairs, row) / 8) * NANO_FACTORS[nanoPairs[2 * row] & 7];
    if (Math.abs(nanos) >= 1e9) throw damaged('the fraction of a timestamp is over a second');
    return nanos;
  };
  /** From stored seconds to seconds since 1970. */
  const shiftOf = (seconds: number, nanos: number) => {
    const toInstant = epoch - (seconds + epoch < 0 && nanos >= MILLI_NANOS ? 1 : 0);
    const toClock = toInstant + offsetAt(seconds + toInstant);
    const day = Math.floor((seconds + toClock) / DAY_SECONDS);
    return hybrid ? toClock + (toProlepticDay(day) - day) * DAY_SECONDS : toClock;
  };
  const exactSecondsAt = (row: number) =>
    stored.seconds[row] + BigInt(shiftOf(readInt64(secondPairs, row), nanosAt(row)));
  const asText = () =>
    textColumn({ length }, (row) => preciseTimestampText(exactSecondsAt(row), nanosAt(row)));

  const values = new BigInt64Array(length);
  const pairs = words(values);
  for (let row = 0; row < length; row++) {
    const nanos = nanosAt(row);
    if (nanos % MILLI_NANOS !== 0) return asText();
    const seconds = readInt64(secondPairs, row);
    const millis = (seconds + shiftOf(seconds, nanos)) * 1000 + nanos / MILLI_NANOS;
    if (Math.abs(millis) < NEAR_MILLIS) {
      writeInt64(pairs, row, millis);
    } else {
      const exact = exactSecondsAt(row) * 1000n + BigInt(nanos / MILLI_NANOS);
      values[row] = exact;
      if (values[row] !== exact) return asText();
    }
  }
  return { kind: 'timestamp', length, values };
}

/**
 * For a stripe whose zone is UTC. In the last second of 1969 the fraction is negative, as Arrow writes it:
 * the only form that the C++ reader gets right. Java's own form reads back a second late everywhere.
 */
export function encodeTimestamps(values: BigInt64Array): StoredTimestamps {
  const seconds = new BigInt64Array(values.length);
  const nanos = new BigInt64Array(values.length);
  const [pairs, secondPairs, nanoPairs] = [words(values), words(seconds), words(nanos)];
  for (let row = 0; row < values.length; row++) {
    const millis = readInt64(pairs, row);
    let fraction = millis % 1000;
    if (Math.abs(millis) < NEAR_MILLIS) {
      writeInt64(secondPairs, row, (millis - fraction) / 1000 - START_OF_2015);
    } else {
      seconds[row] = values[row] / 1000n - BigInt(START_OF_2015);
      fraction = Number(values[row] % 1000n);
    }
    writeInt64(nanoPairs, row, packMillis(fraction < 0 && millis < -1000 ? fraction + 1000 : fraction));
  }
  return { seconds, nanos };
}

function packMillis(millis: number): number {
  if (millis === 0) return 0;
  const divisor = millis % 100 === 0 ? 100 : millis % 10 === 0 ? 10 : 1;
  return 8 * (millis / divisor) + NANO_FACTORS.indexOf(divisor * MILLI_NANOS);
}
