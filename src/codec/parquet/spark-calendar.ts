// Spark 2, and later versions in their legacy mode, count old days and instants as `java.util.Calendar` does.
import { GraphArError, quote } from '../../errors.js';
import { DAY_SECONDS, preciseTimestampText } from '../../text/index.js';
import { FIXED_ZONE, START_OF_1900, toProlepticDay, type ZoneOffset, zoneOffset } from '../java-time.js';
import { type FileMetadata, footerValue } from './metadata.js';

/** The seconds to add to a stored instant, which is in seconds too. */
export type InstantShift = (instant: number, row: number) => number;

/** Each member is present if such values are on the hybrid calendar. Spark decides that for INT96 separately. */
export interface SparkCalendar {
  readonly datetime?: InstantShift;
  readonly int96?: InstantShift;
}

export function sparkCalendarOf(file: FileMetadata): SparkCalendar {
  const sparkValue = (key: string) => footerValue(file, `org.apache.spark.${key}`);
  // Before 2.4.6, Spark recorded its schema but not its version.
  const isEarly = sparkValue('sql.parquet.row.metadata') && file.createdBy?.startsWith('parquet-mr');
  const version = sparkValue('version') ?? (isEarly ? '2' : undefined);
  if (version === undefined) return {};
  const shift = instantShift(sparkValue('timeZone'));
  const ifLegacy = (key: string, firstProleptic: number) =>
    sparkValue(key) !== undefined || Number.parseFloat(version) < firstProleptic ? shift : undefined;
  return { datetime: ifLegacy('legacyDateTime', 3), int96: ifLegacy('legacyINT96', 3.1) };
}

/**
 * Spark keeps the wall clock of the writer's zone. For a named zone it goes by a table of its own, which differs
 * from today's time zone data in dozens of zones, so only an instant that needs no shift is certain there.
 */
function instantShift(zone: string | undefined): InstantShift {
  // Java knows a bare offset such as `-08:00` only after `GMT`, and takes any other for UTC.
  const javaZone = zone === undefined || /^(UTC)?[+-]/.test(zone) ? 'UTC' : zone;
  let offsets: { java: ZoneOffset; actual: ZoneOffset } | undefined;
  return (instant, row) => {
    if (instant >= START_OF_1900) return 0;
    offsets ??= { java: zoneOffset(javaZone, true), actual: zoneOffset(javaZone, false) };
    const day = Math.floor((instant + offsets.java(instant)) / DAY_SECONDS);
    const shift = (toProlepticDay(day) - day) * DAY_SECONDS;
    const isCertain = zone === undefined ? shift === 0 : FIXED_ZONE.test(zone);
    if (isCertain || (shift === 0 && offsets.java(instant) === offsets.actual(instant))) return shift;
    const where =
      zone === undefined ? 'a time zone that the file does not name' : `the time zone ${quote(zone)}`;
    const reason =
      `the timestamp is on Spark's legacy calendar in ${where}, which only Spark can convert exactly; ` +
      'let Spark write the file again with its rebase modes set to CORRECTED';
    throw new GraphArError('UNSUPPORTED', reason, { row, value: preciseTimestampText(instant, 0) });
  };
}
