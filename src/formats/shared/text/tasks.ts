// The work on one block of text, which may run on any thread. Each text format makes its two tasks of these.
import { UNKNOWN_KEY } from '../../../codec/index.js';
import {
  type BadRow,
  type Guess,
  getColumn,
  guessedType,
  type Int64Column,
  readInt64,
  type SourceBatch,
  words,
} from '../../../column/index.js';
import { castColumn } from '../../../convert/index.js';
import { locate } from '../../../errors.js';
import type { Task } from '../../../runtime/index.js';
import type { ParseOptions, TextBlock, TextColumn } from '../../../text/index.js';
import { type SourceColumn, wrongGuess } from '../source.js';
import { withAdvice } from './hints.js';

/** How one text format turns a block into columns. `Grammar` is what it found out about one file. */
export interface BlockParser<Grammar> {
  /** Whether each record names its own columns, as in JSON. Otherwise the header names them. */
  readonly isKeyed: boolean;
  guess(input: BlockInput<Grammar>): ColumnGuesses;
  /** The block's first few records. */
  start?(input: BlockInput<Grammar>): TextBlock;
  /** `columns` is by position in the header. */
  parse(
    input: BlockInput<Grammar>,
    columns: ReadonlyMap<number, TextColumn>,
    options: ParseOptions,
  ): SourceBatch;
}

export interface BlockTasks {
  readonly guess: Task<GuessInput, ColumnGuesses>;
  readonly parse: Task<ParseInput, SourceBatch>;
}

/** By position in the header, or by name for a keyed format. */
export type ColumnGuesses = ReadonlyMap<number | string, Guess>;

interface BlockInput<Grammar = unknown> {
  readonly block: TextBlock;
  readonly grammar: Grammar;
  readonly file: string;
  readonly header: readonly string[];
}

interface GuessInput extends BlockInput {
  readonly known: readonly Guess[];
}

interface ParseInput extends BlockInput {
  readonly columns: readonly SourceColumn[];
  /** The types and keys come from all of the rows, so no guess can be wrong. */
  readonly hasSeenAll: boolean;
}

/**
 * Gives the types of a block's columns, or none if the `known` types hold all of its values.
 * While no type is known, those of the first records are tried.
 */
export function guessBlock(parser: BlockParser<unknown>, input: GuessInput): ColumnGuesses {
  try {
    if (!parser.start || input.known.some((guess) => guess !== 'null'))
      return fitsGuesses(parser, input) ? new Map() : parser.guess(input);
    const early = parser.guess({ ...input, block: parser.start(input) });
    const known = input.known.map((_, at) => early.get(at) ?? 'null');
    return fitsGuesses(parser, { ...input, known }) ? early : parser.guess(input);
  } catch (error) {
    throw locate(error, { file: input.file });
  }
}

export function parseBlock(parser: BlockParser<unknown>, input: ParseInput): SourceBatch {
  const { file, columns, header, hasSeenAll } = input;
  const parsed = parsedColumns(columns, header, parser.isKeyed);
  const guessed = new Set(
    [...parsed.values()].filter((one) => one.exact && one.type !== 'string').map(({ name }) => name),
  );
  const review = (row: BadRow) => {
    const advised = withAdvice(row);
    const isMisfit = row.reason === UNKNOWN_KEY || (row.column !== undefined && guessed.has(row.column));
    if (isMisfit && !hasSeenAll) throw wrongGuess(advised.reason, row);
    return advised;
  };
  const batch = parser.parse(input, parsed, { review });
  const named = columns.map(({ at, name, type, inferred }) => {
    const column = getColumn(batch, (parsed.get(at) as TextColumn).name);
    if (!inferred || hasSeenAll) return [name, column] as const;
    const refuse = (_: number, reason: string) => {
      throw wrongGuess(reason, { file, column: header[at] });
    };
    return [name, castColumn(column, type, refuse)] as const;
  });
  return { ...batch, columns: new Map(named) };
}

/** Most blocks fit the types found so far, and parsing confirms that several times faster than guessing would. */
function fitsGuesses(parser: BlockParser<unknown>, input: GuessInput): boolean {
  const { known } = input;
  const needsGuessing = (guess: Guess) => guess.startsWith('list<') || guess === 'infinite';
  if (known.some(needsGuessing) || known.every((guess) => guess === 'null')) return false;
  const nameOf = (at: number) => (parser.isKeyed ? input.header[at] : String(at));
  const open = [...known.entries()].filter(([, guess]) => guess !== 'string');
  const columns = new Map(
    open.map(([at, guess]) => [at, { name: nameOf(at), type: guessedType(guess), exact: true }]),
  );
  const batch = parser.parse(input, columns, { maxBadRows: 1 });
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
  // A bad row names its column as the file does, unless the file has two columns of one name.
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
