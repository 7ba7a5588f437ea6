// Answers the requests that reach a worker thread.
import { parentPort } from 'node:worker_threads';
import { Channel, pack } from './channel.js';
import { mapLeaves, type TypedArray } from './plain-data.js';
import { runTask } from './task.js';
import type { Callback, TaskRequest } from './workers.js';

const channel: Channel = new Channel(
  (message, transfer) => parentPort?.postMessage(message, transfer),
  async (request) => {
    const { task, input } = request as TaskRequest;
    return pack(await runTask(task, mapLeaves(input, restoreFunction)), fillsItsBuffer);
  },
);

parentPort?.on('message', (message) => channel.receive(message));

/** A function of the caller's arrives as a boxed number, which plain data never holds. */
function restoreFunction(leaf: unknown): unknown {
  if (!(leaf instanceof Number)) return leaf;
  return (...args: unknown[]) => channel.call(pack({ index: Number(leaf), args } satisfies Callback));
}

/** A large array of a result is the task's own. Small ones may be constants, and slack is not worth keeping. */
function fillsItsBuffer(view: TypedArray): boolean {
  return view.byteLength >= 16_384 && view.byteLength >= 0.75 * view.buffer.byteLength;
}
