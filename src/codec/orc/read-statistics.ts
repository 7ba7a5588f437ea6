import { DAY_SECONDS, decodeText, isUtf8 } from '../../text/index.js';
import type { Statistics } from '../codec.js';
import { GREGORIAN_START_DAY } from './calendar.js';
import type { ColumnStatistics } from './messages.js';
import type { OrcType } from './schema.js';
import type { Writer } from './tail.js';

type Bounds = Pick<Statistics, 'min' | 'max'>;

/** What can be trusted of a stripe's statistics for a column. */
export function readStatistics(
  stored: ColumnStatistics,
  type: OrcType,
  writer: Writer,
): Statistics | undefined {
  // The first Java writer got maxima and the order of strings wrong.
  if (writer.java && writer.version === 0) return undefined;
  const { min, max } = stored.count ? boundsOf(stored, type, writer) : ({} as Bounds);
  const hasNull = stored.hasNull === undefined ? undefined : stored.hasNull !== 0;
  return min === undefined || max === undefined ? { hasNull } : { min, max, hasNull };
}

function boundsOf(stored: ColumnStatistics, { kind }: OrcType, { hybridCalendar }: Writer): Bounds {
  switch (kind) {
    case 'boolean': {
      const trues = stored.boolean?.trueCount?.[0];
      return trues === undefined ? {} : { min: trues === stored.count ? 1 : 0, max: trues > 0 ? 1 : 0 };
    }
    case 'tinyint':
    case 'smallint':
    case 'int':
      return asNumbers(stored.integer);
    case 'bigint':
      return stored.integer ?? {};
    case 'float':
    case 'double': {
      // A NaN can hide other values from a writer's bounds, and only the sum shows that there was one.
      const { min, max, sum } = stored.double ?? {};
      return [min, max, sum].some((value) => Number.isNaN(Number(value))) ? {} : { min, max };
    }
    case 'string':
    case 'varchar': {
      const { lowerBound, upperBound, min = lowerBound, max = upperBound } = stored.string ?? {};
      // The C++ writer compares strings only as far as a zero byte.
      if (min?.includes(0) || max?.includes(0)) return {};
      return { min: textBound(min), max: textBound(max) };
    }
    case 'date':
      return hybridCalendar && Number(stored.date?.min) < GREGORIAN_START_DAY ? {} : asNumbers(stored.date);
    case 'timestamp':
    case 'timestamp with local time zone': {
      const { min, max } = stored.timestamp ?? {};
      if (min === undefined || max === undefined) return {};
      if (hybridCalendar && min < GREGORIAN_START_DAY * DAY_SECONDS * 1000) return {};
      // Writers cut finer values to milliseconds, some downwards and some towards zero.
      return { min: min - 1n, max: max + 1n };
    }
    default:
      return {};
  }
}

function asNumbers({ min, max }: { min?: bigint; max?: bigint } = {}): Bounds {
  return min === undefined || max === undefined ? {} : { min: Number(min), max: Number(max) };
}

function textBound(bytes: Uint8Array | undefined): string | undefined {
  return bytes && isUtf8(bytes, 0, bytes.length) ? decodeText(bytes, 0, bytes.length) : undefined;
}
