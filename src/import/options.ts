import { SOURCE_RULES, type SourceOptions } from '../formats/index.js';
import { LAYOUT_RULES, type LayoutOptions } from '../info/index.js';
import { type CallOptions, OBJECT, type Rules, warn } from '../runtime/index.js';
import type { Store } from '../store/index.js';
import { ROW_RULES, type RowOptions, WRITE_RULES, type WriteOptions } from '../writer/index.js';

/** How input files are written, and where they are. */
export interface InputOptions extends SourceOptions {
  /** The store of the input files, if it is not `store`. */
  readonly sourceStore?: Store;
}

/** Where an import that runs on this machine writes. */
export interface DestOptions {
  /** The graph's store. Unlike `store`, it does not serve the input files. */
  readonly destStore?: Store;
}

/** What an import takes. */
export interface ImportOptions extends InputOptions, LayoutOptions, WriteOptions, RowOptions {}

export const INPUT_RULES: Rules<InputOptions> = { ...SOURCE_RULES, sourceStore: OBJECT };

export const IMPORT_RULES: Rules<ImportOptions> = {
  ...INPUT_RULES,
  ...LAYOUT_RULES,
  ...WRITE_RULES,
  ...ROW_RULES,
};

/** An import may start again with better types, and must not then repeat its warnings. */
export function warningOnce<Options extends CallOptions>(options: Options): Options {
  const given = new Set<string>();
  const onWarning = (message: string) => {
    if (!given.has(message)) warn(options, message);
    given.add(message);
  };
  return { ...options, onWarning };
}
