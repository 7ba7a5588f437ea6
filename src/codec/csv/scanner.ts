import { BACKSLASH, ByteSink, CR, decodeText, encodeText, LF, SPACE, spells, TAB } from '../../text/index.js';
import { type CsvDialect, NONE, newlineByte, quoteByte } from './dialect.js';

export const UNCLOSED_QUOTE = 'a quote is never closed';
export const REPEATED_HEADER =
  'this row equals the header; pass --repeated-header skip, or keep if it is data';
export const STRAY_QUOTE = 'text follows a closing quote; a quote within a value must be escaped';

/** Walks the fields of delimited text. It alone knows the grammar; splitting and parsing both go by it. */
export class CsvScanner {
  /** The position of the next byte to read, and its line. */
  at = 0;
  line: number;

  /** The last field read is `text` from `start` to `end`, without its quotes and escapes. */
  text: Uint8Array;
  start = 0;
  end = 0;
  quoted = false;
  /** What is wrong with its quotes. */
  fault: string | undefined;
  /** It ended its record. */
  isLast = false;
  /** It ran into the end of the bytes, with no line break. */
  isCutOff = false;

  /** The delimiter's first byte, and all of them if it has more. */
  readonly delimiter: number;
  readonly longDelimiter: Uint8Array | undefined;
  /** The tab, where blanks delimit; otherwise the delimiter again. */
  readonly otherDelimiter: number;
  readonly newline: number;
  readonly splitsOnBlanks: boolean;
  /** Marks the bytes that are dropped around a field. */
  readonly padding = new Uint8Array(256);
  /** Marks the bytes with which a comment, a blank line or an empty row may start. */
  readonly #mayBeSkipped = new Uint8Array(256);
  /** Marks the bytes with which a repeated header may start. */
  readonly #mayBeHeader = new Uint8Array(256);
  readonly #headers: readonly Uint8Array[];
  readonly #skipsHeader: boolean;
  readonly #quote: number;
  readonly #escape: number;
  readonly #comment: Uint8Array | undefined;
  readonly #nulls: readonly Uint8Array[];
  readonly #keepsBlankLines: boolean;
  readonly #skipsEmptyRows: boolean;
  readonly #trims: boolean;
  readonly #unescaped = new ByteSink();

  constructor(
    readonly bytes: Uint8Array,
    dialect: CsvDialect,
    line = 1,
  ) {
    const { delimiter = ',', comment, nulls = [], header } = dialect;
    this.text = bytes;
    this.line = line;
    this.splitsOnBlanks = delimiter === 'blanks';
    const spelled = encodeText(this.splitsOnBlanks ? ' ' : delimiter);
    this.delimiter = spelled[0];
    this.longDelimiter = spelled.length > 1 ? spelled : undefined;
    this.otherDelimiter = this.splitsOnBlanks ? TAB : this.delimiter;
    this.newline = newlineByte(dialect);
    this.#quote = quoteByte(dialect);
    this.#escape = dialect.escape === 'backslash' ? BACKSLASH : NONE;
    this.#comment = comment ? encodeText(comment) : undefined;
    this.#nulls = nulls.map(encodeText);
    this.#keepsBlankLines = dialect.keepBlankLines === true;
    this.#skipsEmptyRows = dialect.skipEmptyRows === true;
    this.#trims = dialect.trim === true || this.splitsOnBlanks;
    for (const blank of this.#trims ? [SPACE, TAB] : []) {
      if (this.splitsOnBlanks || blank !== this.delimiter) this.padding[blank] = 1;
    }
    for (const byte of [SPACE, TAB, CR, LF, this.delimiter, this.#comment?.[0] ?? LF])
      this.#mayBeSkipped[byte] = 1;
    // Each of the files that were joined may have begun with a byte-order mark.
    this.#headers = header ? [header.line, `\ufeff${header.line}`].map(encodeText) : [];
    this.#skipsHeader = header?.isSkipped === true;
    for (const [first] of this.#headers) this.#mayBeHeader[first] = 1;
  }

  /** Moves past comments and blank lines; false at the end of the bytes. */
  nextRecord(): boolean {
    while (this.at < this.bytes.length) {
      const headerEnd = this.#skipsHeader ? this.headerEnd(this.at) : NONE;
      if (headerEnd !== NONE) this.#passStop(headerEnd);
      else if (this.#mayBeSkipped[this.bytes[this.at]] === 0 || !this.#skipLine()) return true;
    }
    return false;
  }

  /** The end of the line at `at` if that line is the header; otherwise NONE. */
  headerEnd(at: number): number {
    if (this.#mayBeHeader[this.bytes[at]] !== 1) return NONE;
    for (const header of this.#headers) {
      const end = at + header.length;
      if (end <= this.bytes.length && spells(this.bytes, at, end, header)) return this.#lineEnd(end);
    }
    return NONE;
  }

  nextField(): void {
    const { bytes } = this;
    const start = this.#trims ? this.#pastPadding(this.at) : this.at;
    this.fault = undefined;
    this.quoted = start < bytes.length && bytes[start] === this.#quote;
    const from = this.quoted ? this.#readQuoted(start + 1) : start;
    const stop = this.#findStop(from);

    let end = stop;
    const isBreak = stop < bytes.length && bytes[stop] === this.newline;
    if (isBreak) while (end > from && bytes[end - 1] === CR) end--;
    if (this.#trims) while (end > from && this.padding[bytes[end - 1]] === 1) end--;
    if (!this.quoted) {
      this.text = bytes;
      this.start = start;
      this.end = end;
    } else if (end > from) this.fault = STRAY_QUOTE;
    this.#passStop(this.splitsOnBlanks ? this.#lastBlank(stop) : stop);
  }

  /** Drops the spaces around the last field; they mean nothing beside a number or a date. */
  trimField(): void {
    const { text } = this;
    while (this.start < this.end && text[this.start] === SPACE) this.start++;
    while (this.start < this.end && text[this.end - 1] === SPACE) this.end--;
  }

  /** Whether the last field is empty or a null marker, be it quoted or not. */
  spellsNull(): boolean {
    if (this.start === this.end) return true;
    for (const marker of this.#nulls) if (spells(this.text, this.start, this.end, marker)) return true;
    return false;
  }

  /** The last field as text; null when it spells null without quotes. */
  cell(): string | null {
    return !this.quoted && this.spellsNull() ? null : decodeText(this.text, this.start, this.end);
  }

  #findStop(from: number): number {
    const { bytes, delimiter, otherDelimiter, newline } = this;
    let at = from;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === newline) break;
      if ((byte === delimiter || byte === otherDelimiter) && this.#delimiterLength(at) > 0) break;
    }
    return at;
  }

  /** The bytes of the delimiter whose first byte is at `at`; 0 if the rest does not follow. */
  #delimiterLength(at: number): number {
    const long = this.longDelimiter;
    if (!long) return 1;
    return spells(this.bytes, at, at + long.length, long) ? long.length : 0;
  }

  #passStop(stop: number): void {
    this.isCutOff = stop === this.bytes.length;
    this.isLast = this.isCutOff || this.bytes[stop] === this.newline;
    this.at = this.isCutOff ? stop : stop + (this.isLast ? 1 : this.#delimiterLength(stop));
    if (this.isLast && !this.isCutOff) this.line++;
  }

  /** Where a run of blanks ends: at its last one, or at the end of the line when nothing else follows. */
  #lastBlank(stop: number): number {
    const next = this.#pastPadding(stop);
    const lineEnd = this.#lineEnd(next);
    return lineEnd === NONE ? next - 1 : lineEnd;
  }

  /** Takes the content that starts at `start`, and gives the position past its closing quote. */
  #readQuoted(start: number): number {
    const { bytes, newline } = this;
    const quote = this.#quote;
    const escapeByte = this.#escape;
    const sink = this.#unescaped;
    sink.length = 0;
    let from = start;
    let at = start;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === newline) this.line++;
      if (byte !== quote && byte !== escapeByte) continue;
      const next = at + 1 < bytes.length ? bytes[at + 1] : 0;
      const escapes =
        escapeByte === NONE ? next === quote : byte === escapeByte && (next === quote || next === byte);
      if (escapes) {
        sink.range(bytes, from, at);
        from = ++at;
      } else if (byte === quote) break;
    }

    const isPlain = from === start;
    if (!isPlain) sink.range(bytes, from, at);
    this.text = isPlain ? bytes : sink.bytes;
    this.start = isPlain ? start : 0;
    this.end = isPlain ? at : sink.length;
    if (at < bytes.length) return at + 1;
    this.fault = UNCLOSED_QUOTE;
    return at;
  }

  #skipLine(): boolean {
    const { bytes } = this;
    const comment = this.#comment;
    let at = this.#pastPadding(this.at);
    let lineEnd = NONE;
    if (comment && spells(bytes, at, at + comment.length, comment)) {
      lineEnd = bytes.indexOf(this.newline, at);
      if (lineEnd < 0) lineEnd = bytes.length;
    } else if (!this.#keepsBlankLines) {
      while (this.#skipsEmptyRows && at < bytes.length) {
        const isBlank = bytes[at] === SPACE || bytes[at] === TAB;
        const length = isBlank ? 1 : bytes[at] === this.delimiter ? this.#delimiterLength(at) : 0;
        if (length === 0) break;
        at += length;
      }
      lineEnd = this.#lineEnd(at);
    }
    if (lineEnd !== NONE) this.#passStop(lineEnd);
    return lineEnd !== NONE;
  }

  /** The position of the line break, or of the end of the bytes, if one comes at `at`. */
  #lineEnd(at: number): number {
    const { bytes } = this;
    if (at === bytes.length || bytes[at] === this.newline) return at;
    return bytes[at] === CR && bytes[at + 1] === LF ? at + 1 : NONE;
  }

  #pastPadding(from: number): number {
    let at = from;
    while (at < this.bytes.length && this.padding[this.bytes[at]] === 1) at++;
    return at;
  }
}
