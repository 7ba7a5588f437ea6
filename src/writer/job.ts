import { type CommitOptions, encodeCount, type Snapshot, type Stage, transact } from '../archive/index.js';
import type { Misreading } from '../codec/index.js';
import { ownedBy, PIECE_BYTES, type Piece, weightOf } from '../column/index.js';
import { locate, quote, throwIfAborted } from '../errors.js';
import type { KeyIndex } from '../index/index.js';
import type { ChunkSet } from '../info/index.js';
import {
  Background,
  CALL_RULES,
  type Context,
  mapAhead,
  Pipe,
  RESOURCE_RULES,
  STORE_LIMIT,
  type Task,
  totalLength,
} from '../runtime/index.js';
import type { Folder } from '../store/index.js';
import type { ChunkContent } from './encode-chunk.js';
import type { RowOptions, WriteOptions } from './options.js';

export interface JobOptions extends WriteOptions, RowOptions, CommitOptions {}

/** The options that do not decide a write's result. Any other does, so that a new option cannot be forgotten. */
const INCIDENTAL = [
  ...Object.keys({ ...CALL_RULES, ...RESOURCE_RULES }),
  ...['store', 'sourceStore', 'destStore', 'home', 'onVersion', 'overwrite', 'verifyChecksums', 'cacheSize'],
];

/** The shares of the memory budget. What is left over is for garbage, and for the codecs' own memory. */
const SHARES = { pieces: 0.1, sorting: 0.25, chunks: 0.15 };

/** Starts the job. `definition` is the YAML that the files will follow. */
export type StartJob = (definition: string) => Promise<WriteJob>;

/** Runs one write from lock to commit. `base` is the archive as the write finds it. */
export async function runWrite<Result>(
  context: Context,
  root: Folder,
  options: JobOptions,
  build: (start: StartJob, base: Snapshot, batches: readonly string[]) => Promise<Result>,
): Promise<Result> {
  const settings = options.identity && (await settingsOf(options));
  return transact(
    root,
    { ...options, settings, onWarning: (message) => context.warn(message) },
    async (openStage, base, batches) => {
      let job: WriteJob | undefined;
      try {
        const result = await build(
          async (definition) => {
            job = new WriteJob(context, await openStage(definition), options);
            return job;
          },
          base,
          batches,
        );
        await job?.flush();
        return result;
      } catch (error) {
        // No file may reach the stage after it has been cleared.
        await job?.abandon(error);
        throwIfAborted(context.signal);
        throw error;
      }
    },
  );
}

function settingsOf(options: JobOptions): Promise<string | undefined> {
  const stated = Object.entries(options)
    .filter(([name, value]) => value !== undefined && !INCIDENTAL.includes(name))
    .map(([name, value]) => [name, typeof value === 'function' ? true : value]);
  return identify(stated.sort(([one], [other]) => (one < other ? -1 : 1)));
}

/** A file that is being staged. A call waits only while the job's files use up their share of the budget. */
export interface FileWriter {
  /** Adds a block, which is made at once and stored after the earlier ones. `weight` is the memory that it takes. */
  write(weight: number, produce: () => Promise<Uint8Array>): Promise<void>;
  /** Adds the last block, which is made once all others are stored. */
  end(produce: () => Promise<Uint8Array>): Promise<void>;
}

/** One write under way: it puts files on the stage, within its share of the memory budget. */
export class WriteJob {
  /** What has been done about faulty rows so far, for the report. */
  readonly tally = { skippedEdges: 0, createdVertices: 0, badRows: 0 };
  /** Every path that the job was given a file for, in a dry run too. */
  readonly paths = new Set<string>();
  /** The indexes of keys that are in memory, which share the context's `keyLimit`. */
  readonly keyIndexes = new Set<KeyIndex>();
  /** Fits a chunk to the folder that it goes into, if that has chunks already. */
  conform?: (content: ChunkContent, chunkSet: ChunkSet, path: string) => Promise<ChunkContent>;
  readonly #problems = new Set<string>();
  readonly #files: Background;
  readonly #open = new Set<Pipe<Uint8Array>>();

  /** Without a stage it is a dry run, which encodes and writes nothing. */
  constructor(
    readonly context: Context,
    private readonly target: Stage | undefined,
    readonly options: JobOptions,
  ) {
    const { budget, workers } = context;
    this.#files = new Background({
      count: STORE_LIMIT.count + workers.threads,
      weight: budget * SHARES.chunks,
    });
  }

  /** The bytes of rows to sort in memory before spilling. Keys that take more than their share take it from this. */
  get sortingBytes(): number {
    const { budget, keyLimit } = this.context;
    const excess = Math.max(0, totalLength([...this.keyIndexes]) - keyLimit);
    return Math.max(budget * SHARES.sorting - excess, (budget * SHARES.sorting) / 3);
  }

  get stage(): Stage {
    if (!this.target) throw new Error('a dry run has no stage');
    return this.target;
  }

  /** Runs a task on each piece, a few at a time, and yields the results in order. */
  mapPieces<Input, Output>(
    pieces: AsyncIterable<Piece>,
    task: Task<Input & { piece: Piece }, Output>,
    input: Input,
  ): AsyncGenerator<Output> {
    const limit = {
      count: this.context.workers.threads + 2,
      weight: Math.max(this.context.budget * SHARES.pieces, 2 * PIECE_BYTES),
    };
    const run = async (piece: Piece) => {
      throwIfAborted(this.context.signal);
      return this.context.workers.run(task, { ...input, piece }, weightOf(piece), ownedBy(piece));
    };
    return mapAhead(pieces, limit, run, weightOf);
  }

  /** Warns of each problem once, with the first chunk that is found to have it. */
  warnOf(misreadings: readonly Misreading[], path: string): void {
    for (const { problem, column } of misreadings.filter((one) => !this.#problems.has(one.problem))) {
      this.#problems.add(problem);
      this.context.warn(`${problem}: ${this.target?.base.display(path) ?? path} (${quote(column)})`);
    }
  }

  putCount(path: string, count: number): Promise<void> {
    return this.putFile(path, 0, async () => encodeCount(count));
  }

  /** Stages a file in the background, unless an interrupted run did. `weight` is the memory that it takes. */
  async putFile(
    path: string,
    weight: number,
    produce: () => Promise<Uint8Array> | AsyncIterable<Uint8Array>,
  ): Promise<void> {
    if (!this.#needs(path)) return;
    await this.#start(path, weight, async () => {
      const content = await produce();
      await this.#put(path, Symbol.asyncIterator in content ? content : [content]);
    });
  }

  /** Starts a file whose blocks are made in the background. Gives nothing if an interrupted run staged it. */
  openFile(path: string): FileWriter | undefined {
    if (!this.#needs(path)) return undefined;
    const pipe = new Pipe<Uint8Array>((blocks) => this.#put(path, blocks));
    this.#open.add(pipe);
    let written: Promise<void> = Promise.resolve();
    const inTurn = (weight: number, step: (earlier: Promise<void>) => Promise<void>) =>
      this.#start(path, weight, () => {
        written = step(written);
        return written;
      });
    return {
      write: (weight, produce) =>
        inTurn(weight, async (earlier) => {
          const block = produce();
          await Promise.allSettled([block, earlier]);
          await earlier;
          await pipe.send(await block);
        }),
      end: (produceLast) =>
        inTurn(0, async (earlier) => {
          await earlier;
          await pipe.send(await produceLast());
          await pipe.end();
          this.#open.delete(pipe);
        }),
    };
  }

  /** Waits until every file is staged, except those that are still open. */
  flush(): Promise<void> {
    return this.#files.finish();
  }

  /** Gives up the open files, and waits until nothing more can reach the stage. */
  async abandon(reason: unknown): Promise<void> {
    await this.flush().catch(() => {});
    await Promise.all([...this.#open].map((pipe) => pipe.fail(reason)));
  }

  #needs(path: string): boolean {
    throwIfAborted(this.context.signal);
    this.paths.add(path);
    return this.target !== undefined && !this.target.has(path);
  }

  #put(path: string, blocks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    return this.stage.putStream(path, blocks, { unlessSame: this.options.isUpdate });
  }

  #start(path: string, weight: number, step: () => Promise<void>): Promise<void> {
    throwIfAborted(this.context.signal);
    return this.#files.start(weight, () =>
      step().catch((error) => {
        throw locate(error, { file: this.stage.base.display(path) }, 'IO');
      }),
    );
  }
}

/** A short digest of whatever decides a write's result. An insecure web page cannot compute one, and gets none. */
export async function identify(...facts: unknown[]): Promise<string | undefined> {
  const digest = await crypto.subtle?.digest('SHA-256', new TextEncoder().encode(JSON.stringify(facts)));
  return digest && btoa(String.fromCharCode(...new Uint8Array(digest)));
}
