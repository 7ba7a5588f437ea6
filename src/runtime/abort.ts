import { throwIfAborted } from '../errors.js';

/** Waits for something that takes no signal, and fails as soon as the signal is aborted. The work is not stopped. */
export async function unlessAborted<Result>(
  work: Result,
  signal: AbortSignal | undefined,
): Promise<Awaited<Result>> {
  let stop = () => {};
  const aborted = new Promise<void>((resolve) => {
    stop = resolve;
  });
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  try {
    const result = await Promise.race([work, aborted]);
    throwIfAborted(signal);
    return result as Awaited<Result>;
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}
