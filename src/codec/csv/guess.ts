import { commonType, type Guess } from '../../column/index.js';
import { CellGuesser } from '../../text/index.js';
import type { CsvDialect } from './dialect.js';
import { CsvScanner } from './scanner.js';

/** The narrowest type of each of a block's `count` columns. Malformed rows are ignored. */
export function guessCsv(bytes: Uint8Array, count: number, dialect: CsvDialect): Guess[] {
  const scanner = new CsvScanner(bytes, dialect);
  const cells = new CellGuesser(dialect);
  const width = count + (dialect.blankFields ?? 0);
  const guesses = new Array<Guess>(count).fill('null');
  const record = [...guesses];
  while (scanner.nextRecord()) {
    let field = 0;
    let isSound = true;
    do {
      scanner.nextField();
      isSound &&= scanner.fault === undefined;
      if (field < count)
        record[field] = guesses[field] === 'string' ? 'string' : guessField(scanner, cells, dialect);
      field++;
    } while (!scanner.isLast);
    if (field > width || (field < width && !dialect.padShortRows) || !isSound) continue;
    for (let i = 0; i < Math.min(count, field); i++) guesses[i] = commonType(guesses[i], record[i]);
  }
  return guesses;
}

function guessField(scanner: CsvScanner, cells: CellGuesser, { quotedIsString }: CsvDialect): Guess {
  if (quotedIsString && scanner.quoted && scanner.start < scanner.end) return 'string';
  scanner.trimField();
  return scanner.spellsNull() ? 'null' : cells.guess(scanner.text, scanner.start, scanner.end);
}
