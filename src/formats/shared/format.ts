// The interface of a format. A format's own format.ts is always loaded, so it only describes: `load` brings the code.
import type { BinaryFile } from './binary/binary-source.js';
import type { InputFile } from './input-file.js';
import type { Dialect } from './source.js';
import type { Head, TextFile } from './text/text-file.js';
import type { SniffedFile } from './text/text-source.js';

/** What a format can do. It needs at least one of these. */
export interface Format {
  /** It reads files that hold one table. A table's files may mix the variants of one format. */
  readonly tables?: readonly TableFormat[];
}

export type TableFormat = TextFormat | BinaryFormat;

interface NamedFormat {
  /** What `--input-format` calls it. */
  readonly name: string;
  /** What a message calls it. */
  readonly title: string;
}

/** Text, whose types are inferred from its values. */
export interface TextFormat extends NamedFormat {
  /** Whether a file that starts so is in this format. The one format without it takes all other text. */
  matches?(start: string, extension: string): boolean;
  load(): Promise<SniffText>;
}

/** Finds how a file is written, or nothing if it has no rows. `first` is the table's first file, if this is a later one. */
export type SniffText = (
  text: TextFile,
  head: Head,
  given: Dialect,
  first?: SniffedFile,
) => Omit<SniffedFile, 'title'> | undefined;

/** Files that state their own columns and types. */
export interface BinaryFormat extends NamedFormat {
  /** Matches the first bytes of a file, taken as one character each. */
  readonly magic: RegExp;
  /** Used only where no magic matches, so that a damaged file gets the right message. */
  readonly extensions: readonly string[];
  load(): Promise<(file: InputFile) => Promise<BinaryFile>>;
}
