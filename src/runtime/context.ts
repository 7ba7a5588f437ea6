import { type ErrorPlace, GraphArError, throwIfAborted } from '../errors.js';
import { limitGarbage } from './garbage.js';
import { platform } from './platform.js';
import {
  type CallOptions,
  formatBytes,
  memoryBudget,
  type Progress,
  type ResourceOptions,
  threadCount,
  warn,
} from './resources.js';
import { Spill } from './spill.js';
import { Workers } from './workers.js';

/** What cannot spill may take this much even under a smaller budget. */
const LEAST_RESIDENT_BYTES = 64 * 2 ** 20;

const KEY_SHARE = 0.3;
/** The share of the budget for dead buffers, on all threads together. */
const GARBAGE_SHARE = 0.15;
const LEAST_GARBAGE_BYTES = 8 * 2 ** 20;
const GARBAGE_CHECK_MS = 10;

/** What the steps of one public call share. `withContext` makes it where the call enters the library. */
export class Context {
  readonly signal?: AbortSignal;
  /** The memory budget, in bytes. */
  readonly budget: number;
  /** The most bytes for what must stay in memory. Without a stated budget, all of the machine's. */
  readonly residentLimit: number;
  /** The most bytes for the keys of a write, past which they spill. */
  readonly keyLimit: number;
  /** The bytes of dead buffers that each thread may keep. */
  readonly garbageBytes: number;
  readonly workers: Workers;
  readonly spill: Spill;

  constructor(private readonly options: CallOptions & ResourceOptions) {
    this.signal = options.signal;
    this.budget = memoryBudget(options);
    this.residentLimit =
      options.memory === undefined ? platform.memory() : Math.max(this.budget, LEAST_RESIDENT_BYTES);
    this.keyLimit = (options.memory === undefined ? platform.memory() : this.budget) * KEY_SHARE;
    const threads = threadCount(options);
    this.garbageBytes = Math.max(
      (this.budget * GARBAGE_SHARE) / (threads === 1 ? 1 : threads + 1),
      LEAST_GARBAGE_BYTES,
    );
    const isStated = options.threads !== undefined;
    this.workers = new Workers(threads, isStated, (message) => this.warn(message), this.garbageBytes);
    this.spill = new Spill(options.tempDir);
  }

  /** Tells the caller how far the work is, and ends the work if the caller has aborted it. */
  report(progress: Progress): void {
    throwIfAborted(this.signal);
    this.options.onProgress?.(progress);
  }

  /** Refuses what must stay in memory and does not fit. `whoNeeds` begins the message, as in `the walk needs`. */
  checkResident(bytes: number, whoNeeds: string, place: ErrorPlace = {}): void {
    if (bytes <= this.residentLimit) return;
    const reason = `${whoNeeds} a memory budget of at least ${formatBytes(bytes)}`;
    throw new GraphArError('LIMIT_EXCEEDED', reason, place);
  }

  warn(message: string): void {
    warn(this.options, message);
  }
}

/** Runs one call, and frees its threads and temporary space however it ends. */
export async function withContext<Result>(
  options: CallOptions & ResourceOptions,
  run: (context: Context) => Promise<Result>,
): Promise<Result> {
  const context = new Context(options);
  const { signal, workers, spill } = context;
  const stop = () => void workers.close();
  throwIfAborted(signal);
  signal?.addEventListener('abort', stop);
  const watch = setInterval(() => limitGarbage(context.garbageBytes), GARBAGE_CHECK_MS);
  try {
    return await run(context);
  } catch (error) {
    throwIfAborted(signal);
    throw error;
  } finally {
    clearInterval(watch);
    signal?.removeEventListener('abort', stop);
    await workers.close();
    await spill.close();
  }
}
