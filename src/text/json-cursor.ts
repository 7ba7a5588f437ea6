import { GraphArError } from '../errors.js';
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DOT,
  isDigit,
  isWhitespace,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  PLUS,
  QUOTE,
  SPACE,
  ZERO,
} from './ascii.js';
import { MAX_NESTING } from './limits.js';
import { ByteSink } from './sink.js';
import { decodeText, encodeText, spells } from './utf8.js';

export type JsonKind = 'null' | 'bool' | 'number' | 'string' | 'array' | 'object';

// NaN and the infinities are not JSON, but Arrow, Python and Spark all read them.
const WORDS = Object.entries<JsonKind>({
  null: 'null',
  true: 'bool',
  false: 'bool',
  NaN: 'number',
  Infinity: 'number',
  '-Infinity': 'number',
}).map(([word, kind]) => ({ word: encodeText(word), kind }));

const ESCAPES = new Map([...'"\\/bfnrt'].map((letter, i) => [letter.charCodeAt(0), '"\\/\b\f\n\r\t'[i]]));
const LOWER_E = 0x65;
const LOWER_U = 0x75;

/** Walks JSON in place, so that numbers keep their digits. Bad syntax throws INVALID_VALUE. */
export class JsonCursor {
  /** The last value or key read is `text` from `start` to `end`: a string's content, or else its JSON. */
  text: Uint8Array = new Uint8Array(0);
  start = 0;
  end = 0;
  /** The position of the next byte to read. */
  at = 0;

  #bytes = this.text;
  #limit = 0;
  readonly #unescaped = new ByteSink();

  reset(bytes: Uint8Array, start: number, end: number): this {
    this.#bytes = bytes;
    this.at = start;
    this.#limit = end;
    return this;
  }

  /** The next byte that is not whitespace, or -1 at the end. */
  peek(): number {
    for (; this.at < this.#limit; this.at++) {
      const byte = this.#bytes[this.at];
      if (!isWhitespace(byte)) return byte;
    }
    return -1;
  }

  /** Reads one whole value. */
  value(depth = 0): JsonKind {
    const first = this.peek();
    if (first === QUOTE) {
      this.#string();
      return 'string';
    }
    const start = this.at;
    const kind = first === OPEN_BRACKET || first === OPEN_BRACE ? this.#nested(first, depth) : this.#atom();
    this.text = this.#bytes;
    this.start = start;
    this.end = this.at;
    return kind;
  }

  /** Moves to an array's next item; false past its end. The first call takes the opening bracket. */
  nextItem(isFirst: boolean): boolean {
    return this.#next(isFirst, OPEN_BRACKET, CLOSE_BRACKET, 'an array');
  }

  /** Reads an object's next key and moves to its value; false past its end. */
  nextKey(isFirst: boolean): boolean {
    if (!this.#next(isFirst, OPEN_BRACE, CLOSE_BRACE, 'an object')) return false;
    if (this.peek() !== QUOTE) throw this.#expected('a key in double quotes');
    this.#string();
    if (!this.#take(COLON)) throw this.#expected('a colon');
    return true;
  }

  expectEnd(): void {
    if (this.peek() !== -1) throw this.#expected('nothing more');
  }

  #next(isFirst: boolean, open: number, close: number, what: string): boolean {
    if (isFirst && !this.#take(open)) throw this.#expected(what);
    if (this.#take(close)) return false;
    if (isFirst || this.#take(COMMA)) return true;
    throw this.#expected(`a comma or ${String.fromCharCode(close)}`);
  }

  #nested(open: number, depth: number): JsonKind {
    if (depth >= MAX_NESTING) {
      throw new GraphArError('LIMIT_EXCEEDED', `JSON is nested more than ${MAX_NESTING} levels deep`);
    }
    const isArray = open === OPEN_BRACKET;
    for (let isFirst = true; isArray ? this.nextItem(isFirst) : this.nextKey(isFirst); isFirst = false) {
      this.value(depth + 1);
    }
    return isArray ? 'array' : 'object';
  }

  #atom(): JsonKind {
    const start = this.at;
    this.#skip(MINUS);
    if (this.#skip(ZERO) || this.#digits()) {
      if (this.#skip(DOT) && !this.#digits()) throw this.#expected('a digit');
      if (this.#skip(LOWER_E) || this.#skip(LOWER_E - 0x20)) {
        if (!this.#skip(PLUS)) this.#skip(MINUS);
        if (!this.#digits()) throw this.#expected('a digit');
      }
      return 'number';
    }
    for (const { word, kind } of WORDS) {
      this.at = start + word.length;
      if (this.at <= this.#limit && spells(this.#bytes, start, this.at, word)) return kind;
    }
    this.at = start;
    throw this.#expected('a value');
  }

  #string(): void {
    const start = ++this.at;
    this.#plainRun();
    this.text = this.#bytes;
    this.start = start;
    this.end = this.at;
    if (this.#skip(QUOTE)) return;

    const sink = this.#unescaped;
    sink.length = 0;
    sink.range(this.#bytes, start, this.at);
    while (this.#skip(BACKSLASH)) {
      sink.text(this.#escape());
      const from = this.at;
      this.#plainRun();
      sink.range(this.#bytes, from, this.at);
    }
    if (!this.#skip(QUOTE)) throw this.#expected('a closing quote');
    this.text = sink.bytes;
    this.start = 0;
    this.end = sink.length;
  }

  #plainRun(): void {
    const bytes = this.#bytes;
    const limit = this.#limit;
    let at = this.at;
    for (; at < limit; at++) {
      const byte = bytes[at];
      if (byte === QUOTE || byte === BACKSLASH || byte < SPACE) break;
    }
    this.at = at;
  }

  #escape(): string {
    const simple = this.at < this.#limit && ESCAPES.get(this.#bytes[this.at]);
    if (simple) {
      this.at++;
      return simple;
    }
    const unit = this.#codeUnit();
    const text = unit.isWellFormed() || !this.#skip(BACKSLASH) ? unit : unit + this.#codeUnit();
    if (text.isWellFormed()) return text;
    const reason = 'a JSON string has half of a surrogate pair, which is no character';
    throw new GraphArError('INVALID_VALUE', reason);
  }

  #codeUnit(): string {
    const hex = this.#skip(LOWER_U)
      ? decodeText(this.#bytes, this.at, Math.min(this.at + 4, this.#limit))
      : '';
    if (!/^[\da-f]{4}$/i.test(hex)) throw this.#expected('an escape like \\n or \\u00e9');
    this.at += 4;
    return String.fromCharCode(Number.parseInt(hex, 16));
  }

  #digits(): boolean {
    const bytes = this.#bytes;
    const limit = this.#limit;
    const start = this.at;
    let at = start;
    while (at < limit && isDigit(bytes[at])) at++;
    this.at = at;
    return at > start;
  }

  #take(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  /** As `#take`, where whitespace is not allowed. */
  #skip(byte: number): boolean {
    if (this.at >= this.#limit || this.#bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  #expected(what: string): GraphArError {
    const rest = decodeText(this.#bytes, this.at, Math.min(this.at + 16, this.#limit));
    const found = rest ? `found ${JSON.stringify(rest)}` : 'the text ends';
    return new GraphArError('INVALID_VALUE', `expected ${what} in JSON, but ${found}`);
  }
}

/** The reason of a cursor's syntax error. Any other error, such as a limit passed, is thrown on. */
export function syntaxFault(error: unknown): string {
  if (error instanceof GraphArError && error.code === 'INVALID_VALUE') return error.reason;
  throw error;
}
