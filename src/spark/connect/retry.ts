import { setTimeout as sleep } from 'node:timers/promises';
import { GraphArError, throwIfAborted } from '../../errors.js';
import { failureOf } from './failure.js';

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 2000;
/** An attempt that lasted this long counts as connected, because a quiet job sends nothing. */
const HELD_MS = 10_000;

/** Paces the attempts to get over a lost connection, and ends them after `limitMs` without an answer. */
export class Retries {
  #failures = 0;
  #lostAt = 0;
  #triedAt = 0;

  constructor(
    readonly limitMs: number,
    readonly signal?: AbortSignal,
  ) {}

  /** The server has answered. */
  reset(): void {
    this.#failures = 0;
  }

  /** Returns when it is time to try again, or throws if that would not help. */
  async after(error: unknown): Promise<void> {
    const failure = failureOf(error);
    if (!failure?.disconnected) throw error;
    if (Date.now() - this.#triedAt > HELD_MS) this.reset();
    if (this.#failures === 0) this.#lostAt = Date.now();
    if (Date.now() - this.#lostAt >= this.limitMs) {
      const reason = `the connection to Spark was lost and did not come back in ${this.limitMs / 1000} s; a job may still be running there: ${failure.message}`;
      throw new GraphArError('IO', reason, { file: (error as GraphArError).file, cause: failure });
    }
    const pause = Math.min(FIRST_PAUSE_MS * 2 ** this.#failures++, LONGEST_PAUSE_MS);
    await sleep(pause, undefined, { signal: this.signal }).catch(() => throwIfAborted(this.signal));
    this.#triedAt = Date.now();
  }
}
