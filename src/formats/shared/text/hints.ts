// Hints about values that may have been meant as something else. The values stay as they are, and a warning names the flag to try.
import { STRAY_QUOTE, UNCLOSED_QUOTE } from '../../../codec/index.js';
import type { BadRow } from '../../../column/index.js';
import type { ErrorPlace } from '../../../errors.js';
import { NOT_UTF8 } from '../../../text/index.js';
import type { TextDialect } from '../source.js';
import {
  dateFormatsOf,
  guesser,
  mayBeThousands,
  NULL_WORD,
  type SampleCell,
  type SampleColumn,
} from './notation.js';
import { ENCODING_ADVICE } from './text-file.js';

export interface Hint extends ErrorPlace {
  readonly reason: string;
  /** `read` shows the hint only if its column is read, and `text` only if it is read as text without the user asking for that. */
  readonly onlyIf?: 'read' | 'text';
}

/** Flags that could make a text a number, with the notation that each gives. */
const NUMBER_FLAGS = [
  ['--decimal-comma', { decimalComma: true }],
  ['--thousands ,', { thousands: ',' }],
  ['--thousands .', { thousands: '.', decimalComma: true }],
  ["--thousands ' '", { thousands: ' ' }],
  ["--decimal-comma --thousands ' '", { thousands: ' ', decimalComma: true }],
  [`--thousands "'"`, { thousands: "'" }],
].map(([flag, notation]) => ({ flag: flag as string, guess: guesser(notation as TextDialect) }));
const DATE_NAME = /(^|[\W_])(date|day|born|birth(day|date)|joined|since|created|updated)($|[\W_])/i;
const plainGuess = guesser();

/** Gives at most one hint for each column. JSON has numbers and null of its own, so there only dates get hints. */
export function findHints(columns: readonly SampleColumn[], options: TextDialect, isDelimited: boolean) {
  const guess = guesser(options);
  return columns.flatMap((column): Hint[] => {
    const hint = ({ line, text }: SampleCell, reason: string, onlyIf: Hint['onlyIf']) => [
      { line, column: column.name, value: text, reason, onlyIf },
    ];
    const cells = column.cells.filter(({ text }) => text.trim() !== '');
    const odd = cells.filter(({ text }) => guess(text) === 'string');
    const values = odd.filter(({ text }) => !NULL_WORD.test(text.trim()));
    const texts = values.map(({ text }) => text);
    const advice = dateAdvice(texts) ?? (isDelimited ? numberAdvice(texts) : undefined);
    if (advice) return hint(values[0], `the column is kept as text; ${advice}`, 'text');
    if (!isDelimited) return [];

    const isSerial = ({ text }: SampleCell) => /^[2-5]\d{4}(\.\d+)?$/.test(text);
    if (DATE_NAME.test(column.name) && cells.length > 0 && cells.every(isSerial))
      return hint(
        cells[0],
        "the column is read as numbers; if they are a spreadsheet's dates, save them as dates",
        'read',
      );
    const isEnclosed = cells.length > 0 && cells.every(({ text, quoted }) => !quoted && /^'.*'$/s.test(text));
    if (isEnclosed && options.quote === undefined)
      return hint(
        cells[0],
        `the single quotes are kept; if they enclose the value, pass --quote "'"`,
        'read',
      );
    const isAmongTyped = odd.length > 0 && odd.length < cells.length && values.length === 0;
    const marker = isAmongTyped
      ? odd[0]
      : odd.find(({ text, quoted }) => !quoted && /^(NULL|#N\/A)$/.test(text));
    if (marker && options.nullValues === undefined) {
      const reason = `the value is kept as text; ${nullAdvice(marker.text)}`;
      return hint(marker, reason, isAmongTyped ? 'text' : 'read');
    }
    // Codes such as `007` are text on purpose.
    const stray = values.find(({ text }) => !/^\s*[+-]?[\d.]+\s*$/.test(text));
    if (stray && values.length <= cells.length - odd.length) {
      const reason =
        'the column is kept as text because of this value; state its type to make this a bad row';
      return hint(stray, reason, 'text');
    }
    const padded = odd.length > 0 && cells.find(({ text, quoted }) => !quoted && /^[ \t]|[ \t]$/.test(text));
    if (padded && options.trim === undefined) {
      return hint(padded, 'the spaces around the value are kept; --trim drops them', 'read');
    }
    const pointed = options.delimiter === ';' && options.decimalComma === undefined && mayBeThousands(column);
    if (!pointed) return [];
    return hint(pointed, 'the point is taken for a decimal point; if it is not, pass --thousands .', 'read');
  });
}

/** A bad row, with the flag that may make it a good one. */
export function withAdvice(row: BadRow): BadRow {
  const advice = adviceFor(row);
  return advice ? { ...row, reason: `${row.reason}; ${advice}` } : row;
}

function adviceFor({ reason, value }: BadRow): string | undefined {
  if (reason.endsWith(NOT_UTF8)) return ENCODING_ADVICE;
  if (reason === STRAY_QUOTE || reason === UNCLOSED_QUOTE)
    return "try --escape backslash, or --quote '' for none";
  if (value === undefined || !reason.startsWith('not ') || plainGuess(value) !== 'string') return undefined;
  if (NULL_WORD.test(value)) return nullAdvice(value);
  if (/^not a (date|timestamp)/.test(reason))
    return dateAdvice([value]) ?? 'name another spelling with --date-format';
  return numberAdvice([value]);
}

function nullAdvice(text: string): string {
  return `if it means null, pass --null '${text.trim()}'`;
}

function dateAdvice(texts: readonly string[]): string | undefined {
  const formats = dateFormatsOf(texts).map((format) => (format.includes(' ') ? `'${format}'` : format));
  if (formats.length > 0) return `for dates, pass --date-format ${formats.join(' or ')}`;
  const hasShortYears =
    texts.length > 0 && texts.every((text) => /^\d\d?([/-])(\d\d?|[a-z]{3})\1\d\d$/i.test(text));
  return hasShortYears ? 'for dates, pass --date-format, such as DD/MM/YY or MM/DD/YY' : undefined;
}

function numberAdvice(texts: readonly string[]): string | undefined {
  if (texts.length === 0) return undefined;
  const flags = NUMBER_FLAGS.filter(({ guess }) => texts.every((text) => guess(text) !== 'string'));
  // The other flags that fit would give the same numbers as the first, so only a rival reading is listed beside it.
  const distinct = flags.filter((one, at) => at === 0 || one.flag === '--thousands ,');
  return flags.length > 0 ? `for numbers, pass ${distinct.map(({ flag }) => flag).join(' or ')}` : undefined;
}
