import { GraphArError } from '../errors.js';
import {
  COUNT,
  checkOptionValues,
  FLAG,
  oneOf,
  type Rule,
  type Rules,
  TEXT,
  TEXTS,
} from '../runtime/index.js';
import { DateFormat } from '../text/index.js';
import { INPUT_FORMATS, type InputFormat } from './catalog.js';
import type { TextDialect } from './shared/source.js';

/** How input files are written. What is left out is found from their content. */
export interface SourceOptions extends TextDialect {
  readonly inputFormat?: InputFormat;
  /** Whether a folder's name such as `year=2024` gives a column. Default: true. */
  readonly partitions?: boolean;
}

export const SOURCE_RULES: Rules<SourceOptions> = {
  inputFormat: oneOf(INPUT_FORMATS),
  delimiter: textFlag('delimiter', 'some text without a line break', /^[^\n\r]+$/),
  quote: textFlag('quote', 'one ASCII character or none', /^[^\n\r\x80-\uffff]?$/),
  escape: oneOf(['doubled', 'backslash']),
  header: FLAG,
  repeatedHeader: oneOf(['skip', 'keep']),
  padShortRows: FLAG,
  jsonRows: TEXT,
  partitions: FLAG,
  skipLines: COUNT,
  comment: TEXT,
  encoding: textFlag('encoding', 'a name such as windows-1252, shift_jis or utf-16le', { test: isEncoding }),
  nullValues: TEXTS,
  decimalComma: FLAG,
  thousands: textFlag('thousands', "one of , . ' _ and a space", /^[,. '_]$/),
  trim: FLAG,
  dateFormat: TEXT,
  listSeparator: textFlag('list-separator', 'one ASCII character', /^[^\n\r\x80-\uffff]$/),
};

/** Refuses options that no file could be read with, before any file is opened. */
export function checkSourceOptions(options: SourceOptions): void {
  checkOptionValues('an input file', options, SOURCE_RULES);
  const { delimiter, quote = '"', thousands, decimalComma, dateFormat } = options;
  if (delimiter === quote)
    throw new GraphArError('INVALID_ARGUMENT', '--delimiter must differ from the quote');
  if (decimalComma !== undefined && thousands === (decimalComma ? ',' : '.'))
    throw new GraphArError('INVALID_ARGUMENT', '--thousands must differ from the decimal mark');
  if (dateFormat) new DateFormat(dateFormat);
}

function textFlag(flag: string, expected: string, allowed: Pick<RegExp, 'test'>): Rule {
  return [expected, (value) => typeof value === 'string' && allowed.test(value), { scalar: 'text', flag }];
}

function isEncoding(name: string): boolean {
  try {
    return Boolean(new TextDecoder(name));
  } catch {
    return false;
  }
}
