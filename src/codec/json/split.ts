import { GraphArError } from '../../errors.js';
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  countByte,
  isWhitespace,
  LF,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  type SplitOptions,
  splitBlocks,
  type TextInput,
} from '../../text/index.js';
import type { JsonBlock } from './records.js';

/** Cuts UTF-8 JSON Lines into blocks of whole lines. */
export function splitJsonLines(input: TextInput, options?: SplitOptions): AsyncGenerator<JsonBlock> {
  return splitBlocks(input, { newline: LF, cut: (bytes) => bytes.lastIndexOf(LF) + 1 }, options);
}

/** Cuts one UTF-8 JSON array into blocks of whole items. */
export async function* splitJsonArray(input: TextInput, options?: SplitOptions): AsyncGenerator<JsonBlock> {
  let isOpen = false;
  let isClosed = false;
  let lastLine = options?.line ?? 1;
  const cut = (bytes: Uint8Array) => lastItemEnd(bytes, isOpen ? 1 : 0);
  for await (const { bytes, line, breaks } of splitBlocks(input, { newline: LF, cut }, options)) {
    const start = isOpen ? 0 : bytes.findIndex(isContent) + 1;
    const firstLine = line + countByte(bytes, 0, start, LF);
    if (!isOpen && bytes[start - 1] !== OPEN_BRACKET) throw malformed('not a JSON array', firstLine);
    // Every block but the last ends with a comma.
    const last = bytes.findLastIndex(isContent);
    isClosed = bytes[last] === CLOSE_BRACKET;
    const before = bytes.subarray(0, last).findLast(isContent) ?? COMMA;
    if (isClosed && before === COMMA) throw malformed('a comma ends the JSON array', line + breaks);
    isOpen = true;
    lastLine = line + breaks;
    if (!isClosed && bytes[last] !== COMMA) break;
    yield {
      bytes: bytes.subarray(start, isClosed ? last : bytes.length),
      line: firstLine,
      breaks,
      isArray: true,
    };
  }
  if (!isClosed) throw malformed('the file does not end with the ] of its JSON array', lastLine);
}

/** The position after the last comma between the outermost array's items, or 0. */
function lastItemEnd(bytes: Uint8Array, startDepth: number): number {
  let depth = startDepth;
  let end = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
    else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) depth--;
    else if (byte === COMMA && depth === 1) end = at + 1;
  }
  return end;
}

function isContent(byte: number): boolean {
  return !isWhitespace(byte);
}

function malformed(reason: string, line: number): GraphArError {
  return new GraphArError('INVALID_VALUE', reason, { line });
}
