import { guessJson, JsonRecords, parseJson, splitJsonArray, splitJsonLines } from '../../codec/index.js';
import { GraphArError } from '../../errors.js';
import { defineTask } from '../../runtime/index.js';
import { type ByteStream, blockOf, CR, decodeText, LF, type Notation } from '../../text/index.js';
import type { SniffText } from '../shared/format.js';
import { findHints } from '../shared/text/hints.js';
import { findDateFormat, type SampleColumn } from '../shared/text/notation.js';
import { type BlockParser, type BlockTasks, guessBlock, parseBlock } from '../shared/text/tasks.js';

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

export function sniffJson(inputFormat: 'json' | 'jsonl'): SniffText {
  return (text, head, given, first) => {
    const bytes = text.newline === '\r' ? withLineFeeds(head.bytes) : head.bytes;
    if (inputFormat === 'jsonl' && /^\s*\{\s*\n/.test(decodeText(bytes, 0, Math.min(bytes.length, 64)))) {
      const reason = 'an object spans lines; JSON input is an object a line, or one array of objects';
      throw new GraphArError('INVALID_VALUE', reason, { line: head.line });
    }
    const columns = sampleStrings(bytes, head.line, inputFormat === 'json');
    const dateFormat = given.dateFormat ?? first?.options.dateFormat ?? findDateFormat(columns);
    const { skipLines, listSeparator } = given;
    const split = inputFormat === 'json' ? splitJsonArray : splitJsonLines;
    return {
      file: text.file,
      options: { inputFormat, encoding: text.encoding, skipLines, dateFormat, listSeparator },
      grammar: { notation: { dateFormat, listSeparator } } satisfies JsonGrammar,
      tasks: JSON_TASKS,
      names: [],
      hints: findHints(columns, { ...given, dateFormat }, false),
      blocks(blockBytes, onRead) {
        const input =
          text.newline === '\r' ? mapChunks(text.chunks(head.at, onRead)) : text.input(head.at, onRead);
        return split(input, { blockBytes, line: head.line });
      },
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

async function* mapChunks(chunks: ByteStream): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield withLineFeeds(chunk);
}

/** JSON has a raw carriage return only between values. */
function withLineFeeds(bytes: Uint8Array): Uint8Array {
  return bytes.map((byte) => (byte === CR ? LF : byte));
}
