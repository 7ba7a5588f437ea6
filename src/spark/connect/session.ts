import { type Table, tableFromIPC } from 'apache-arrow';
import { GraphArError, throwIfAborted } from '../../errors.js';
import { parseAddress } from './address.js';
import { SparkChannel } from './channel.js';
import { execute } from './execute.js';
import {
  readConfigResponse,
  type Settings,
  type SparkOutput,
  type SparkProgress,
  type SparkRequest,
} from './messages.js';
import { Retries } from './retry.js';

export interface ConnectOptions {
  /** For how many milliseconds to try to get a lost connection back; 60,000 by default. */
  readonly reconnectTimeout?: number;
  /** Aborts the connecting only. */
  readonly signal?: AbortSignal;
}

export interface SqlOptions {
  /** Has Spark write the rows to files, instead of giving them. */
  readonly output?: SparkOutput;
  /** Interrupts the job on the server. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: SparkProgress) => void;
}

/** A server that has just started takes long over its first session. */
const CONFIG_LIMIT_MS = 120_000;
const RESULT_LIMIT_BYTES = 256 * 2 ** 20;

/** A session on a Spark Connect server. Its settings and temporary views last until `close`. */
export class SparkSession {
  readonly #closing = new AbortController();
  readonly #running = new Set<Promise<unknown>>();
  #closed?: Promise<void>;

  /** Connects to `sc://host:port/;name=value;…`, a connection string as Spark defines it. */
  static async connect(
    url: string,
    { reconnectTimeout = 60_000, signal }: ConnectOptions = {},
  ): Promise<SparkSession> {
    const channel = await SparkChannel.open(parseAddress(url));
    try {
      const greeting = await channel.call(channel.requests.setConfig({}), CONFIG_LIMIT_MS, signal);
      channel.requests.serverSessionId = readConfigResponse(greeting).serverSessionId;
      return new SparkSession(channel, reconnectTimeout);
    } catch (error) {
      channel.close();
      throw error;
    }
  }

  private constructor(
    private readonly channel: SparkChannel,
    private readonly reconnectTimeout: number,
  ) {}

  /** False if it was joined by its `session_id`, and so lives on after `close`. */
  get isOwn(): boolean {
    return this.channel.address.sessionId === undefined;
  }

  /** Runs a query or a command. The result is held in memory, and may have up to 256 MiB. */
  async sql(text: string, { output, signal, onProgress }: SqlOptions = {}): Promise<Table> {
    return this.#run(signal, async (retries) => {
      const parts: Table[] = [];
      let size = 0;
      for await (const { arrow, progress } of execute(this.channel, { sql: text, output }, retries)) {
        if (progress) onProgress?.(progress);
        if (!arrow) continue;
        size += arrow.length;
        if (size > RESULT_LIMIT_BYTES)
          throw new GraphArError(
            'LIMIT_EXCEEDED',
            'the result is over 256 MiB; have Spark write it to files',
          );
        // The copy aligns Arrow's buffers.
        parts.push(tableFromIPC(new Uint8Array(arrow)));
      }
      const [first = tableFromIPC([]), ...rest] = parts;
      return rest.length > 0 ? first.concat(...rest) : first;
    });
  }

  /** Changes settings of this session, such as `spark.sql.shuffle.partitions`. */
  async setConfig(settings: Settings): Promise<void> {
    await this.#config(this.channel.requests.setConfig(settings));
  }

  /** The value of a setting, if it has one. */
  async getConfig(key: string): Promise<string | undefined> {
    return readConfigResponse(await this.#config(this.channel.requests.getConfig(key))).value;
  }

  /** Interrupts what is running and releases the session, unless it was joined by its `session_id`. */
  close(): Promise<void> {
    this.#closed ??= this.#close();
    return this.#closed;
  }

  async #close(): Promise<void> {
    this.#closing.abort();
    await Promise.allSettled(this.#running);
    if (this.isOwn) await this.channel.tidy(this.channel.requests.releaseSession());
    this.channel.close();
  }

  #config(request: SparkRequest): Promise<Uint8Array> {
    return this.#run(undefined, async (retries) => {
      for (;;) {
        try {
          return await this.channel.call(request, CONFIG_LIMIT_MS, retries.signal);
        } catch (error) {
          await retries.after(error);
        }
      }
    });
  }

  /** Runs work that `close` can interrupt and wait for. */
  async #run<Result>(
    signal: AbortSignal | undefined,
    work: (retries: Retries) => Promise<Result>,
  ): Promise<Result> {
    if (this.#closed) throw new GraphArError('INVALID_ARGUMENT', 'the Spark session is closed');
    throwIfAborted(signal);
    const either = AbortSignal.any(signal ? [signal, this.#closing.signal] : [this.#closing.signal]);
    const result = work(new Retries(this.reconnectTimeout, either));
    this.#running.add(result);
    return result.finally(() => this.#running.delete(result));
  }
}
