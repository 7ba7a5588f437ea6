// Threads, the memory budget, spilling and option checks.
export { unlessAborted } from './abort.js';
export * from './concurrency.js';
export { Context, withContext } from './context.js';
export { collectGarbage } from './garbage.js';
export * from './options.js';
export { buffersOf, buffersWithin, discard, free, heldBytes } from './ownership.js';
export { pauser } from './pause.js';
export { Pipe } from './pipe.js';
export { arrayClassOf, bytesOf, joinBytes, totalLength } from './plain-data.js';
export { platform } from './platform.js';
export type { ProcessId } from './platform-types.js';
export * from './resources.js';
export { serveTasks } from './serve.js';
export { Spill, type Spilled, type SpilledArray, storeArray } from './spill.js';
export { closest, suggest } from './suggest.js';
export { type Deferred, defer, defineTask, force, isDeferred, type Task } from './task.js';
