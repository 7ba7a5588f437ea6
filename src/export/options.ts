import { EXPORT_FORMATS, type ExportFormat, OUTPUT_FORMATS, type OutputOptions } from '../formats/index.js';
import { OBJECT, oneOf, type Rules } from '../runtime/index.js';
import type { Store } from '../store/index.js';
import { WRITE_RULES, type WriteOptions } from '../writer/index.js';

/** How a graph is exported. */
export interface ExportOptions
  extends Omit<WriteOptions, 'deltaEncoding' | 'overwrite' | 'tempDir'>,
    OutputOptions {
  /** Default: `csv`. */
  readonly format?: ExportFormat;
  /** The graph's store, if it is not `store`. */
  readonly sourceStore?: Store;
  /** The folder's store, if it is not `store`. */
  readonly destStore?: Store;
  /** Replaces an earlier export in the folder, and files of the same names. Other files stay. */
  readonly overwrite?: boolean;
  /** The most rows in one file. By default a table is cut into files of about 64 MB in memory. */
  readonly partRows?: number;
}

const { deltaEncoding, tempDir, ...SHARED_RULES } = WRITE_RULES;

/** The options that only some format takes, by name. */
export const FORMAT_OPTIONS = OUTPUT_FORMATS.flatMap(({ options = {} }) => Object.entries(options));

export const EXPORT_RULES: Rules<ExportOptions> = {
  format: oneOf(EXPORT_FORMATS),
  partRows: ['a whole number above 0', (value) => Number.isSafeInteger(value) && Number(value) > 0],
  ...(Object.fromEntries(FORMAT_OPTIONS.map(([name, { rule }]) => [name, rule])) as Rules<
    Omit<OutputOptions, keyof WriteOptions>
  >),
  sourceStore: OBJECT,
  destStore: OBJECT,
  ...SHARED_RULES,
};

/** What an export wrote. */
export interface ExportReport {
  /** The rows of each vertex type. */
  readonly vertices: Readonly<Record<string, number>>;
  /** The rows of each edge type, as `SRC:EDGE:DST`. */
  readonly edges: Readonly<Record<string, number>>;
  /** The files, relative to the folder. */
  readonly files: readonly string[];
}
