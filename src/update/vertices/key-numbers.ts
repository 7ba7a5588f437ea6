import {
  type Batch,
  batchOf,
  type Column,
  concatBatches,
  concatInt32s,
  type DataType,
  getColumn,
  isNull,
  rowsWhere,
  sliceBatches,
  takeColumn,
} from '../../column/index.js';
import type { SpilledKeys } from '../../index/index.js';
import { KeyIndex, lookupKeys } from '../../index/index.js';

/** Numbers the keys of new vertices from 0, as a `KeyIndex` does. */
export type AddedKeys = Pick<KeyIndex, 'type' | 'size' | 'add' | 'keys'>;

/**
 * The stored and the new keys of one property, once they have outgrown memory. Every key that an update meets has a
 * number in `all`, which for a stored key is its id. Only the numbers of the batch at hand are in memory.
 */
export class KeyNumbers implements AddedKeys {
  size = 0;
  /** By number, a key's place among the new vertices plus one, or zero. */
  #places = new Int32Array(0);
  #atHand: { index: KeyIndex; numbers: Int32Array };
  readonly #kept: Batch[] = [];

  /** The first `storedCount` of `all` are the stored keys. `keys` works only with `keepsKeys`. */
  constructor(
    readonly all: SpilledKeys,
    private readonly storedCount: number,
    private readonly keepsKeys: boolean,
  ) {
    this.#atHand = { index: new KeyIndex(all.type), numbers: new Int32Array(0) };
  }

  get type(): DataType {
    return this.all.type;
  }

  /** Takes the key columns of the next batch, with the number of each key, or -1. */
  takeBatch(columns: readonly { keys: Column; numbers: Int32Array }[]): void {
    const index = new KeyIndex(this.type);
    const codes = concatInt32s(columns.map(({ keys }) => index.add(keys)));
    const byRow = concatInt32s(columns.map((column) => column.numbers));
    const numbers = new Int32Array(index.size);
    for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) numbers[codes[row]] = byRow[row];
    this.#atHand = { index, numbers };
  }

  async findStored(keys: Column): Promise<Int32Array> {
    return (await this.#numbersOf(keys)).map((number) => (number < this.storedCount ? number : -1));
  }

  async findAdded(keys: Column): Promise<Int32Array> {
    return (await this.#numbersOf(keys)).map((number) => (this.#places[number] ?? 0) - 1);
  }

  /** The keys must be among those at hand. */
  add(keys: Column): Int32Array {
    if (this.#places.length < this.all.size) {
      const places = new Int32Array(this.all.size);
      places.set(this.#places);
      this.#places = places;
    }
    const { index, numbers } = this.#atHand;
    const isNew = new Uint8Array(keys.length);
    const places = lookupKeys(index.table, keys).map((code, row) => {
      if (code < 0) return -1;
      isNew[row] = Number(this.#places[numbers[code]] === 0);
      this.#places[numbers[code]] ||= ++this.size;
      return this.#places[numbers[code]] - 1;
    });
    const added = this.keepsKeys && takeColumn(keys, rowsWhere(isNew));
    if (added) this.#kept.push(batchOf(added.length, [['key', added]]));
    return places;
  }

  keys(start = 0, end = this.size): Column {
    return getColumn(concatBatches(sliceBatches(this.#kept, { start, end })), 'key');
  }

  async #numbersOf(keys: Column): Promise<Int32Array> {
    const { index, numbers } = this.#atHand;
    const codes = lookupKeys(index.table, keys);
    const areAtHand = codes.every((code, row) => code >= 0 || isNull(keys, row));
    return areAtHand ? codes.map((code) => (code < 0 ? -1 : numbers[code])) : this.all.find(keys);
  }
}
