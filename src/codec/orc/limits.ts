import { GraphArError } from '../../errors.js';

/** The rows, list items or dictionary entries of one column in one stripe. */
const MAX_STRIPE_VALUES = 2 ** 27;
/** A footer, or the stripes' statistics, once decompressed. */
export const MAX_METADATA_BYTES = 32 * 2 ** 20;
/** The format's own bound: a block's header has 23 bits for its length. */
export const MAX_BLOCK_BYTES = 2 ** 23;
export const MAX_LIST_DEPTH = 32;
/** The digits of a decimal, and its scale. Today's writers stop at 38, but Hive 0.11 had no bound. */
export const MAX_DECIMAL_DIGITS = 128;

export function checkValueCount(count: number): void {
  if (count > MAX_STRIPE_VALUES) {
    const reason = `an ORC stripe has ${count} values in one column; the limit is ${MAX_STRIPE_VALUES}`;
    throw new GraphArError('LIMIT_EXCEEDED', reason);
  }
}

export function damaged(reason: string): GraphArError {
  return new GraphArError('CORRUPT', `damaged ORC file: ${reason}`);
}
