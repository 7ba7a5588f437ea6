// The work on one block of text, which runs on any thread.
import type { CsvDialect } from '../../../codec/index.js';
import { guessCsv, guessJson, parseCsv, parseJson, UNKNOWN_KEY } from '../../../codec/index.js';
import type { Int64Column } from '../../../column/index.js';
import {
  type BadRow,
  type Guess,
  getColumn,
  guessedType,
  readInt64,
  type SourceBatch,
  words,
} from '../../../column/index.js';
import { castColumn } from '../../../convert/index.js';
import { locate } from '../../../errors.js';
import { defineTask } from '../../../runtime/index.js';
import type { Notation, ParseOptions, TextBlock, TextColumn } from '../../../text/index.js';
import { type SourceColumn, wrongGuess } from '../source.js';
import { withAdvice } from './hints.js';

/** How to read the blocks of one file. */
export type Grammar =
  | {
      readonly dialect: CsvDialect;
      /** For each column of the header, its field in this file. */
      readonly positions: readonly number[];
    }
  | { readonly notation: Notation & { readonly listSeparator?: string } };

interface BlockInput {
  readonly block: TextBlock;
  readonly grammar: Grammar;
  readonly file: string;
  readonly header: readonly string[];
}

interface ParseInput extends BlockInput {
  readonly columns: readonly SourceColumn[];
  /** The types and keys come from all of the rows, so no guess can be wrong. */
  readonly hasSeenAll: boolean;
}

/** The types that differ from `known`: by position in the header for delimited text, and by key for JSON. */
export const guessBlock = defineTask(
  'guessBlock',
  (input: BlockInput & { readonly known: readonly Guess[] }): Map<number | string, Guess> => {
    const { block, grammar, file, known } = input;
    try {
      if (fitsGuesses(input, known)) return new Map();
      if ('notation' in grammar) return guessJson(block, grammar.notation);
      const guesses = guessCsv(block.bytes, grammar.positions.length, grammar.dialect);
      return new Map(grammar.positions.map((field, at) => [at, guesses[field]]));
    } catch (error) {
      throw locate(error, { file });
    }
  },
);

export const parseBlock = defineTask('parseBlock', (input: ParseInput): SourceBatch => {
  const { grammar, file, columns, header, hasSeenAll } = input;
  const parsed = parsedColumns(columns, header, 'notation' in grammar);
  const guessed = new Set(
    [...parsed.values()].filter((one) => one.exact && one.type !== 'string').map(({ name }) => name),
  );
  const review = (row: BadRow) => {
    const advised = withAdvice(row);
    const isMisfit = row.reason === UNKNOWN_KEY || (row.column !== undefined && guessed.has(row.column));
    if (isMisfit && !hasSeenAll) throw wrongGuess(advised.reason, row);
    return advised;
  };
  const batch = parse(input, parsed, { review });
  const named = columns.map(({ at, name, type, inferred }) => {
    const column = getColumn(batch, (parsed.get(at) as TextColumn).name);
    if (!inferred || hasSeenAll) return [name, column] as const;
    const refuse = (_: number, reason: string) => {
      throw wrongGuess(reason, { file, column: header[at] });
    };
    return [name, castColumn(column, type, refuse)] as const;
  });
  return { ...batch, columns: new Map(named) };
});

/** `columns` is by position in the header. */
function parse(
  { block, grammar, file, header }: BlockInput,
  columns: ReadonlyMap<number, TextColumn>,
  options: ParseOptions,
): SourceBatch {
  if ('notation' in grammar) {
    return parseJson(block, [...columns.values()], { ...options, ...grammar, file, skippedKeys: header });
  }
  const fields = grammar.positions.map((): TextColumn | undefined => undefined);
  for (const [at, column] of columns) fields[grammar.positions[at]] = column;
  return parseCsv(block, fields, grammar.dialect, { ...options, file });
}

/** Most blocks hold nothing new, and parsing shows that several times faster than guessing would. */
function fitsGuesses(input: BlockInput, known: readonly Guess[]): boolean {
  if (known.some((guess) => guess.startsWith('list<')) || known.every((guess) => guess === 'null'))
    return false;
  const nameOf = (at: number) => ('notation' in input.grammar ? input.header[at] : String(at));
  const open = [...known.entries()].filter(([, guess]) => guess !== 'string');
  const columns = new Map(
    open.map(([at, guess]) => [at, { name: nameOf(at), type: guessedType(guess), exact: true }]),
  );
  const batch = parse(input, columns, { maxBadRows: 1 });
  return (
    !batch.badRows &&
    open.every(([at, guess]) => {
      const column = getColumn(batch, nameOf(at));
      if (guess === 'null') return column.length === 0 || column.valid?.includes(1) === false;
      return guess !== 'int53' || areSafe(words((column as Int64Column).values));
    })
  );
}

function areSafe(pairs: Int32Array): boolean {
  for (let row = 0; 2 * row < pairs.length; row++)
    if (!Number.isSafeInteger(readInt64(pairs, row))) return false;
  return true;
}

/** Each position is parsed once. One that is wanted in several types stays text, to be cast to each. */
function parsedColumns(columns: readonly SourceColumn[], header: readonly string[], isKeyed: boolean) {
  const parsed = new Map<number, TextColumn>();
  // Bad rows name a column as the file does, if that tells it from the others.
  const usesHeader = isKeyed || new Set(header).size === header.length;
  for (const { at, name, type, inferred, listSeparator } of columns) {
    const earlier = parsed.get(at);
    if (!earlier)
      parsed.set(at, { name: usesHeader ? header[at] : name, type, exact: inferred, listSeparator });
    else if (earlier.type !== type) parsed.set(at, { ...earlier, type: 'string' });
    else if (inferred) parsed.set(at, { ...earlier, exact: true });
  }
  return parsed;
}
