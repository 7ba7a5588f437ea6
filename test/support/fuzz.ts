// Feeds a parser damaged files. `FUZZ_RUNS` makes every such test longer, and `FUZZ_SEED` gives it other damage.
import { isUtf8 } from 'node:buffer';
import { Worker } from 'node:worker_threads';
import { GraphArError } from '../../src/errors.js';

const MAX_GROWTH_BYTES = 512 * 2 ** 20;
const HANG_SECONDS = 60;
const SYNTAX = Buffer.from('",\\\n\r[]{}:-+.eE09u \0');

/** A loop that never ends also stops the test's own timers, so another thread has to end the process. */
const WATCHDOG = `
const run = require('node:worker_threads').workerData;
while (Atomics.wait(run, 0, Atomics.load(run, 0), ${HANG_SECONDS * 1000}) !== 'timed-out');
require('node:fs').writeSync(2, 'fuzz run ' + run[0] + ' hangs\\n');
process.kill(process.pid, 'SIGKILL');`;

/** Seeded whole numbers below a bound. */
export function randomBelow(seed) {
  let state = seed;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}

/**
 * Calls `attempt(below, run)` for each run, with a cap on memory and time. It must return, or throw a
 * `GraphArError`. Gives the share of the runs that threw one.
 */
export async function fuzz(usualRuns, attempt) {
  const runs = Number(process.env.FUZZ_RUNS ?? usualRuns);
  const below = randomBelow(Number(process.env.FUZZ_SEED ?? 11));
  const current = new Int32Array(new SharedArrayBuffer(4));
  const watchdog = new Worker(WATCHDOG, { eval: true, workerData: current, execArgv: [] });
  const startBytes = process.memoryUsage.rss();
  let refused = 0;
  try {
    for (let run = 0; run < runs; run++) {
      Atomics.store(current, 0, run);
      Atomics.notify(current, 0);
      try {
        await attempt(below, run);
      } catch (error) {
        // An error with a cause is a slip of ours, such as a RangeError or a trap, that was only wrapped.
        if (!(error instanceof GraphArError) || error.cause || !error.reason)
          throw new Error(`fuzz run ${run} failed`, { cause: error });
        refused++;
      }
      if (process.memoryUsage.rss() - startBytes > MAX_GROWTH_BYTES)
        throw new Error(`fuzz run ${run} took too much memory`);
    }
  } finally {
    await watchdog.terminate();
  }
  return refused / runs;
}

/** A copy of a file with a footer, such as Parquet or ORC, with a few bytes overwritten. */
export function mutateBinary(original, below) {
  const bytes = new Uint8Array(original);
  for (let edits = 1 + below(3); edits > 0; edits--) {
    // Half of the edits go to the footers, where a byte has the most say.
    const at = bytes.length - 1 - below(below(2) ? bytes.length : Math.min(bytes.length, 400));
    const from = below(bytes.length);
    [
      () => bytes.fill(bytes[at] ^ (1 << below(8)), at, at + 1),
      () => bytes.fill(below(256), at, at + 1),
      () => bytes.fill([0, 0x7f, 0x80, 0xff][below(4)], at, at + 1 + below(9)),
      () => bytes.copyWithin(at, from, from + below(30)),
    ][below(4)]();
  }
  return bytes;
}

/** A copy of CSV or JSON text with a few bytes changed, dropped or repeated. */
export function mutateText(original, below) {
  const bytes = [...original];
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const at = below(bytes.length);
    [
      () => bytes.splice(at, 1, bytes[at] ^ (1 << below(8))),
      () => bytes.splice(at, below(2), SYNTAX[below(SYNTAX.length)]),
      () => bytes.splice(at, below(12)),
      () => bytes.splice(below(bytes.length), 0, ...bytes.slice(at, at + below(40))),
      () => bytes.splice(at, bytes.length, 0x0a),
    ][below(5)]();
  }
  return Uint8Array.from(bytes);
}

/** Throws unless each column of the batch keeps the promises of its type. */
export function checkShapes({ length, columns }) {
  for (const column of columns.values()) checkShape(column, length);
}

function checkShape(column, length) {
  const { offsets, valid, values, items, bytes, kind } = column;
  const content = items ?? bytes;
  const isSound =
    column.length === length &&
    (valid?.length ?? length) === length &&
    (kind !== 'string' || isUtf8(bytes)) &&
    (content
      ? offsets.length === length + 1 &&
        offsets[length] === content.length &&
        offsets.every((offset, row) => (row === 0 ? offset === 0 : offset >= offsets[row - 1]))
      : values.length === length);
  if (!isSound) throw new Error(`a malformed ${kind} column`);
  if (items) checkShape(items, items.length);
}
