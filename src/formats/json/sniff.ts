import { guessJson, JsonRecords, parseJson, splitJsonArray, splitJsonLines } from '../../codec/index.js';
import { GraphArError } from '../../errors.js';
import { defineTask } from '../../runtime/index.js';
import { type ByteStream, blockOf, CR, decodeText, LF, type Notation } from '../../text/index.js';
import type { SniffText } from '../shared/format.js';
import { type OnRead, takeBytes } from '../shared/input-file.js';
import { findHints } from '../shared/text/hints.js';
import { findDateFormat, type SampleColumn } from '../shared/text/notation.js';
import { type BlockParser, type BlockTasks, guessBlock, parseBlock } from '../shared/text/tasks.js';
import { findRows } from './document.js';

export interface JsonGrammar {
  readonly notation: Notation & { readonly listSeparator?: string };
}

const PARSER: BlockParser<JsonGrammar> = {
  isKeyed: true,
  guess: ({ block, grammar }) => guessJson(block, grammar.notation),
  parse: ({ block, grammar, file, header }, columns, options) =>
    parseJson(block, [...columns.values()], { ...options, ...grammar, file, skippedKeys: header }),
};

const JSON_TASKS: BlockTasks = {
  guess: defineTask('guessJsonBlock', (input) => guessBlock(PARSER, input)),
  parse: defineTask('parseJsonBlock', (input) => parseBlock(PARSER, input)),
};

const SAMPLE_RECORDS = 200;

export function sniffJson(matched: 'json' | 'jsonl'): SniffText {
  return async (text, head, given, first) => {
    const stream = (from: number, onRead?: OnRead) =>
      text.newline === '\r' ? streamWithLineFeeds(text.stream(from, onRead)) : text.stream(from, onRead);
    // A later part with a single line is read as the first part was.
    const jsonRows = given.jsonRows ?? first?.options.jsonRows;
    const mayBeDocument = given.inputFormat !== 'jsonl' && (!first || jsonRows !== undefined);
    const rows = mayBeDocument ? await findRows(stream(head.at), head.line, jsonRows) : undefined;
    const inputFormat = rows ? 'json' : matched;
    const line = rows?.line ?? head.line;
    const start = head.bytes.subarray(rows?.start, rows?.end);
    const bytes = text.newline === '\r' ? withLineFeeds(start) : start;
    if (inputFormat === 'jsonl' && /^\s*\{\s*\n/.test(decodeText(bytes, 0, Math.min(bytes.length, 64)))) {
      const reason = 'an object spans lines; JSON input is an object a line, or one array of objects';
      throw new GraphArError('INVALID_VALUE', reason, { line });
    }
    const columns = sampleStrings(bytes, line, inputFormat === 'json');
    const dateFormat = given.dateFormat ?? first?.options.dateFormat ?? findDateFormat(columns);
    const { skipLines, listSeparator } = given;
    const split = inputFormat === 'json' ? splitJsonArray : splitJsonLines;
    const input = (onRead?: OnRead) => {
      if (rows) return takeBytes(stream(head.at + rows.start, onRead), rows.end - rows.start);
      return text.newline === '\r' ? stream(head.at, onRead) : text.input(head.at, onRead);
    };
    return {
      file: text.file,
      options: {
        inputFormat,
        encoding: text.encoding,
        skipLines,
        jsonRows: rows?.path,
        dateFormat,
        listSeparator,
      },
      grammar: { notation: { dateFormat, listSeparator } } satisfies JsonGrammar,
      tasks: JSON_TASKS,
      names: [],
      hints: findHints(columns, { ...given, dateFormat }, false),
      blocks: (blockBytes, onRead) => split(input(onRead), { blockBytes, line }),
    };
  };
}

/** The string values of the first records, by key. */
function sampleStrings(bytes: Uint8Array, line: number, isArray: boolean): SampleColumn[] {
  const start = isArray ? bytes.indexOf('['.charCodeAt(0)) + 1 : 0;
  const firstLine = line + blockOf(bytes.subarray(0, start)).breaks;
  // The array's closing bracket is cut off, because otherwise its last item would not be sampled.
  const end = isArray ? bytes.lastIndexOf('}'.charCodeAt(0)) + 1 : bytes.length;
  const records = new JsonRecords({ ...blockOf(bytes.subarray(start, end), firstLine), isArray });
  const { cursor } = records;
  const columns = new Map<string, SampleColumn>();
  const visit = () => {
    const name = decodeText(cursor.text, cursor.start, cursor.end);
    if (cursor.value() !== 'string') return;
    const text = decodeText(cursor.text, cursor.start, cursor.end);
    if (!columns.has(name)) columns.set(name, { name, cells: [] });
    columns.get(name)?.cells.push({ line: records.line, text, quoted: true });
  };
  try {
    for (let count = 0; count < SAMPLE_RECORDS && records.next(); count++) records.members(visit);
  } catch (error) {
    // The head may end within an item; reading reports what is really wrong.
    if (!(error instanceof GraphArError)) throw error;
  }
  return [...columns.values()];
}

async function* streamWithLineFeeds(stream: ByteStream): AsyncGenerator<Uint8Array> {
  for await (const bytes of stream) yield withLineFeeds(bytes);
}

/** JSON has a raw carriage return only between values. */
function withLineFeeds(bytes: Uint8Array): Uint8Array {
  return bytes.map((byte) => (byte === CR ? LF : byte));
}
