// The options that several graph-learning formats take.
import { TEXT, TEXTS } from '../../../runtime/index.js';
import type { OutputOption } from '../format.js';

export interface FeatureOutputOptions {
  /**
   * For `npy` and `angel`: the properties whose numbers, end to end, are the features. By default `npy` takes all
   * that it can, and `angel` takes `features`.
   */
  readonly featureProperties?: readonly string[];
  /** For `npy` and `angel`: the property that is a node's label. Default: `label`. */
  readonly labelProperty?: string;
}

export const FEATURE_OPTIONS: Record<keyof FeatureOutputOptions, OutputOption> = {
  featureProperties: {
    rule: TEXTS,
    flag: '--feature-properties <names...>',
    help: 'for npy and angel, the properties that make the features',
  },
  labelProperty: {
    rule: TEXT,
    flag: '--label-property <name>',
    help: "for npy and angel, a node's label (default: label)",
  },
};
