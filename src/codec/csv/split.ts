import {
  forEachWindow,
  type SplitOptions,
  splitBlocks,
  type TextBlock,
  type TextInput,
} from '../../text/index.js';
import { type CsvDialect, NONE, newlineByte, quoteByte } from './dialect.js';
import { CsvScanner } from './scanner.js';

/** Cuts UTF-8 delimited text into blocks of whole records. The header is the caller's to take off. */
export function splitCsv(
  input: TextInput,
  dialect: CsvDialect,
  options?: SplitOptions,
): AsyncGenerator<TextBlock> {
  const newline = newlineByte(dialect);
  const quote = quoteByte(dialect);
  const cut = (bytes: Uint8Array, hasQuote: boolean) => {
    const lines = bytes.subarray(0, bytes.lastIndexOf(newline) + 1);
    if (!hasQuote || quote === NONE) return lines.length;
    const scanner = new CsvScanner(lines, dialect);
    const isUsual = !dialect.trim && !dialect.comment && dialect.escape !== 'backslash';
    return isUsual && !scanner.splitsOnBlanks && !scanner.longDelimiter
      ? lastUnquotedBreak(scanner, quote)
      : lastRecordEnd(scanner);
  };
  return splitBlocks(input, { newline, quote: quote === NONE ? undefined : quote, cut }, options);
}

function lastRecordEnd(scanner: CsvScanner): number {
  while (scanner.nextRecord()) {
    const start = scanner.at;
    do scanner.nextField();
    while (!scanner.isLast);
    if (scanner.isCutOff) return start;
  }
  return scanner.at;
}

interface Kernels {
  findUnquotedBreak(
    start: number,
    end: number,
    delimiter: number,
    newline: number,
    quote: number,
    isFirst: boolean,
  ): number;
}

/** A faster `lastRecordEnd` for the usual dialects. Its speed matters, because splitting runs on one thread. */
function lastUnquotedBreak({ bytes, delimiter, newline }: CsvScanner, quote: number): number {
  let last = 0;
  forEachWindow<Kernels>(bytes, (kernels, start, end, at) => {
    const found = kernels.findUnquotedBreak(start, end, delimiter, newline, quote, at === 0);
    if (found !== 0) last = at + found - start;
  });
  return last;
}
