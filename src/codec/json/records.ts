import { locate } from '../../errors.js';
import {
  COMMA,
  countByte,
  JsonCursor,
  LF,
  OPEN_BRACE,
  syntaxFault,
  type TextBlock,
} from '../../text/index.js';

/** A block of JSON Lines, or a stretch of a top-level array without its brackets. */
export interface JsonBlock extends TextBlock {
  readonly isArray?: boolean;
}

/** Walks the records of a block; blank lines are skipped. */
export class JsonRecords {
  readonly cursor = new JsonCursor();
  /** The current record's line, and its place in the block. */
  line: number;
  start = 0;
  end = 0;

  readonly #bytes: Uint8Array;
  readonly #isArray: boolean;
  #next = 0;

  constructor({ bytes, line, isArray = false }: JsonBlock) {
    this.#bytes = bytes;
    this.#isArray = isArray;
    this.line = line;
  }

  /** Puts the cursor on the next record; false at the end. Bad syntax in an array throws. */
  next(): boolean {
    const { cursor } = this;
    const bytes = this.#bytes;
    if (cursor.reset(bytes, this.#next, bytes.length).peek() === -1) return false;
    // The previous record can hold line breaks only if it was an item of an array.
    this.line += countByte(bytes, this.#isArray ? this.start : this.end, cursor.at, LF);
    this.start = cursor.at;
    if (this.#isArray) this.#findItemEnd();
    else this.#findLineEnd();
    this.rewind();
    return true;
  }

  rewind(): void {
    this.cursor.reset(this.#bytes, this.start, this.end);
  }

  /**
   * Calls `visit` after each key of the record, to read the value. Gives what is wrong with the record's
   * syntax, if anything.
   */
  members(visit: () => void): string | undefined {
    const { cursor } = this;
    try {
      if (cursor.peek() !== OPEN_BRACE) return 'not a JSON object';
      for (let isFirst = true; cursor.nextKey(isFirst); isFirst = false) visit();
      cursor.expectEnd();
    } catch (error) {
      return syntaxFault(error);
    }
  }

  #findLineEnd(): void {
    const lineEnd = this.#bytes.indexOf(LF, this.start);
    this.end = lineEnd < 0 ? this.#bytes.length : lineEnd;
    this.#next = this.end;
  }

  #findItemEnd(): void {
    const { cursor } = this;
    try {
      cursor.value();
      this.end = cursor.at;
      if (cursor.peek() === COMMA) cursor.at++;
      else cursor.expectEnd();
      this.#next = cursor.at;
    } catch (error) {
      throw locate(error, { line: this.line + countByte(this.#bytes, this.start, cursor.at, LF) });
    }
  }
}
