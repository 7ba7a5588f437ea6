import { quote } from '../../../errors.js';
import type { TextDialect } from '../source.js';

const DELIMITER_NAMES: Record<string, string> = { tab: 'tabs', blanks: 'blanks' };

/** What is unusual in how a text file is written, in words. */
export function describeText(title: string, options: TextDialect, isGzipped: boolean): string {
  const { delimiter = ',', skipLines, comment, encoding, nullValues = [], thousands, dateFormat } = options;
  return [
    title,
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
