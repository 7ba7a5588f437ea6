import { Channel, type Message, pack } from './channel.js';
import { limitGarbage } from './garbage.js';
import { freeingAfter, isLarge } from './ownership.js';
import { nextTurn } from './pause.js';
import { mapLeaves, type TypedArray } from './plain-data.js';
import { findTasksIn, runTask, type TaskModules } from './task.js';
import type { Callback, TaskRequest } from './workers.js';

/** A worker thread's connection to the thread that started it. */
interface ParentPort {
  postMessage(message: Message, transfer: ArrayBuffer[]): void;
  on(event: 'message', listener: (message: Message) => void): void;
}

/** Runs the tasks that arrive at a worker thread, one at a time. */
export function serveTasks(port: ParentPort, modules: TaskModules): void {
  findTasksIn(modules);
  // A function of the caller's arrives as a boxed number, which plain data never holds.
  const restoreFunction = (leaf: unknown) =>
    leaf instanceof Number
      ? (...args: unknown[]) => channel.call(pack({ index: Number(leaf), args } satisfies Callback))
      : leaf;
  const run = async ({ task, input, garbageBytes }: TaskRequest) => {
    await limitGarbage(garbageBytes);
    const output = async () => pack(await runTask(task, mapLeaves(input, restoreFunction)), fillsItsBuffer);
    return freeingAfter(input, output);
  };
  let earlier: Promise<unknown> = Promise.resolve();
  const channel: Channel = new Channel(
    (message, transfer) => port.postMessage(message, transfer),
    (request) => {
      const reply = earlier.then(() => run(request as TaskRequest));
      // The reply must leave before the next task starts.
      earlier = reply.then(nextTurn, nextTurn);
      return reply;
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
