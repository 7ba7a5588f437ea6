import { throwIfAborted } from '../errors.js';
import { platform } from './platform.js';
import {
  type CallOptions,
  memoryBudget,
  type Progress,
  type ResourceOptions,
  threadCount,
  warn,
} from './resources.js';
import { Spill } from './spill.js';
import { Workers } from './workers.js';

/** A key index cannot spill, so it may take this much even under a smaller budget. */
const LEAST_RESIDENT_BYTES = 64 * 2 ** 20;

/** What the steps of one public call share. `withContext` makes it where the call enters the library. */
export class Context {
  readonly signal?: AbortSignal;
  /** The memory budget, in bytes. */
  readonly budget: number;
  /** The most bytes for what must stay in memory, such as keys. Without a stated budget, all of the machine's. */
  readonly residentLimit: number;
  readonly workers: Workers;
  readonly spill: Spill;

  constructor(private readonly options: CallOptions & ResourceOptions) {
    this.signal = options.signal;
    this.budget = memoryBudget(options);
    this.residentLimit =
      options.memory === undefined ? platform.memory() : Math.max(this.budget, LEAST_RESIDENT_BYTES);
    this.workers = new Workers(threadCount(options), options.threads !== undefined, (message) =>
      this.warn(message),
    );
    this.spill = new Spill(options.tempDir);
  }

  /** Tells the caller how far the work is, and ends the work if the caller has aborted it. */
  report(progress: Progress): void {
    throwIfAborted(this.signal);
    this.options.onProgress?.(progress);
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
  try {
    return await run(context);
  } catch (error) {
    throwIfAborted(signal);
    throw error;
  } finally {
    signal?.removeEventListener('abort', stop);
    await workers.close();
    await spill.close();
  }
}
