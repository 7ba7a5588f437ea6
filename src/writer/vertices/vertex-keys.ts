import { type DataType, getColumn, type SourceBatch } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { addVertexKeys, KeyIndex, keyIndexBytes } from '../../index/index.js';
import { fieldOf, type VertexInfo } from '../../info/index.js';
import { type Context, formatBytes } from '../../runtime/index.js';
import type { FaultLog } from '../rows/fault-log.js';
import { RowChecker } from '../rows/row-checker.js';

/** The keys of one vertex type, with an index for each of the properties in `names`. */
export class VertexKeys {
  readonly #indexes = new Map<string, KeyIndex>();

  constructor(context: Context, info: VertexInfo, names: Iterable<string>) {
    for (const column of new Set(names)) {
      const options = { maxBytes: context.residentLimit, place: { file: info.title, column } };
      this.#indexes.set(column, new KeyIndex(fieldOf(info.getProperty(column)).type, options));
    }
  }

  get names(): string[] {
    return [...this.#indexes.keys()];
  }

  index(name: string): KeyIndex {
    return this.#indexes.get(name) as KeyIndex;
  }

  reserve(count: number): void {
    for (const index of this.#indexes.values()) index.reserve(count);
  }

  /** Adds the keys of new vertices, and gives the rows that got an id. `expected` estimates the final count. */
  async add(batch: SourceBatch, log: FaultLog, expected?: number): Promise<SourceBatch> {
    let checker: RowChecker;
    try {
      checker = this.#check(batch);
    } catch (error) {
      throw expected === undefined ? error : withForecast(error, batch, expected);
    }
    const faults = checker.faults(log.wantsEveryRow);
    // With two indexes, one has given an id to the row that the other rejects, so the row cannot be set aside.
    const [first] = faults.rows;
    if (first && this.#indexes.size > 1) throw new GraphArError(first.code, first.reason, first);
    await log.add(faults);
    return checker.keep(batch);
  }

  #check(batch: SourceBatch): RowChecker {
    const checker = new RowChecker(batch);
    for (const [name, index] of this.#indexes)
      addVertexKeys(index, getColumn(batch, name), checker.rejectIn(name));
    return checker;
  }
}

/** An index that runs out of memory knows only what its next step needs, so this adds what all the keys need. */
function withForecast(error: unknown, batch: SourceBatch, count: number): unknown {
  if (!(error instanceof GraphArError) || error.code !== 'LIMIT_EXCEEDED' || !error.column) return error;
  const { file, column } = error;
  const keys = getColumn(batch, column);
  const averageLength = 'bytes' in keys ? keys.bytes.length / keys.length : 0;
  const bytes = keyIndexBytes(keys.kind as DataType, count, averageLength);
  const forecast = `for all of about ${Math.round(count)} keys, ${formatBytes(bytes)} will do`;
  return new GraphArError(error.code, `${error.reason}: ${forecast}`, { file, column });
}
