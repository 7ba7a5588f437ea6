// The one rule for a column whose values come with different types: in a file, in its parts, or in several files.
import type { DataType, ScalarType } from './types.js';

export type ScalarGuess = ScalarType | 'null' | 'int53' | 'infinite';

/**
 * The narrowest type of some values. `null` means that no value has been seen. `int53` means whole numbers that a
 * double holds exactly, while `int64` means that some may be too large for that. `infinite` means words such as
 * `inf` and `nan`, which are numbers among numbers and otherwise text.
 */
export type Guess = ScalarGuess | `list<${ScalarGuess}>`;

/** What each type can become without a value changing, narrowest first. Every type can also become a string. */
const WIDER: Partial<Record<Guess, readonly Guess[]>> = {
  int32: ['int53', 'int64', 'double'],
  int53: ['int64', 'double'],
  float: ['double'],
  infinite: ['double'],
  date: ['timestamp'],
};

/** The narrowest type that holds the values of both. The order in which types are joined makes no difference. */
export function commonType(a: Guess, b: Guess): Guess {
  if (a === b || b === 'null' || WIDER[b]?.includes(a)) return a;
  if (a === 'null' || WIDER[a]?.includes(b)) return b;
  const [itemA, itemB] = [itemGuess(a), itemGuess(b)];
  if (itemA && itemB) return listGuess(commonType(itemA, itemB));
  return WIDER[a]?.find((type) => WIDER[b]?.includes(type)) ?? 'string';
}

/** The data type to store such values as. Nothing but nulls makes a string. */
export function guessedType(guess: Guess): DataType {
  return guess.replace('int53', 'int64').replace(/null|infinite/, 'string') as DataType;
}

/**
 * Takes the whole numbers of a type to be small enough for a double. This is for values that have not been seen,
 * and that must then go through a cast, which refuses a number that a double would change.
 */
export function assumeSmall(type: Guess): Guess {
  return type.replace('int64', 'int53') as Guess;
}

/** A list of such items. Lists within it are kept as their text. */
export function listGuess(items: Guess): Guess {
  return itemGuess(items) ? 'list<string>' : (`list<${items}>` as Guess);
}

function itemGuess(guess: Guess): ScalarGuess | undefined {
  return guess.startsWith('list<') ? (guess.slice(5, -1) as ScalarGuess) : undefined;
}
