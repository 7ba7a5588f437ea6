import { CR, LF, type Notation } from '../../text/index.js';

/** How a delimited file is written. `{}` is RFC 4180. */
export interface CsvDialect extends Notation {
  /** Any text, `,` by default; or `blanks`, for any run of spaces and tabs. */
  readonly delimiter?: string;
  /** `"` by default, and empty for none. It is special only at the start of a field. */
  readonly quote?: string;
  /** Within quotes, a quote is doubled (the default), or it and a backslash follow a backslash. */
  readonly escape?: 'doubled' | 'backslash';
  /** Lines that start with this are skipped. */
  readonly comment?: string;
  /** `\n`, the default, covers `\r\n` too. */
  readonly newline?: '\n' | '\r';
  /** A blank line is a row of one null, instead of being skipped. */
  readonly keepBlankLines?: boolean;
  /** Rows with nothing but delimiters, as spreadsheets leave them, are skipped like blank lines. */
  readonly skipEmptyRows?: boolean;
  /** Spaces and tabs around a field are dropped; within quotes they stay. */
  readonly trim?: boolean;
  /** What means null, besides an empty field. In a string column, these are text when in quotes. */
  readonly nulls?: readonly string[];
  /** The writer quoted strings and nothing else, so inference takes `"12"` for a string. */
  readonly quotedIsString?: boolean;
  /** The writer quoted every field, so `""` is null in a string column too. */
  readonly quotesNull?: boolean;
  /** How many fields that must be empty follow the columns in each record. */
  readonly blankFields?: number;
  /** A record may leave off its last fields, which are then null. Where it is false, a short row's fault names the flag. */
  readonly padShortRows?: boolean;
  /** The header's line. Where it comes again, it is skipped or else makes a bad row. */
  readonly header?: { readonly line: string; readonly isSkipped: boolean };
  /** As in `CellSpelling`. */
  readonly printedLists?: boolean;
  /** The character between a list's items. Without one, a list is a JSON array. */
  readonly listSeparator?: string;
}

/** Equal to no byte. */
export const NONE = -1;

export function newlineByte({ newline }: CsvDialect): number {
  return newline === '\r' ? CR : LF;
}

export function quoteByte({ quote = '"' }: CsvDialect): number {
  return quote ? quote.charCodeAt(0) : NONE;
}
