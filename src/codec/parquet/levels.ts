// Parquet stores a column as its values without the nulls, and two levels for each row or list item. A repetition
// level of 0 starts a row. The definition level says how much is there: a list, an item in it, a value.
import type { Column, ListColumn, RowRange } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { ByteSink } from '../../text/index.js';
import { spreadOverNulls, withoutNulls } from '../nulls.js';
import { corrupt } from './footer.js';

/** Some rows of a column, as they are stored. */
export interface LeveledRows {
  readonly rowCount: number;
  /** The values that are not null, in slices. */
  readonly values: readonly Column[];
  /** The definition level of a value, which is the greatest. */
  readonly defined: number;
  /** Absent if there is no list and no null. */
  readonly definitions?: Uint8Array;
  readonly repetitions?: Uint8Array;
  levelsBefore(row: number): number;
  valuesBefore(row: number): number;
}

export interface PageLevels {
  readonly count: number;
  /** Absent if every level is that of a value. */
  readonly definitions?: Uint8Array;
  readonly repetitions?: Uint8Array;
}

/** Some of the values in a page, which holds no nulls. */
export interface ValueWindow {
  readonly skip: number;
  readonly count: number;
}

/** Rebuilds a range of rows from the levels of the pages that hold them. */
export interface RowAssembler {
  readonly isComplete: boolean;
  /** Takes the levels of the next page, and says which of its values the rows have. */
  add(levels: PageLevels): ValueWindow;
  /** `values` are all of those that `add` asked for. */
  finish(values: Column): Column;
}

/** The slices are all lists, whose items may be null, or all scalars. */
export function toLevels(slices: readonly Column[], nullable: boolean): LeveledRows {
  const rowCount = slices.reduce((sum, { length }) => sum + length, 0);
  const hasNull = slices.some(({ valid }) => valid?.includes(0));
  if (hasNull && !nullable) throw new GraphArError('INVALID_VALUE', 'a null in a column that allows none');
  if (slices[0].kind === 'list') return listLevels(slices as ListColumn[], rowCount, Number(nullable));
  const rows = { rowCount, defined: Number(nullable), levelsBefore: (row: number) => row };
  if (!hasNull) return { ...rows, values: slices, valuesBefore: (row) => row };

  const definitions = new Uint8Array(rowCount).fill(1);
  let start = 0;
  for (const { valid, length } of slices) {
    if (valid) definitions.set(valid, start);
    start += length;
  }
  const before = new Int32Array(rowCount + 1);
  for (let row = 0; row < rowCount; row++) before[row + 1] = before[row] + definitions[row];
  return { ...rows, values: slices.map(withoutNulls), definitions, valuesBefore: (row) => before[row] };
}

/** `empty` is the definition level of an empty list. */
function listLevels(slices: readonly ListColumn[], rowCount: number, empty: number): LeveledRows {
  const room = slices.reduce((sum, { items }) => sum + items.length, rowCount);
  const definitions = new Uint8Array(room).fill(empty + 2);
  const repetitions = new Uint8Array(room).fill(1);
  const [levelsBefore, valuesBefore] = [new Int32Array(rowCount + 1), new Int32Array(rowCount + 1)];
  let [next, level, value] = [1, 0, 0];
  for (const { length, valid, offsets, items } of slices) {
    for (let row = 0; row < length; row++, next++) {
      const count = offsets[row + 1] - offsets[row];
      repetitions[level] = 0;
      if (count === 0) definitions[level] = valid?.[row] === 0 ? 0 : empty;
      value += count;
      for (let item = 0; items.valid && item < count; item++) {
        if (items.valid[offsets[row] + item] === 1) continue;
        definitions[level + item] = empty + 1;
        value--;
      }
      level += Math.max(1, count);
      levelsBefore[next] = level;
      valuesBefore[next] = value;
    }
  }
  return {
    rowCount,
    values: slices.map(({ items }) => withoutNulls(items)),
    defined: empty + 2,
    definitions,
    repetitions,
    levelsBefore: (row) => levelsBefore[row],
    valuesBefore: (row) => valuesBefore[row],
  };
}

/** `rows` count from the start of the first page. */
export class ScalarAssembler implements RowAssembler {
  #valid?: Uint8Array;
  #row = 0;

  constructor(private readonly rows: RowRange) {}

  get isComplete(): boolean {
    return this.#row >= this.rows.end;
  }

  add({ count, definitions }: PageLevels): ValueWindow {
    const { rows } = this;
    const within = (row: number) => Math.max(0, Math.min(count, row - this.#row));
    const [start, end, first] = [within(rows.start), within(rows.end), this.#row];
    this.#row += count;
    if (!definitions) return { skip: start, count: end - start };
    const window = { skip: sum(definitions, 0, start), count: sum(definitions, start, end) };
    if (window.count < end - start) {
      this.#valid ??= new Uint8Array(rows.end - rows.start).fill(1);
      this.#valid.set(definitions.subarray(start, end), first + start - rows.start);
    }
    return window;
  }

  finish(values: Column): Column {
    return spreadOverNulls(values, this.#valid);
  }
}

/** `rows` count from the start of the first page. A list may go on in the next page. */
export class ListAssembler implements RowAssembler {
  readonly #offsets: Int32Array;
  readonly #itemValid = new ByteSink();
  #valid?: Uint8Array;
  #hasNullItem = false;
  /** The row of the last level, counted from the first that is wanted. */
  #row: number;
  #isInList: boolean;

  constructor(
    rows: RowRange,
    /** The definition levels of an empty list and of a value. */
    private readonly empty: number,
    private readonly defined: number,
    beginsInList = false,
  ) {
    this.#isInList = beginsInList;
    this.#offsets = new Int32Array(rows.end - rows.start + 1);
    this.#row = -rows.start - 1;
  }

  get isComplete(): boolean {
    return this.#row >= this.#offsets.length - 1;
  }

  add({ count: levelCount, definitions, repetitions }: PageLevels): ValueWindow {
    const { empty, defined } = this;
    const [offsets, length] = [this.#offsets, this.#offsets.length - 1];
    this.#itemValid.reserve(levelCount);
    const [itemValid, firstItem] = [this.#itemValid.bytes, this.#itemValid.length];
    let [row, isInList, item, skip, count] = [this.#row, this.#isInList, firstItem, 0, 0];
    for (let level = 0; level < levelCount; level++) {
      const definition = definitions ? definitions[level] : defined;
      const isValue = definition === defined ? 1 : 0;
      if (repetitions?.[level] === 0) {
        if (++row === length) break;
        if (row >= 0) offsets[row] = item;
        if (row >= 0 && definition < empty) {
          this.#valid ??= new Uint8Array(length).fill(1);
          this.#valid[row] = 0;
        }
        isInList = definition > empty;
      } else if (!isInList || definition <= empty) {
        throw corrupt('an item lies outside any list');
      }
      if (row < 0) skip += isValue;
      else if (isInList) {
        itemValid[item++] = isValue;
        count += isValue;
      }
    }
    [this.#row, this.#isInList, this.#itemValid.length] = [row, isInList, item];
    this.#hasNullItem ||= count < item - firstItem;
    return { skip, count };
  }

  finish(values: Column): Column {
    const [offsets, length] = [this.#offsets, this.#offsets.length - 1];
    if (this.#row < length - 1) throw corrupt('a page holds fewer rows than it claims');
    const items = spreadOverNulls(values, this.#hasNullItem ? this.#itemValid.finish() : undefined);
    offsets[length] = items.length;
    return { kind: 'list', length, valid: this.#valid, offsets, items };
  }
}

function sum(bytes: Uint8Array, start: number, end: number): number {
  let total = 0;
  for (let at = start; at < end; at++) total += bytes[at];
  return total;
}
