import { LoadError, quote } from '../errors.js';

/**
 * Work that may run on another thread, which finds it by its name. Input and output are plain data: objects,
 * arrays, maps and typed arrays. A function in the input stays on the calling thread and is called from the
 * worker, so it must be async. The output belongs to the caller and the input may be freed, so a task must keep
 * none of either.
 */
export interface Task<Input, Output> {
  readonly name: string;
  /** Never set; it carries the types. */
  readonly signature?: (input: Input) => Output;
}

/** A value that has yet to be computed, by whichever thread needs it. It is computed at most once. */
export interface Deferred<Output> {
  readonly task: Task<never, Output>;
  readonly input: unknown;
  /** Roughly the bytes that computing it handles. */
  readonly weight: number;
  /** The buffers within `input` that nothing else uses, and which therefore move without a copy. */
  readonly owned: readonly ArrayBufferLike[];
}

/** For each task's name, a function that loads the module which defines it. */
export type TaskModules = ReadonlyMap<string, () => Promise<unknown>>;

const registry = new Map<string, (input: never) => unknown>();
/** Only a worker has them. Any other thread has loaded a task's module before it can name the task. */
let taskModules: TaskModules | undefined;

export function findTasksIn(modules: TaskModules): void {
  taskModules = modules;
}

/** Call it at the top level of a module. The build finds the name, so it must be a string literal, and unique. */
export function defineTask<Input, Output>(
  name: string,
  run: (input: Input) => Output | Promise<Output>,
): Task<Input, Output> {
  registry.set(name, run);
  return { name };
}

export function defer<Input, Output>(
  task: Task<Input, Output>,
  input: Input,
  weight: number,
  owned: readonly ArrayBufferLike[] = [],
): Deferred<Output> {
  return { task, input, weight, owned };
}

/** Runs a task on this thread. */
export async function runTask<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output> {
  if (!registry.has(task.name)) await taskModules?.get(task.name)?.();
  const run = registry.get(task.name) as ((input: Input) => Output) | undefined;
  if (run) return run(input);
  throw new LoadError(`this build of graphar-ts has no task ${quote(task.name)}; build or install it again`);
}

export function isDeferred<Output extends object>(
  value: Output | Deferred<Output>,
): value is Deferred<Output> {
  return 'task' in value;
}

/** The value, computed on this thread if it was deferred. */
export async function force<Output extends object>(value: Output | Deferred<Output>): Promise<Output> {
  return isDeferred(value) ? runTask(value.task, value.input as never) : value;
}
