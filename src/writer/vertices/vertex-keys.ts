import { type Column, getColumn, type SourceBatch, selectColumns } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import {
  addVertexKeys,
  asKeys,
  bucketKeysAs,
  canHold,
  findEnds,
  KeyIndex,
  type KeyQuestion,
  reservableKeys,
  SpilledKeys,
} from '../../index/index.js';
import { fieldOf, type VertexInfo } from '../../info/index.js';
import type { Spilled } from '../../runtime/index.js';
import { collectGarbage, totalLength } from '../../runtime/index.js';
import type { WriteJob } from '../job.js';
import type { FaultLog, RowLog } from '../rows/fault-log.js';
import { RowChecker, type RowFaults } from '../rows/row-checker.js';

/** Rows whose keys have yet to be checked. */
interface WaitingRows {
  readonly load: Spilled<SourceBatch>;
  /** One for each index. */
  readonly questions: readonly KeyQuestion[];
  /** The rows' other faults, if those have yet to be logged. */
  readonly faults: readonly RowFaults[];
}

/** Prepares the rows of a table, and tells `log` of each piece's faults before it yields that piece's rows. */
type PrepareRows = (log: RowLog) => AsyncIterable<SourceBatch>;

/** The keys of one vertex type, with an index for each of the properties in `names`. They spill if they must. */
export class VertexKeys {
  readonly #indexes = new Map<string, KeyIndex | SpilledKeys>();

  constructor(
    private readonly job: WriteJob,
    info: VertexInfo,
    names: Iterable<string>,
  ) {
    for (const column of new Set(names)) {
      const index = new KeyIndex(fieldOf(info.getProperty(column)).type, {
        place: { file: info.title, column },
      });
      this.#indexes.set(column, index);
      job.keyIndexes.add(index);
    }
  }

  get names(): string[] {
    return [...this.#indexes.keys()];
  }

  index(name: string): KeyIndex | SpilledKeys {
    return this.#indexes.get(name) as KeyIndex | SpilledKeys;
  }

  /** The id of the vertex whose property `name` has each value, or -1. */
  async find(name: string, values: Column): Promise<Int32Array> {
    const index = this.#indexes.get(name);
    if (index instanceof KeyIndex) return findEnds(index.table, values, () => {});
    return index ? index.find(asKeys(index.type, values)) : new Int32Array(values.length).fill(-1);
  }

  /** Whether the indexes are in memory, and would fit there with `count` keys like those that `sample` gives. */
  fit(count: number, sample: (name: string) => Column | undefined): boolean {
    const { keyLimit } = this.job.context;
    // A small type stays in memory even after a large one, since spilled keys slow down all its edges.
    const room = Math.max(keyLimit - this.#bytesOfOthers, keyLimit / 64) / this.#indexes.size;
    return [...this.#indexes].every(
      ([name, index]) => index instanceof KeyIndex && canHold(index, count, sample(name), room),
    );
  }

  async spill(): Promise<void> {
    let bytes = 0;
    for (const name of this.names) bytes += await this.#spillOne(name);
    // An index lies in shared memory, which does not count as garbage when it is dropped.
    if (bytes > this.job.context.garbageBytes) await collectGarbage();
  }

  /**
   * Adds the keys of a table's vertices, and yields the rows that get an id. `expected` estimates the final count
   * from the rows so far. If bad rows are not set aside, one that repeats a spilled key is found only at the end.
   */
  async *load(
    prepare: PrepareRows,
    log: FaultLog,
    expected: (rows: number) => { count: number; isExact: boolean },
  ): AsyncGenerator<SourceBatch> {
    const { wantsEveryRow } = log;
    const waiting: WaitingRows[] = [];
    const faults: RowFaults[] = [];
    // The caller hears of bad rows in the same order as it would without spilling.
    const add = async (more: RowFaults) =>
      wantsEveryRow && waiting.length > 0 ? void faults.push(more) : log.add(more);
    let [rows, reserved] = [0, 0];
    for await (const batch of prepare({ wantsEveryRow, add })) {
      rows += batch.length;
      const { count, isExact } = expected(rows);
      const fits = this.fit(Math.max(rows, count), (name) => getColumn(batch, name));
      if (!fits) reserved ||= this.#reservable(Math.max(rows, count));
      if (fits || rows <= reserved) {
        yield await this.#keep(await this.#addInMemory(batch, reserved || (isExact ? count : 0)), log);
        continue;
      }
      await this.spill();
      waiting.push(await this.#ask(batch, wantsEveryRow, faults.splice(0)));
      if (!wantsEveryRow) yield batch;
    }
    for await (const kept of this.#addWaiting(waiting, log)) if (wantsEveryRow) yield kept;
  }

  get #bytesOfOthers(): number {
    const own: unknown[] = [...this.#indexes.values()];
    return totalLength([...this.job.keyIndexes].filter((index) => !own.includes(index)));
  }

  /**
   * An index that never grows may take twice the keys' share, since sorting in less memory costs far less time than
   * spilling keys. Gives the keys that it can then hold, or zero if those are fewer than `expected`.
   */
  #reservable(expected: number): number {
    const { keyLimit } = this.job.context;
    const [index, another] = this.#indexes.values();
    if (another || !(index instanceof KeyIndex) || index.byteLength > keyLimit / 4) return 0;
    const count = reservableKeys(index.type, 2 * keyLimit - this.#bytesOfOthers);
    return count >= expected ? count : 0;
  }

  async #spillOne(name: string): Promise<number> {
    const index = this.index(name);
    if (index instanceof SpilledKeys) return 0;
    this.#indexes.set(name, await SpilledKeys.of(this.job.context, index));
    this.job.keyIndexes.delete(index);
    return index.byteLength;
  }

  async #addInMemory(batch: SourceBatch, reserved: number): Promise<RowChecker> {
    const checker = new RowChecker(batch);
    for (const [name, index] of this.#indexes as Map<string, KeyIndex>) {
      const before = index.byteLength;
      index.reserve(reserved);
      addVertexKeys(index, getColumn(batch, name), checker.rejectIn(name));
      if (index.byteLength > before && before > this.job.context.garbageBytes / 2) await collectGarbage();
    }
    return checker;
  }

  async #ask(batch: SourceBatch, isWhole: boolean, faults: RowFaults[]): Promise<WaitingRows> {
    const questions: KeyQuestion[] = [];
    for (const [name, index] of this.#indexes as Map<string, SpilledKeys>)
      questions.push(await index.ask(bucketKeysAs(index.type, getColumn(batch, name))));
    const needed = isWhole ? batch : { ...batch, ...selectColumns(batch, this.names) };
    return { load: await this.job.context.spill.put(needed), questions, faults };
  }

  async *#addWaiting(waiting: readonly WaitingRows[], log: FaultLog): AsyncGenerator<SourceBatch> {
    if (waiting.length === 0) return;
    const indexes = [...(this.#indexes as Map<string, SpilledKeys>)];
    for (const [at, [, index]] of indexes.entries())
      await index.search(
        waiting.map(({ questions }) => questions[at]),
        { adds: true },
      );
    for (const { load, questions, faults } of waiting) {
      for (const earlier of faults) await log.add(earlier);
      const checker = new RowChecker(await load());
      for (const [at, [name, index]] of indexes.entries())
        await index.add(questions[at], getColumn(checker.source, name), checker.rejectIn(name));
      yield await this.#keep(checker, log);
    }
  }

  async #keep(checker: RowChecker, log: FaultLog): Promise<SourceBatch> {
    const faults = checker.faults(log.wantsEveryRow);
    // With two indexes, one has given an id to the row that the other rejects, so the row cannot be set aside.
    const [first] = faults.rows;
    if (first && this.#indexes.size > 1) throw new GraphArError(first.code, first.reason, first);
    await log.add(faults);
    return checker.keep(checker.source);
  }
}
