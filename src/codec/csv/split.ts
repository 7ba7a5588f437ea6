import { type SplitOptions, splitBlocks, type TextBlock, type TextInput } from '../../text/index.js';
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

/** A faster `lastRecordEnd` for the usual dialects. Its speed matters, because splitting runs on one thread. */
function lastUnquotedBreak({ bytes, delimiter, newline }: CsvScanner, quote: number): number {
  let end = 0;
  let closedAt = NONE;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === newline) end = at + 1;
    // A doubled quote reads as one that closes and one that opens again.
    else if (byte === quote && (at === end || bytes[at - 1] === delimiter || at - 1 === closedAt)) {
      for (at++; at < bytes.length && bytes[at] !== quote; at++);
      closedAt = at;
    }
  }
  return end;
}
