// Java writers count days on a hybrid calendar, and timestamps on the clock of their own time zone.
import { GraphArError, quote } from '../errors.js';
import { DAY_SECONDS } from '../text/index.js';

/** 15 October 1582, from which the hybrid calendar is the Gregorian one. */
export const GREGORIAN_START_DAY = -141_427;

/** 1 March of the year 0 on the Julian calendar. */
const JULIAN_ORIGIN_DAY = -719_470;
export const START_OF_1900 = Date.UTC(1900, 0) / 1000;
/** Offsets are looked up no further from 1970 than `Date` reaches. */
const FARTHEST_SECONDS = 8e12;
export const FIXED_ZONE = /^(?:(?:Etc\/)?(?:GMT|UTC)|Z|)$|^(?:GMT|UTC)?[+\u2212-]\d/;

/** Seconds ahead of UTC at an instant, which is in seconds too. */
export type ZoneOffset = (instant: number) => number;

/** The Gregorian day with the year, month and day that the hybrid calendar gives to `day`. */
export function toProlepticDay(day: number): number {
  if (day >= GREGORIAN_START_DAY) return day;
  const century = Math.floor((4 * (day - JULIAN_ORIGIN_DAY) + 3) / 146_100);
  return day + 2 - century + Math.floor(century / 4);
}

/** The rules of a zone as its writer knew them. A file that names no zone is read as UTC. */
export function zoneOffset(zone: string, java: boolean): ZoneOffset {
  if (FIXED_ZONE.test(zone)) {
    const offset = parseOffset(zone);
    return () => offset;
  }
  const lookUp = offsetLookup(zone);
  // Java has no rules before 1900, and applies the zone's standard time of today.
  const standard = Math.min(lookUp(Date.UTC(2037, 0) / 1000), lookUp(Date.UTC(2037, 6) / 1000));
  const atMidnight = new Map<number, number>();
  const ofDay = (day: number) => {
    const offset = atMidnight.get(day) ?? lookUp(day * DAY_SECONDS);
    atMidnight.set(day, offset);
    return offset;
  };
  return (instant) => {
    if (java && instant < START_OF_1900) return standard;
    const day = Math.floor(instant / DAY_SECONDS);
    return ofDay(day) === ofDay(day + 1) ? ofDay(day) : lookUp(instant);
  };
}

function offsetLookup(timeZone: string): ZoneOffset {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset', weekday: 'narrow' });
  } catch {
    throw new GraphArError('UNSUPPORTED', `the writer's time zone ${quote(timeZone)} is not known here`);
  }
  return (instant) =>
    parseOffset(format.format(1000 * Math.max(-FARTHEST_SECONDS, Math.min(instant, FARTHEST_SECONDS))));
}

function parseOffset(text: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /([+\u2212-])(\d\d?):?(\d\d)?:?(\d\d)?$/.exec(text) ?? [];
  const offset = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  return sign === '+' ? offset : 0 - offset;
}
