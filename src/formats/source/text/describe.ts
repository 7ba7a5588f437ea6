import { quote } from '../../../errors.js';
import { FORMAT_NAMES } from '../format.js';
import type { TextPart } from './text-source.js';

const DELIMITER_NAMES: Record<string, string> = { tab: 'tabs', blanks: 'blanks' };

/** What is unusual in how a text file is written, in words. */
export function describeText(options: TextPart['options'], isGzipped: boolean): string {
  const { delimiter = ',', skipLines, comment, encoding, nullValues = [], thousands, dateFormat } = options;
  return [
    FORMAT_NAMES[options.inputFormat],
    delimiter !== ',' && `${DELIMITER_NAMES[delimiter] ?? quote(delimiter)} between fields`,
    options.header === false && 'no header',
    skipLines && `from line ${skipLines + 1}`,
    comment && `${quote(comment)} comments`,
    options.quote === '' && 'no quotes',
    options.escape === 'backslash' && 'backslash escapes',
    options.trim && 'trimmed',
    nullValues.length > 0 && `${nullValues.join(' or ')} for null`,
    options.decimalComma && 'decimal commas',
    thousands && `${quote(thousands)} between thousands`,
    dateFormat && `dates as ${dateFormat}`,
    encoding !== 'utf-8' && encoding,
    isGzipped && 'gzipped',
  ]
    .filter(Boolean)
    .join(', ');
}
