import { guessJson, parseJson } from '../../codec/index.js';
import { defineTask } from '../../runtime/index.js';
import type { Notation } from '../../text/index.js';
import { type BlockParser, type BlockTasks, blockGuesser, blockReader } from '../shared/text/tasks.js';

export interface JsonGrammar {
  readonly notation: Notation & { readonly listSeparator?: string };
}

const PARSER: BlockParser<JsonGrammar> = {
  isKeyed: true,
  guess: ({ block, grammar }) => guessJson(block, grammar.notation),
  parse: ({ block, grammar, file, header }, columns, options) =>
    parseJson(block, [...columns.values()], { ...options, ...grammar, file, skippedKeys: header }),
};

export const JSON_TASKS: BlockTasks = {
  guess: defineTask('guessJsonBlock', blockGuesser(PARSER)),
  parse: defineTask('parseJsonBlock', blockReader(PARSER)),
};
