// The keys that an export puts in place of the ids of one vertex type.
import {
  type Column,
  columnBytes,
  concatColumns,
  type DataType,
  firstWhere,
  takeColumn,
} from '../column/index.js';
import {
  addVertexKeys,
  bucketKeysAs,
  canHold,
  KeyIndex,
  type KeyQuestion,
  type OnKeyFault,
  SpilledKeys,
} from '../index/index.js';
import { type Context, free, type Spilled, type SpilledArray, storeArray } from '../runtime/index.js';
import { textAt } from '../text/index.js';

/** The primary keys of a vertex type, in order of id. */
export interface StoredKeys {
  readonly subject: string;
  readonly type: DataType;
  readonly count: number;
  /** Each call is one pass, and gives the same columns. */
  columns(): AsyncIterable<Column>;
}

/** Gives the keys of some ids. */
type TakeKeys = (ids: Int32Array) => Promise<Column>;

/** An array of ids on disk, as `groupByRange` leaves it, and the keys that each range gave for it. */
interface GroupedIds {
  readonly starts: Int32Array;
  readonly grouped: SpilledArray<Int32Array>;
  readonly places: SpilledArray<Int32Array>;
  readonly answers: Spilled<Column>[];
}

/** One column holds less text than this. */
const MAX_COLUMN_BYTES = 2 ** 31 - 1;

/** The first key that cannot name a vertex: its text if it is repeated, and null if it is null. */
export async function findUnfitKey(keys: StoredKeys, context: Context): Promise<string | null | undefined> {
  const { subject, type, count } = keys;
  let unfit: string | null | undefined;
  const noteIn =
    (column: Column): OnKeyFault =>
    (row) => {
      if (unfit === undefined) unfit = textAt(column, row);
    };
  const report = (rows: number) => context.report({ stage: 'index', subject, rows, fraction: rows / count });

  let index: KeyIndex | undefined = new KeyIndex(type);
  for await (const column of keys.columns()) {
    if (!canHold(index, count, column, context.keyLimit)) index = undefined;
    if (!index) break;
    index.reserve(count);
    addVertexKeys(index, column, noteIn(column));
    if (unfit !== undefined) break;
    report(index.size);
  }
  if (index) return unfit;

  const spilled = new SpilledKeys(context, type);
  const questions: KeyQuestion[] = [];
  for await (const column of keys.columns()) questions.push(await spilled.ask(bucketKeysAs(type, column)));
  await spilled.search(questions, { adds: true });
  for await (const column of keys.columns()) {
    await spilled.add(questions.shift() as KeyQuestion, column, noteIn(column));
    if (unfit !== undefined) break;
    report(spilled.size);
  }
  return unfit;
}

/** Holds the keys in memory if they fit. Otherwise they are read a range of ids at a time. */
export class KeysById {
  private constructor(
    private readonly keys: StoredKeys,
    private readonly context: Context,
    /** What one key takes, on average. */
    readonly keyBytes: number,
    /** The id after each range. */
    private readonly ends: readonly number[],
    private readonly held: Column | undefined,
  ) {}

  /** `room` is the memory that the keys may stay in. */
  static async read(keys: StoredKeys, room: number, context: Context): Promise<KeysById> {
    // A range is in memory twice while its columns are joined.
    const rangeLimit = Math.min(context.keyLimit / 2, MAX_COLUMN_BYTES);
    const ends: number[] = [];
    let kept: Column[] = [];
    let [count, bytes, rangeStart] = [0, 0, 0];
    for await (const column of keys.columns()) {
      if (count > 0 && bytes + columnBytes(column) - rangeStart > rangeLimit) {
        ends.push(count);
        rangeStart = bytes;
      }
      [count, bytes] = [count + column.length, bytes + columnBytes(column)];
      if (bytes <= Math.min(room, MAX_COLUMN_BYTES)) kept.push(column);
      else kept = [];
    }
    const held = kept.length > 0 ? concatColumns(kept) : undefined;
    return new KeysById(keys, context, bytes / Math.max(1, count), [...ends, count], held);
  }

  get heldBytes(): number {
    return this.held ? columnBytes(this.held) : 0;
  }

  /** Readies a pass over these ids. The result must then be called with the same arrays, in their order. */
  async prepare(idArrays: AsyncIterable<Int32Array>): Promise<TakeKeys> {
    const { held } = this;
    return held ? async (ids) => takeColumn(held, ids) : this.#joinOnDisk(idArrays);
  }

  /** Groups each array of ids by range, and then answers all arrays from one range after another. */
  async #joinOnDisk(idArrays: AsyncIterable<Int32Array>): Promise<TakeKeys> {
    const { spill } = this.context;
    const questions: GroupedIds[] = [];
    for await (const ids of idArrays) {
      const { starts, grouped, places } = groupByRange(ids, this.ends);
      const stored = { grouped: await storeArray(grouped, spill), places: await storeArray(places, spill) };
      questions.push({ starts, ...stored, answers: [] });
    }
    let [range, count, columns] = [0, 0, [] as Column[]];
    for await (const column of this.keys.columns()) {
      columns.push(column);
      count += column.length;
      if (count < this.ends[range]) continue;
      const keys = concatColumns(columns);
      columns = [];
      for (const { starts, grouped, answers } of questions) {
        if (starts[range] === starts[range + 1]) continue;
        answers.push(await spill.put(takeColumn(keys, await grouped.read(starts[range], starts[range + 1]))));
      }
      free(keys);
      range++;
      this.context.report({ stage: 'index', subject: this.keys.subject, rows: count });
    }
    const waiting = questions.values();
    return async () => {
      const { answers, places } = waiting.next().value as GroupedIds;
      const joined = concatColumns(await Promise.all(answers.map((load) => load())));
      return takeColumn(joined, await places.read());
    };
  }
}

/** The ids in the order of their ranges, each counted from its range's start; and where each id went. */
function groupByRange(ids: Int32Array, ends: readonly number[]) {
  const ranges = ids.map((id) => firstWhere(0, ends.length, (range) => id < ends[range]));
  const starts = new Int32Array(ends.length + 1);
  for (const range of ranges) starts[range + 1]++;
  for (let range = 0; range < ends.length; range++) starts[range + 1] += starts[range];
  const [next, grouped, places] = [starts.slice(), new Int32Array(ids.length), new Int32Array(ids.length)];
  for (let row = 0; row < ids.length; row++) {
    const range = ranges[row];
    places[row] = next[range]++;
    grouped[places[row]] = ids[row] - (range === 0 ? 0 : ends[range - 1]);
  }
  return { starts, grouped, places };
}
