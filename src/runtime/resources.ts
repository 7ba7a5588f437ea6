import { GraphArError, quote } from '../errors.js';
import { ANYTHING, CALLBACK, type Rule, type Rules, TEXT } from './options.js';
import { platform } from './platform.js';

/** How much of the machine a long call may use. The result does not depend on it. */
export interface ResourceOptions {
  /** The memory budget, in bytes or as text such as `'512MB'`. By default a quarter of the machine's, up to 4 GB. */
  readonly memory?: number | string;
  /**
   * Worker threads; 1 runs everything on the calling thread. By default the cores that the budget allows,
   * once there is enough work for them.
   */
  readonly threads?: number;
  /** Where data past the budget goes. By default the system's temporary folder. */
  readonly tempDir?: string;
}

/** A long call's state, as `onProgress` hears it. */
export interface Progress {
  /** What is being done, such as `read`, `write` or `publish`. */
  readonly stage: string;
  /** What it is being done to: a vertex type, or an edge type as `SRC:EDGE:DST`. */
  readonly subject?: string;
  /** Rows handled so far in this stage. */
  readonly rows: number;
  /** How far the stage is, from 0 to 1, when that is known. */
  readonly fraction?: number;
}

/** What every long call takes. */
export interface CallOptions {
  /** Ends the call with the code `ABORTED`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Hears of what is allowed but worth knowing. By default `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

export const SIGNAL: Rule = [
  'an AbortSignal',
  (value) => typeof (value as AbortSignal)?.aborted === 'boolean',
];
export const CALL_RULES: Rules<CallOptions> = { signal: SIGNAL, onProgress: CALLBACK, onWarning: CALLBACK };
export const RESOURCE_RULES: Rules<ResourceOptions> = { memory: ANYTHING, threads: ANYTHING, tempDir: TEXT };

const UNITS = ['', 'K', 'M', 'G', 'T'];
const MEMORY_PER_THREAD = 192 * 2 ** 20;
const MAX_THREADS = 256;

export function memoryBudget({ memory }: ResourceOptions): number {
  if (memory === undefined) return Math.min(platform.memory() / 4, 4 * 2 ** 30);
  const match = /^(\d+(?:\.\d+)?) ?(?:([KMGT])I?)?B?$/.exec(String(memory).trim().toUpperCase());
  const bytes = match ? Number(match[1]) * 1024 ** UNITS.indexOf(match[2] ?? '') : 0;
  if (bytes >= 1024) return Math.floor(bytes);
  throw new GraphArError(
    'INVALID_ARGUMENT',
    `memory must be a size such as 512MB, not ${quote(String(memory))}`,
  );
}

export function threadCount(options: ResourceOptions): number {
  const { threads } = options;
  if (threads === undefined) {
    return Math.max(1, Math.min(platform.cores(), Math.floor(memoryBudget(options) / MEMORY_PER_THREAD)));
  }
  if (Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS) return threads;
  throw new GraphArError(
    'INVALID_ARGUMENT',
    `threads must be a whole number from 1 to ${MAX_THREADS}, not ${threads}`,
  );
}

/** A size as the `memory` option takes it: `1.5GB`. */
export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), UNITS.length - 1);
  return `${Math.ceil((bytes / 1024 ** power) * 10) / 10}${UNITS[power]}B`;
}

export function warn({ onWarning = console.warn }: CallOptions, message: string): void {
  onWarning(message);
}
