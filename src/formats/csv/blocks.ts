import { type CsvDialect, guessCsv, parseCsv } from '../../codec/index.js';
import { defineTask } from '../../runtime/index.js';
import type { TextColumn } from '../../text/index.js';
import { type BlockParser, type BlockTasks, guessBlock, parseBlock } from '../shared/text/tasks.js';

export interface CsvGrammar {
  readonly dialect: CsvDialect;
  /** For each column of the table's header, its field in this file. */
  readonly positions: readonly number[];
}

const PARSER: BlockParser<CsvGrammar> = {
  isKeyed: false,
  guess({ block, grammar: { dialect, positions } }) {
    const guesses = guessCsv(block.bytes, Math.max(-1, ...positions) + 1, dialect);
    return new Map(positions.map((field, at) => [at, guesses[field]]));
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
