import { FLAG, OBJECT, oneOf, type Rules, TEXT, TEXTS } from '../runtime/index.js';
import type { Store } from '../store/index.js';
import { WRITE_RULES, type WriteOptions } from '../writer/index.js';
import { EXPORT_FORMATS, type ExportFormat } from './formats.js';

/** How a graph is exported. */
export interface ExportOptions extends Omit<WriteOptions, 'deltaEncoding' | 'overwrite' | 'tempDir'> {
  /** Default: `csv`. */
  readonly format?: ExportFormat;
  /** The graph's store, if it is not `store`. */
  readonly sourceStore?: Store;
  /** The folder's store, if it is not `store`. */
  readonly destStore?: Store;
  /** Replaces an earlier export in the folder, and files of the same names. Other files stay. */
  readonly overwrite?: boolean;
  /** The most rows in one file. By default a table is cut into parts of about 64 MB in memory. */
  readonly partRows?: number;
  /** For `csv`: puts `'` before text that a spreadsheet would run as a formula. It changes those values. */
  readonly escapeFormulas?: boolean;
  /** For `angel`: the properties whose numbers, end to end, are a node's features. Default: `features`. */
  readonly featureProperties?: readonly string[];
  /** For `angel`: the property that is a node's label. Default: `label`. */
  readonly labelProperty?: string;
}

const { deltaEncoding, tempDir, ...SHARED_RULES } = WRITE_RULES;

export const EXPORT_RULES: Rules<ExportOptions> = {
  format: oneOf(EXPORT_FORMATS),
  partRows: ['a whole number above 0', (value) => Number.isSafeInteger(value) && Number(value) > 0],
  escapeFormulas: FLAG,
  featureProperties: TEXTS,
  labelProperty: TEXT,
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
