import type { DestOptions, InputOptions } from '../../import/index.js';
import { LAYOUT_RULES, type LayoutOptions } from '../../info/index.js';
import { OBJECT, type Rules, TEXT } from '../../runtime/index.js';
import { ROW_RULES, type RowOptions, WRITE_RULES, type WriteOptions } from '../../writer/index.js';

/** What the import of a graph-learning format takes. Here `onMissingEndpoint` is `create` by default. */
export interface LearningImportOptions
  extends Pick<InputOptions, 'encoding' | 'sourceStore'>,
    DestOptions,
    LayoutOptions,
    WriteOptions,
    RowOptions {}

export const LEARNING_RULES: Rules<LearningImportOptions> = {
  encoding: TEXT,
  sourceStore: OBJECT,
  destStore: OBJECT,
  ...LAYOUT_RULES,
  ...WRITE_RULES,
  ...ROW_RULES,
};
