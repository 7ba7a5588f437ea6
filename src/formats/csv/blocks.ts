import { type CsvDialect, guessCsv, parseCsv } from '../../codec/index.js';
import { defineTask } from '../../runtime/index.js';
import { blockOf, type TextColumn } from '../../text/index.js';
import { type BlockParser, type BlockTasks, guessBlock, parseBlock } from '../shared/text/tasks.js';

export interface CsvGrammar {
  readonly dialect: CsvDialect;
  /** For each column of the table's header, its field in this file. */
  readonly positions: readonly number[];
}

const START_BYTES = 2048;

const PARSER: BlockParser<CsvGrammar> = {
  isKeyed: false,
  guess({ block, grammar: { dialect, positions } }) {
    const guesses = guessCsv(block.bytes, Math.max(-1, ...positions) + 1, dialect);
    return new Map(positions.map((field, at) => [at, guesses[field]]));
  },
  start({ block: { bytes, line }, grammar: { dialect } }) {
    const newline = (dialect.newline ?? '\n').charCodeAt(0);
    // A record that this cuts within its quotes is malformed, and so not guessed from.
    return blockOf(bytes.subarray(0, bytes.indexOf(newline, START_BYTES) + 1), line, newline);
  },
  parse({ block, grammar: { dialect, positions }, file }, columns, options) {
    const fields = new Array<TextColumn | undefined>(Math.max(-1, ...positions) + 1).fill(undefined);
    for (const [at, column] of columns) fields[positions[at]] = column;
    return parseCsv(block, fields, dialect, { ...options, file });
  },
};

export const CSV_TASKS: BlockTasks = {
  guess: defineTask('guessCsvBlock', (input) => guessBlock(PARSER, input)),
  parse: defineTask('parseCsvBlock', (input) => parseBlock(PARSER, input)),
};
