import { Worker } from 'node:worker_threads';
import { vi } from 'vitest';

/** Runs `work`, and gives its result with the number of messages that went to worker threads meanwhile. */
export async function countThreadMessages(work) {
  const spy = vi.spyOn(Worker.prototype, 'postMessage');
  try {
    return { result: await work(), messages: spy.mock.calls.length };
  } finally {
    spy.mockRestore();
  }
}
