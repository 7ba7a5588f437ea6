// A table in files of any format, as the import sees it.
import type { DataType, TableSource } from '../../column/index.js';
import { type ErrorPlace, GraphArError } from '../../errors.js';

/** How text files are written. What is left out is found from their content. */
export interface TextDialect {
  /** One or more characters; or `tab`, or `blanks` for any run of spaces and tabs. */
  readonly delimiter?: string;
  /** The character around a field that holds a delimiter, or empty for none. */
  readonly quote?: string;
  /** How a quote is written within quotes. */
  readonly escape?: 'doubled' | 'backslash';
  /** Whether the first row names the columns. */
  readonly header?: boolean;
  /** What to do with a later row that equals the header, as `cat` leaves them. By default, it is skipped only where it cannot be data. */
  readonly repeatedHeader?: 'skip' | 'keep';
  /** Whether a row may leave off its last cells, which are then null. */
  readonly padShortRows?: boolean;
  /** The member of one JSON object whose array holds the rows, such as `nodes` or `result.items`. */
  readonly jsonRows?: string;
  /** The lines to pass over at the top of each file. */
  readonly skipLines?: number;
  /** What a comment line starts with, or empty for none. */
  readonly comment?: string;
  /** A name that `TextDecoder` knows, such as `windows-1252` or `shift_jis`. */
  readonly encoding?: string;
  /** What means null in every column of delimited text, besides an empty field. */
  readonly nullValues?: readonly string[];
  /** Whether `1,5` is one and a half. */
  readonly decimalComma?: boolean;
  /** The character between groups of three digits, as in `1,234.5`; a space covers no-break spaces too. */
  readonly thousands?: string;
  /** Whether spaces and tabs around text without quotes are dropped. */
  readonly trim?: boolean;
  /** How dates are spelled, such as `DD/MM/YYYY`. */
  readonly dateFormat?: string;
  /** The character between a list's items. Without one, a list is a JSON array. */
  readonly listSeparator?: string;
}

/** One table, in one file or in several. It holds nothing open, so there is nothing to close. */
export interface Source {
  /** In the order that they are read. */
  readonly files: readonly SourceFile[];
  /** The name that `inputFormat` takes, such as `csv`. */
  readonly format: string;
  /** The options that were given or found for the first file; passing them again reads it the same way. */
  readonly dialect: TextDialect & { readonly inputFormat?: string };
  /** The format and dialect in words, such as `CSV, ";" between fields, decimal commas, gzipped`. */
  readonly description: string;
  /**
   * The columns in file order, trimmed. Names may repeat. Where `dialect.header` is false they are `f0`,
   * `f1` and so on. JSON keys that appear late are added by `inferTypes({ whole: true })`: read this anew.
   */
  readonly header: readonly string[];
  readonly matrix?: MatrixShape;
  readonly uncertainHeader?: UncertainHeader;
  /**
   * A type for each column of `header`: a binary file's own, or the narrowest that changes no value of a
   * text file, with int64 for whole numbers. It looks at the first rows, or with `whole` at all of them.
   */
  inferTypes(options?: { whole?: boolean }): Promise<InferredType[]>;
  /** Reads those of the columns whose types a binary file does not settle, and fails as `read` would. A dry run calls it. */
  rehearse?(columns: readonly SourceColumn[]): Promise<void>;
  /** The rows, with just these columns. It may be called any number of times, each for one pass. */
  read(columns: readonly SourceColumn[]): TableSource;
}

/** The first row was taken for the header, though nothing in the file rules out that it is data. */
export interface UncertainHeader {
  /** It names the row and the flags that decide. */
  readonly error: GraphArError;
  /** Its cells look like those below them, so it is no more likely a header than data. */
  readonly isLikeData: boolean;
}

/** What the first line of a Matrix Market or KONECT file says of the matrix whose entries follow. */
export interface MatrixShape {
  /** An entry stands for its mirror image too. */
  readonly isSymmetric: boolean;
  /** Rows and columns number different things. */
  readonly isRectangular: boolean;
}

export interface SourceFile {
  /** Absolute. For a message, pass it through `displayLocation`. */
  readonly location: string;
  readonly size: number;
  readonly version?: string;
  readonly isGzipped: boolean;
  /** It came out of a container, a pipe or a compression, so its location does not lead to its bytes. */
  readonly isUnpacked?: boolean;
}

export interface InferredType {
  /** For a binary column that no GraphAr type holds, `string`; reading it fails, naming its own type. */
  readonly type: DataType;
  /** What a binary file says that its stored values stand for, such as `duration[ms]`. */
  readonly meaning?: string;
  /** No value was seen, so `type` is `string` for want of a better one. */
  readonly isEmpty?: boolean;
  /** A whole number was seen that is too large for a double to hold. */
  readonly exceedsDouble?: boolean;
}

export interface SourceColumn {
  /** Its position in `header`. A position may be asked for under several names. */
  readonly at: number;
  /** Its name in the pieces, unique among those asked for. */
  readonly name: string;
  /** Text is parsed as this. A binary file gives its own types, which the write path casts. */
  readonly type: DataType;
  /** The type came from `inferTypes`: a cell that does not fit is no bad row, but fails as a wrong guess. */
  readonly inferred?: boolean;
  /** The user chose the type, so there is no warning that a column read as text may be something else. */
  readonly stated?: boolean;
  /** Overrides the option of the same name. */
  readonly listSeparator?: string;
}

/** Whether a read failed on something that the first rows did not show. The cure is to infer from all rows. */
export function isWrongGuess(error: unknown): boolean {
  return error instanceof GraphArError && error.wrongGuess === true;
}

export function wrongGuess(cause: string, place: ErrorPlace): GraphArError {
  const reason = `the first rows of the file did not foretell this: ${cause}`;
  return new GraphArError('SCHEMA_MISMATCH', reason, { ...place, wrongGuess: true });
}
