import { GraphArError, quote } from '../errors.js';
import {
  ANYTHING,
  CALLBACK,
  type CallOptions,
  FLAG,
  memoryBudget,
  OBJECT,
  POSITIVE,
  type ResourceOptions,
  type Rules,
  SIGNAL,
} from '../runtime/index.js';
import type { Store } from '../store/index.js';

const CACHE_BYTES = 256 * 2 ** 20;
const CACHE_SHARE = 0.1;

/** How an archive is opened. */
export interface ReadOptions
  extends Pick<CallOptions, 'signal' | 'onWarning'>,
    Pick<ResourceOptions, 'threads'> {
  /** Where the location is, if not in the store that its form implies. */
  readonly store?: Store;
  /** The version to read, which the archive must have kept. Default: the newest. */
  readonly at?: number;
  /** Verifies what is read against the checksums recorded when it was written. Default: true. */
  readonly verifyChecksums?: boolean;
  /** What look-ups may keep in memory, in bytes or as text such as `'1GB'`. Default: 256 MB. */
  readonly cacheSize?: number | string;
}

export const READ_RULES: Rules<ReadOptions> = {
  signal: SIGNAL,
  onWarning: CALLBACK,
  threads: ANYTHING,
  store: OBJECT,
  at: POSITIVE,
  verifyChecksums: FLAG,
  cacheSize: ANYTHING,
};

/** In a call that has a memory budget, the cache gets a share of it. */
export function cacheBytesOf({ cacheSize: size, memory }: ReadOptions & ResourceOptions): number {
  if (size === undefined)
    return memory === undefined ? CACHE_BYTES : Math.min(CACHE_BYTES, CACHE_SHARE * memoryBudget({ memory }));
  try {
    return typeof size === 'number' && size >= 0 ? size : memoryBudget({ memory: size });
  } catch {
    const reason = `cacheSize must be a size such as 512MB, not ${quote(String(size))}`;
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }
}
