import { GraphArError, LoadError, locate } from '../errors.js';
import { Channel, type Message, type Parcel, pack, type RemoteFunction } from './channel.js';
import { limitGarbage } from './garbage.js';
import { free, takeOver } from './ownership.js';
import { platform } from './platform.js';
import type { Thread } from './platform-types.js';
import { runTask, type Task } from './task.js';

export interface TaskRequest {
  readonly task: Task<unknown, unknown>;
  readonly input: unknown;
  /** The bytes of dead buffers that the worker may keep. */
  readonly garbageBytes: number;
}

/** A worker's call of a function in its task's input. */
export interface Callback {
  readonly index: number;
  readonly args: unknown[];
}

/** Starting threads takes about as long as this much work does inline. */
const INLINE_BYTES = 2 * 2 ** 20;
/** Input files of up to this size are done with before threads would have warmed up, unless they unpack to much more. */
const SMALL_INPUT = { bytes: 16 * 2 ** 20, inlineBytes: 64 * 2 ** 20 };

/** A program hears only once that it has no threads. */
let hasWarned = false;

interface Job {
  readonly parcel: Parcel;
  readonly functions: RemoteFunction[];
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

interface Worker {
  readonly thread: Thread;
  readonly channel: Channel;
  /** The job that it runs, and perhaps the next. */
  readonly jobs: Job[];
}

/** Runs tasks: inline until there is enough work, then on up to `threads` workers, one task each at a time. */
export class Workers {
  readonly #workers: Worker[] = [];
  readonly #queue: Job[] = [];
  #weight = 0;
  #inputBytes = 0;
  #canStart = true;
  #failure?: GraphArError;
  #stopped?: Promise<unknown>;

  constructor(
    readonly threads: number,
    /** Whether the caller asked for threads, and so gets them for the smallest work too. */
    private readonly isStated: boolean,
    private readonly warn: (message: string) => void,
    private readonly garbageBytes = Number.POSITIVE_INFINITY,
  ) {}

  /** Notes the size of an input file that tasks will read. */
  expect(bytes: number): void {
    this.#inputBytes += bytes;
  }

  /**
   * `weight` is roughly the bytes that the task handles. The `owned` buffers within the input are handed over
   * to the task without a copy, and the caller cannot use them again.
   */
  async run<Input, Output>(
    task: Task<Input, Output>,
    given: Input,
    weight: number,
    owned: readonly ArrayBufferLike[] = [],
  ): Promise<Output> {
    if (this.#failure) throw this.#failure;
    const { data: input, moved } = takeOver(given, owned);
    void limitGarbage(this.garbageBytes);
    this.#weight += weight;
    const isSmall = this.#inputBytes > 0 && this.#inputBytes <= SMALL_INPUT.bytes;
    const isWorthIt = this.#weight > (isSmall ? SMALL_INPUT.inlineBytes : INLINE_BYTES);
    if (this.threads > 1 && this.#canStart && (this.isStated || isWorthIt)) this.#addWorkerIfNeeded();
    if (this.#workers.length === 0) {
      const output = await runTask(task, input);
      free([...moved], output);
      return output;
    }

    const functions: RemoteFunction[] = [];
    const parcel = pack(
      { task, input, garbageBytes: this.garbageBytes },
      ({ buffer }) => moved.has(buffer),
      (remote) => Object(functions.push(remote) - 1),
    );
    return this.#submit(parcel, functions) as Promise<Output>;
  }

  /** Stops the threads; tasks not yet done fail with `reason`. */
  async close(reason = new GraphArError('ABORTED', 'the operation has ended')): Promise<void> {
    this.#failure ??= reason;
    for (const job of this.#queue.splice(0)) job.reject(this.#failure);
    for (const { channel } of this.#workers) channel.failAll(this.#failure);
    this.#stopped ??= Promise.all(this.#workers.map(({ thread }) => thread.stop()));
    await this.#stopped;
  }

  #submit(parcel: Parcel, functions: RemoteFunction[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ parcel, functions, resolve, reject });
      this.#dispatch();
    });
  }

  #addWorkerIfNeeded(): void {
    if (this.#workers.length >= this.threads || this.#workers.some(({ jobs }) => jobs.length === 0)) return;
    const thread = this.#startThread((message) => worker.channel.receive(message as Message));
    if (!thread) return;
    const worker: Worker = {
      thread,
      jobs: [],
      channel: new Channel(thread.post, async (request) => {
        const { index, args } = request as Callback;
        return pack(await worker.jobs.at(-1)?.functions[index](...args));
      }),
    };
    this.#workers.push(worker);
  }

  #startThread(onMessage: (message: unknown) => void): Thread | undefined {
    try {
      return platform.startThread(onMessage, (error) =>
        this.close(new LoadError(`a worker thread failed: ${error.message}`, error)),
      );
    } catch (error) {
      this.#canStart = false;
      if (hasWarned || this.#workers.length > 0) return undefined;
      hasWarned = true;
      this.warn(`graphar-ts runs without threads, and so more slowly: ${locate(error, {}).reason}`);
      return undefined;
    }
  }

  /**
   * A busy worker is sent its next job too, so that it goes on while this thread is busy. No job waits behind one that
   * calls this thread's functions, since those may be waiting for it.
   */
  #dispatch(): void {
    for (const held of [0, 1]) {
      for (const worker of this.#workers) {
        const { jobs } = worker;
        const job = jobs.length === held && !jobs[0]?.functions.length && this.#queue.shift();
        if (job) this.#send(worker, job);
      }
    }
  }

  #send({ channel, jobs }: Worker, job: Job): void {
    jobs.push(job);
    channel
      .call(job.parcel)
      .finally(() => {
        jobs.splice(jobs.indexOf(job), 1);
        this.#dispatch();
      })
      .then(job.resolve, job.reject);
  }
}
