import { commonType, type Guess, listGuess } from '../../column/index.js';
import { locate } from '../../errors.js';
import { CellGuesser, type JsonCursor, type Notation, OPEN_BRACKET } from '../../text/index.js';
import { MemberNames } from './keys.js';
import { type JsonBlock, JsonRecords } from './records.js';

/** A block's keys in order of appearance, each with its narrowest type. Malformed records are ignored. */
export function guessJson(block: JsonBlock, notation?: Notation): Map<string, Guess> {
  const cells = new CellGuesser(notation);
  const records = new JsonRecords(block);
  const keys = new MemberNames();
  const guesses = new Map<string, Guess>();
  const members: [name: string, guess: Guess][] = [];
  const visit = () => {
    const key = keys.find(records.cursor);
    members.push([keys.names[key], guessValue(records.cursor, cells)]);
  };
  try {
    while (records.next()) {
      members.length = 0;
      if (records.members(visit)) continue;
      for (const [name, guess] of members) guesses.set(name, commonType(guesses.get(name) ?? 'null', guess));
    }
  } catch (error) {
    throw locate(error, { line: records.line });
  }
  return guesses;
}

function guessValue(cursor: JsonCursor, cells: CellGuesser): Guess {
  if (cursor.peek() !== OPEN_BRACKET) return guessScalar(cursor, cells);
  let items: Guess = 'null';
  for (let isFirst = true; cursor.nextItem(isFirst); isFirst = false)
    items = commonType(items, guessScalar(cursor, cells));
  return listGuess(items);
}

/** Objects, nested arrays and numbers that no type holds are kept as their text. */
function guessScalar(cursor: JsonCursor, cells: CellGuesser): Guess {
  const kind = cursor.value();
  if (kind === 'null' || kind === 'bool') return kind;
  if (kind === 'array' || kind === 'object') return 'string';
  const guess = cells.guess(cursor.text, cursor.start, cursor.end);
  // JSON has no dates, so a string may be one; but `"12"` was quoted on purpose.
  return kind === 'number' || guess === 'date' || guess === 'time' || guess === 'timestamp'
    ? guess
    : 'string';
}
