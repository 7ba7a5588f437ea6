// Threads, the memory budget, spilling and option checks.
export { unlessAborted } from './abort.js';
export * from './concurrency.js';
export { Context, withContext } from './context.js';
export * from './options.js';
export { buffersOf, free } from './ownership.js';
export { pauser } from './pause.js';
export { Pipe } from './pipe.js';
export { arrayClassOf, bytesOf, heldBytes, joinBytes, totalLength } from './plain-data.js';
export { platform } from './platform.js';
export type { ProcessId } from './platform-types.js';
export * from './resources.js';
export { serveTasks } from './serve.js';
export { Spill, type Spilled } from './spill.js';
export { closest, suggest } from './suggest.js';
export { type Deferred, defer, defineTask, force, isDeferred, type Task } from './task.js';
