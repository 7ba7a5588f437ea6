import { GraphArError, quote } from '../errors.js';
import { DateFormat } from '../text/index.js';
import { INPUT_FORMATS, type InputFormat } from './catalog.js';
import type { Dialect } from './shared/source.js';

/** How input files are written. What is left out is found from their content. */
export interface SourceOptions extends Dialect {
  readonly inputFormat?: InputFormat;
}

const ONE_CHARACTER = /^[^\n\r\x80-\uffff]$/;

/** Refuses options that no file could be read with, before any is opened. */
export function checkSourceOptions(options: SourceOptions): void {
  const { inputFormat, delimiter, quote: quoteMark, skipLines, thousands, listSeparator, encoding } = options;
  const check = (flag: string, value: unknown, isGood: unknown, rule: string) => {
    if (value === undefined || isGood) return;
    throw new GraphArError('INVALID_ARGUMENT', `--${flag} ${rule}, and cannot be ${quote(String(value))}`);
  };
  check(
    'input-format',
    inputFormat,
    INPUT_FORMATS.includes(inputFormat ?? 'csv'),
    `is one of ${INPUT_FORMATS.join(', ')}`,
  );
  check('delimiter', delimiter, /^[^\n\r]+$/.test(delimiter ?? ''), 'is some text without a line break');
  check('delimiter', delimiter, delimiter !== (quoteMark ?? '"'), 'differs from the quote');
  check('quote', quoteMark, !quoteMark || ONE_CHARACTER.test(quoteMark), 'is one ASCII character or none');
  check(
    'escape',
    options.escape,
    /^(doubled|backslash)$/.test(options.escape ?? ''),
    'is doubled or backslash',
  );
  check(
    'skip-lines',
    skipLines,
    Number.isSafeInteger(skipLines) && Number(skipLines) >= 0,
    'is a whole number from 0 up',
  );
  check('list-separator', listSeparator, ONE_CHARACTER.test(listSeparator ?? ''), 'is one ASCII character');
  check('thousands', thousands, /^[,. '_]$/.test(thousands ?? ''), "is one of , . ' _ and a space");
  check(
    'thousands',
    thousands,
    thousands !== (options.decimalComma ? ',' : options.decimalComma === false && '.'),
    'differs from the decimal mark',
  );
  check('encoding', encoding, isEncoding(encoding), 'is a name such as windows-1252, shift_jis or utf-16le');
  if (options.dateFormat) new DateFormat(options.dateFormat);
}

function isEncoding(name: string | undefined): boolean {
  try {
    return Boolean(new TextDecoder(name));
  } catch {
    return false;
  }
}
