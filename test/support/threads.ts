import { Worker } from 'node:worker_threads';
import { expect, vi } from 'vitest';

/** Runs `work`, and gives its result with the number of messages that went to worker threads meanwhile. */
export async function countThreadMessages(work) {
  const spy = vi.spyOn(Worker.prototype, 'postMessage');
  try {
    return { result: await work(), messages: spy.mock.calls.length };
  } finally {
    spy.mockRestore();
  }
}

/**
 * Runs `call` with options that put even the smallest work on worker threads, and checks that they got some.
 * Workers run the built package, so `npm run build` must be up to date.
 */
export async function onThreads(call) {
  const { result, messages } = await countThreadMessages(() => call({ threads: 2 }));
  expect(messages, 'messages to worker threads').toBeGreaterThan(0);
  return result;
}

/** The two ways to run a property test. Threads take a while to start, so they get a tenth of the runs. */
export const WAYS = [
  { way: 'inline', share: 1, run: (call) => call({ threads: 1 }) },
  { way: 'on threads', share: 0.1, run: onThreads },
];
