// How a file spells its values, where its first rows show that for certain.
import type { Guess } from '../../../column/index.js';
import { CellGuesser, DateFormat, encodeText, type Notation } from '../../../text/index.js';

export interface SampleCell {
  readonly line: number;
  readonly text: string;
  readonly quoted: boolean;
}

/** The cells of a column in the first rows, without the null ones. */
export interface SampleColumn {
  readonly name: string;
  readonly cells: SampleCell[];
}

/** What programs write for null. A column of text may hold any of them as a value, as `NA` for Namibia. */
export const NULL_WORD = /^(\\N|null|none|nil|na|n\/a|#n\/a|<na>|nan|nat|[-?.])$/i;

const DATE_FORMATS = ['/', '.', '-']
  .flatMap((mark) => ['DD/MM/YYYY', 'MM/DD/YYYY', 'YYYY/MM/DD'].map((order) => order.replaceAll('/', mark)))
  .filter((format) => format !== 'YYYY-MM-DD')
  .concat('DD MMM YYYY', 'DD-MMM-YYYY', 'MMM DD, YYYY')
  .map((format) => new DateFormat(format));
/** Any integer, or a short decimal. Testing for these first spares most cells a slower guess. */
const USUAL_NUMBER = /^[+-]?\d+$|^-?(0|[1-9]\d{0,5})\.\d{1,9}$/;
const COMMA_NUMBER = /^-?\d+(,\d+)?(e[+-]?\d+)?$/i;
const POINT_FRACTION = /^-?\d*\.\d+(e[+-]?\d+)?$/i;
const POINT_THOUSANDS = /^-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/;
const COMMA_THOUSANDS = /^-?[1-9]\d{0,2},\d{3}$/;

/** The narrowest type of a cell. */
export function guesser(notation: Notation = {}): (text: string) => Guess {
  const cells = new CellGuesser(notation);
  return (text) => {
    const bytes = encodeText(text.trim());
    return bytes.length === 0 ? 'null' : cells.guess(bytes, 0, bytes.length);
  };
}

/** The formats other than ISO 8601 that fit every one of the texts. */
export function dateFormatsOf(texts: readonly string[]): string[] {
  const fits = (format: DateFormat) => texts.every((text) => format.toIso(text.trim()) !== undefined);
  return texts.length === 0 ? [] : DATE_FORMATS.filter(fits).map(({ format }) => format);
}

/** The one format that fits all columns of dates, if just one does. */
export function findDateFormat(columns: readonly SampleColumn[]): string | undefined {
  const dates = columns.map(valuesOf).filter((texts) => dateFormatsOf(texts).length > 0);
  const common = dateFormatsOf(dates.flat());
  if (common.length !== 1) return undefined;
  // With dots, anything but `31.01.2024` is as likely the number of a version.
  const isUsual = common[0] === 'DD.MM.YYYY' && dates.flat().every((text) => /^\d\d\.\d\d\./.test(text));
  return isUsual || !common[0].includes('.') ? common[0] : undefined;
}

/** Whether some column has a comma that cannot be between thousands, while none has a decimal point. */
export function showsDecimalComma(columns: readonly SampleColumn[]): boolean {
  const texts = columns.map(valuesOf);
  const hasCommas = (values: string[]) =>
    values.every((text) => COMMA_NUMBER.test(text)) &&
    values.some((text) => text.includes(',') && !COMMA_THOUSANDS.test(text));
  const hasPoints = (values: string[]) =>
    values.every((text) => !Number.isNaN(Number(text))) &&
    values.some((text) => POINT_FRACTION.test(text) && !POINT_THOUSANDS.test(text));
  return texts.some(hasCommas) && !texts.some(hasPoints);
}

/** `\N` always means null. `NULL` and `null` do so only if they stand among numbers or dates. */
export function findNullValues(columns: readonly SampleColumn[], notation: Notation): string[] {
  const guess = guesser(notation);
  const marks = (word: string) => (column: SampleColumn) => {
    if (!column.cells.some(({ text, quoted }) => text === word && !quoted)) return false;
    const values = valuesOf(column);
    return word === '\\N' || (values.length > 0 && values.every((text) => guess(text) !== 'string'));
  };
  return ['\\N', 'NULL', 'null'].filter((word) => columns.some(marks(word)));
}

/** The first cell with a point, if every point in the column could be between thousands, as in `1.234`. */
export function mayBeThousands(column: SampleColumn): SampleCell | undefined {
  const pointed = column.cells.filter(({ text }) => !/^-?\d{1,3}$/.test(text));
  return pointed.every(({ text }) => /^-?[1-9]\d{0,2}\.\d{3}$/.test(text)) ? pointed[0] : undefined;
}

function valuesOf({ cells }: SampleColumn): string[] {
  return cells.map(({ text }) => text.trim()).filter((text) => text !== '' && !NULL_WORD.test(text));
}

const plainGuesses = [guesser(), guesser({ decimalComma: true })];

/** Whether a cell is a number, a date or the like in some usual notation. */
export function isTyped(text: string): boolean {
  return text !== '' && (USUAL_NUMBER.test(text) || plainGuesses.some((guess) => guess(text) !== 'string'));
}

export function isWord(text: string): boolean {
  return text !== '' && !isTyped(text) && !NULL_WORD.test(text);
}
