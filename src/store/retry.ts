import { throwIfAborted } from '../errors.js';
import { unlessAborted } from '../runtime/index.js';

const FIRST_DELAY = 200;
const LONGEST_DELAY = 10_000;
const LONGEST_REQUESTED_DELAY = 60_000;

/** A failure that may pass. `delay` is the wait that the server asked for, in milliseconds. */
export class Transient extends Error {
  readonly delay: number;

  constructor(message: string, { delay = 0, cause }: { delay?: number; cause?: unknown } = {}) {
    super(message, { cause });
    this.delay = delay;
  }
}

/** Repeats an operation that fails with `Transient`, waiting about twice as long each time. */
export async function withRetries<Result>(
  retries: number,
  signal: AbortSignal | undefined,
  operation: () => Promise<Result>,
): Promise<Result> {
  for (let failures = 0; ; failures++) {
    throwIfAborted(signal);
    try {
      return await operation();
    } catch (error) {
      if (!(error instanceof Transient) || retries === 0) throw error;
      const { message, delay, cause } = error;
      if (failures === retries) throw new Error(`${message} (tried ${retries + 1} times)`, { cause });
      if (delay > LONGEST_REQUESTED_DELAY)
        throw new Error(`${message}, and asks to wait ${Math.ceil(delay / 1000)} seconds`, { cause });
      const backOff = Math.min(FIRST_DELAY * 2 ** failures, LONGEST_DELAY) * (0.5 + Math.random() / 2);
      await sleep(Math.max(delay, backOff), signal);
    }
  }
}

/** Ends when `event` settles or `signal` aborts, whichever comes first. It never fails. */
export async function waitFor(event: Promise<unknown>, signal: AbortSignal | undefined): Promise<void> {
  await unlessAborted(event, ownSignal(signal)).catch(() => {});
}

/** A follower of `signal` to listen to: Node warns when more than ten listen to the same one. */
export function ownSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  return signal && AbortSignal.any([signal]);
}

export async function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const elapsed = new Promise((resolve) => {
    timer = setTimeout(resolve, milliseconds);
  });
  await waitFor(elapsed, signal);
  clearTimeout(timer);
}
