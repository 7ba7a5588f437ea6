import { BACKSLASH, COMMA, CR, LF, QUOTE, SPACE } from '../../text/index.js';
import type { CsvDialect } from './dialect.js';
import { CsvScanner } from './scanner.js';

const HASH = 0x23;

/** What a chunk looks like when read with one escape style. */
export interface EscapeEvidence {
  /** Every quote is closed where a field ends, and every record has as many fields as the first. */
  wellFormed: boolean;
  /** A field is quoted that Spark would have left bare. */
  needlessQuotes: boolean;
  /** A backslash within quotes escapes nothing, which Spark never writes. */
  looseBackslash: boolean;
  /** A backslash lies within quotes; without one, the two styles read alike. */
  quotedBackslash: boolean;
  /** The fields, by position, that are somewhere bare and not empty. */
  readonly bareFields: Set<number>;
}

/**
 * Spark quotes a field only if it holds a comma, a quote or a line break, is empty, or starts a line with `#`.
 * Within quotes it puts a backslash before each quote and backslash; in a bare field it escapes nothing.
 */
export function escapeEvidence(bytes: Uint8Array, style: CsvDialect['escape']): EscapeEvidence {
  const scanner = new CsvScanner(bytes, { escape: style });
  const evidence = {
    wellFormed: true,
    needlessQuotes: false,
    looseBackslash: false,
    quotedBackslash: false,
    bareFields: new Set<number>(),
  };
  let width: number | undefined;
  while (evidence.wellFormed && scanner.nextRecord()) {
    let field = 0;
    do {
      const from = scanner.at;
      scanner.nextField();
      if (scanner.fault) evidence.wellFormed = false;
      if (scanner.quoted) weighQuoted(scanner, from, evidence);
      else if (scanner.start < scanner.end) evidence.bareFields.add(field);
      field++;
    } while (!scanner.isLast);
    width ??= field;
    if (field !== width) evidence.wellFormed = false;
  }
  return evidence;
}

function weighQuoted(
  { bytes, at: to, text, start, end }: CsvScanner,
  from: number,
  evidence: EscapeEvidence,
): void {
  if (!needsQuotes(text, start, end)) evidence.needlessQuotes = true;
  for (let at = from; at < to; at++) {
    if (bytes[at] !== BACKSLASH) continue;
    evidence.quotedBackslash = true;
    at++;
    if (bytes[at] !== QUOTE && bytes[at] !== BACKSLASH) evidence.looseBackslash = true;
  }
}

/** Whether Spark's CSV has this text in quotes. Spark skips a line of blanks, so text of nothing else needs them too. */
export function needsQuotes(text: Uint8Array, start: number, end: number): boolean {
  let isBlank = true;
  for (let at = start; at < end; at++) {
    const byte = text[at];
    if (byte === COMMA || byte === QUOTE || byte === LF || byte === CR) return true;
    isBlank &&= byte <= SPACE;
  }
  return isBlank || text[start] === HASH;
}
