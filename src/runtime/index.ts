// Threads, the memory budget, spilling and option checks.
export { unlessAborted } from './abort.js';
export {
  Background,
  collect,
  indexes,
  type Limit,
  mapAhead,
  mapAll,
  once,
  STORE_LIMIT,
} from './concurrency.js';
export { Context, withContext } from './context.js';
export {
  type Accepted,
  ANYTHING,
  CALLBACK,
  COUNT,
  checkOptionNames,
  checkOptions,
  checkOptionValues,
  checkValue,
  describeArgument,
  FLAG,
  isObject,
  listOf,
  NAME,
  OBJECT,
  objectOf,
  oneOf,
  optional,
  POSITIVE,
  type Rule,
  type Rules,
  recordOf,
  TEXT,
  TEXTS,
  wholeFrom,
} from './options.js';
export { buffersOf } from './ownership.js';
export { pauser } from './pause.js';
export { bytesOf, joinBytes, totalLength } from './plain-data.js';
export { platform } from './platform.js';
export type { ProcessId } from './platform-types.js';
export {
  CALL_RULES,
  type CallOptions,
  formatBytes,
  memoryBudget,
  type Progress,
  RESOURCE_RULES,
  type ResourceOptions,
  SIGNAL,
  threadCount,
  warn,
} from './resources.js';
export { serveTasks } from './serve.js';
export { Spill, type Spilled } from './spill.js';
export { closest, suggest } from './suggest.js';
export { type Deferred, defer, defineTask, force, isDeferred, type Task } from './task.js';
export { Workers } from './workers.js';
