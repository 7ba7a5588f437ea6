import { readInt64, type ScalarGuess } from '../column/index.js';
import { COLON, isDigit } from './ascii.js';
import { type Notation, ScalarParser } from './scalar.js';
import { decodeText } from './utf8.js';

const scratch = { bool: new Uint8Array(1), pairs: new Int32Array(2), double: new Float64Array(1) };

/** Finds the narrowest type that holds a cell. It asks the parsers of `exact` mode, so the two always agree. */
export class CellGuesser {
  readonly #parser: ScalarParser;
  readonly #hasDateFormat: boolean;

  constructor({ decimalComma, thousands, dateFormat }: Notation = {}) {
    this.#parser = new ScalarParser({ strictness: 'exact', decimalComma, thousands, dateFormat });
    this.#hasDateFormat = Boolean(dateFormat);
  }

  guess(bytes: Uint8Array, start: number, end: number): ScalarGuess {
    const parser = this.#parser;
    const { bool, pairs, double } = scratch;
    // With a format such as YYYYMMDD, a date looks like a number; which columns are dates must be stated.
    if (!parser.int64(bytes, start, end, pairs, 0)) {
      if (pairs[1] === pairs[0] >> 31) return 'int32';
      return Number.isSafeInteger(readInt64(pairs, 0)) ? 'int53' : 'int64';
    }
    if (!parser.real(bytes, start, end, double, 0)) {
      const isWord = !Number.isFinite(double[0]) && /^(nan|-?[Ii]nf)$/.test(decodeText(bytes, start, end));
      return isWord ? 'infinite' : 'double';
    }
    if (!parser.bool(bytes, start, end, bool, 0)) return 'bool';
    if (!this.#hasDateFormat && (end - start < 8 || !isDigit(bytes[start + 1]))) return 'string';
    if (bytes[start + 2] === COLON) return parser.time(bytes, start, end, pairs, 0) ? 'string' : 'time';
    if (!parser.date(bytes, start, end, pairs, 0)) return 'date';
    return parser.timestamp(bytes, start, end, pairs, 0) ? 'string' : 'timestamp';
  }
}
