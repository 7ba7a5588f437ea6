import { GraphArError, quote } from '../errors.js';
import { daysInMonth } from './calendar.js';
import { pad } from './format.js';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const TOKENS: Record<string, string> = {
  YYYY: '(?<year>\\d{4})',
  YY: '(?<year>\\d\\d)',
  MMM: '(?<month>[a-z]{3,9})\\.?',
  MM: '(?<month>\\d\\d?)',
  DD: '(?<day>\\d\\d?)',
};
const CLOCK =
  '(?:(?:T|,? )(?<hour>\\d\\d?)(?<rest>:\\d\\d(?::\\d\\d(?:\\.\\d+)?)?) ?(?<half>[ap]m)?(?<zone>z|[+-][\\d:]+)?)?';
/** As POSIX has it, `69` is 1969 and `68` is 2068. */
const FIRST_SHORT_YEAR = 69;

/** A spelling of dates such as `DD/MM/YYYY`. A time of day may follow any of them. */
export class DateFormat {
  readonly #pattern: RegExp;

  constructor(readonly format: string) {
    const parts = format.toUpperCase().match(/Y+|M+|D+|./gs) ?? [];
    const tokens = parts.map((part) => (part === 'M' || part === 'D' ? part + part : part));
    const units = tokens.filter((token) => /^[A-Z]/.test(token));
    const letters = units.map(([letter]) => letter).sort();
    if (letters.join('') !== 'DMY' || !units.every((unit) => unit in TOKENS)) {
      const reason = `a date format has YYYY or YY, MM or MMM, and DD, and no time of day; ${quote(format)} is not one`;
      throw new GraphArError('INVALID_ARGUMENT', reason);
    }
    // Without separators, as in `YYYYMMDD`, a month and a day need both of their digits.
    const widthOf = (source: string) => (tokens.length === 3 ? source.replace('\\d?', '\\d') : source);
    const source = tokens.map((token) => widthOf(TOKENS[token] ?? token.replace(/\W/, '\\$&'))).join('');
    this.#pattern = new RegExp(`^${source}${CLOCK}$`, 'i');
  }

  /** The same moment in ISO 8601, if the text is a day that exists. */
  toIso(text: string): string | undefined {
    const found = this.#pattern.exec(text)?.groups;
    if (!found) return undefined;
    const century = found.year.length === 4 ? 0 : Number(found.year) < FIRST_SHORT_YEAR ? 2000 : 1900;
    const year = century + Number(found.year);
    const month =
      Number(found.month) || MONTHS.findIndex((name) => name.startsWith(found.month.toLowerCase())) + 1;
    const day = Number(found.day);
    if (month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return undefined;
    const date = `${pad(year, 4)}-${pad(month)}-${pad(day)}`;
    if (found.hour === undefined) return date;
    let hour = Number(found.hour);
    if (found.half && (hour < 1 || hour > 12)) return undefined;
    if (found.half) hour = (hour % 12) + (/^p/i.test(found.half) ? 12 : 0);
    return `${date}T${pad(hour)}${found.rest}${found.zone ?? ''}`;
  }
}
