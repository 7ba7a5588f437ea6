// A workbook stores a date as a count of days. Only the cell's number format says that it is one.
import { DAY_MILLIS } from '../../text/index.js';

export type DateKind = 'date' | 'timestamp' | 'time' | 'duration';

/** The formats that ECMA-376 (18.8.30) gives by number. Those from 27 on, but 45 to 47, are East Asian. */
const BUILT_IN: readonly (readonly [first: number, last: number, kind: DateKind])[] = [
  [14, 17, 'date'],
  [18, 21, 'time'],
  [22, 22, 'timestamp'],
  [32, 33, 'time'],
  [27, 36, 'date'],
  [46, 46, 'duration'],
  [45, 47, 'time'],
  [50, 58, 'date'],
];
/** The count of 1970-01-01 in each date system. */
const UNIX_EPOCH = { 1900: 25_569, 1904: 24_107 };
/** The 1900 system counts a 29 February 1900, which never was. */
const FALSE_LEAP_DAY = 60;
const YEAR_10000 = Date.UTC(10_000, 0);
const YEAR_1 = Date.parse('0001-01-01');

/** `code` is the format's text, if the workbook defines it. */
export function dateKindOf(id: number, code: string | undefined): DateKind | undefined {
  if (code === undefined) return BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2];
  const [first] = code.replace(/"[^"]*"|[\\_*]./g, '').split(';');
  if (/\[(h+|m+|s+)\]/i.test(first)) return 'duration';
  const letters = first.replace(/\[[^\]]*\]|AM\/PM/gi, '');
  if (/[hs]/i.test(letters)) return /[dy]/i.test(letters) ? 'timestamp' : 'time';
  return /[dmy]/i.test(letters) ? 'date' : undefined;
}

/** ISO 8601, to the millisecond. What the format hides, such as a date's time of day, is kept. */
export function dateText(days: number, kind: DateKind, system: keyof typeof UNIX_EPOCH): string {
  const millis = Math.round(days * DAY_MILLIS);
  if (kind === 'duration') return `PT${millis / 1000}S`;
  if (kind === 'time' && millis >= 0 && millis < DAY_MILLIS)
    return new Date(millis).toISOString().slice(11, -1);
  const isEarly = system === 1900 && days > 0 && days < FALSE_LEAP_DAY + 1;
  const moment = millis - (UNIX_EPOCH[system] - Number(isEarly)) * DAY_MILLIS;
  if (!(moment >= YEAR_1 && moment < YEAR_10000)) return String(days);
  const iso = new Date(moment).toISOString();
  const text = isEarly && days >= FALSE_LEAP_DAY ? `1900-02-29${iso.slice(10)}` : iso;
  return kind === 'date' && millis % DAY_MILLIS === 0 ? text.slice(0, 10) : text;
}
