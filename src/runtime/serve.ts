import { Channel, type Message, pack } from './channel.js';
import { limitGarbage } from './garbage.js';
import { freeingAfter, isLarge } from './ownership.js';
import { mapLeaves, type TypedArray } from './plain-data.js';
import { findTasksIn, runTask, type TaskModules } from './task.js';
import type { Callback, TaskRequest } from './workers.js';

/** A worker thread's connection to the thread that started it. */
interface ParentPort {
  postMessage(message: Message, transfer: ArrayBuffer[]): void;
  on(event: 'message', listener: (message: Message) => void): void;
}

/** Runs the tasks that arrive at a worker thread. */
export function serveTasks(port: ParentPort, modules: TaskModules): void {
  findTasksIn(modules);
  // A function of the caller's arrives as a boxed number, which plain data never holds.
  const restoreFunction = (leaf: unknown) =>
    leaf instanceof Number
      ? (...args: unknown[]) => channel.call(pack({ index: Number(leaf), args } satisfies Callback))
      : leaf;
  const channel: Channel = new Channel(
    (message, transfer) => port.postMessage(message, transfer),
    async (request) => {
      const { task, input, garbageBytes } = request as TaskRequest;
      await limitGarbage(garbageBytes);
      const run = async () => pack(await runTask(task, mapLeaves(input, restoreFunction)), fillsItsBuffer);
      return freeingAfter(input, run);
    },
  );
  port.on('message', (message) => channel.receive(message));
}

/**
 * Whether an array of a result moves to the caller. A task keeps none of its result, so a large one may. A small one
 * may be a constant, and moving one that uses little of its buffer would keep the unused rest in memory.
 */
function fillsItsBuffer(view: TypedArray): boolean {
  return isLarge(view) && view.byteLength >= 0.75 * view.buffer.byteLength;
}
