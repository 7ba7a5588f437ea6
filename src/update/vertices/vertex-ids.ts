import type { Column } from '../../column/index.js';
import {
  allocateWords,
  asKeys,
  bucketKeysAs,
  canHold,
  KeyIndex,
  lookupKeys,
  SpilledKeys,
} from '../../index/index.js';
import { fieldOf, type VertexInfo } from '../../info/index.js';
import type { StoredVertices } from '../../reader/table/index.js';
import type { RowChecker, WriteJob } from '../../writer/index.js';
import { type AddedKeys, KeyNumbers } from './key-numbers.js';
import { StoredKeys } from './stored-keys.js';

/** For each stored id, the vertex's id after the update, or -1 if it is deleted. Workers share its memory. */
export type Renumbering = Int32Array;

/**
 * The ids of one vertex type during an update. A draft id is the stored one for a stored vertex, and counts on
 * from `storedCount` for a new one. Changes are matched with stored edges by draft ids, and written with final ids.
 */
export class VertexIds {
  added = 0;
  removed = 0;
  renumbering?: Renumbering;
  readonly moved: { from: number; to: number }[] = [];
  readonly #storedKeys = new Map<string, StoredKeys>();
  readonly #addedKeys = new Map<string, KeyIndex | KeyNumbers>();

  constructor(
    private readonly job: WriteJob,
    readonly info: VertexInfo,
    readonly stored: StoredVertices | undefined,
    readonly storedCount: number,
  ) {}

  /** The stored vertices that stay. */
  get keptCount(): number {
    return this.storedCount - this.removed;
  }

  get count(): number {
    return this.keptCount + this.added;
  }

  /** Deletes the stored vertices whose byte in the mask is set, and moves the last ones into the holes. */
  remove(mask: Uint8Array): void {
    this.removed = mask.reduce((sum, flag) => sum + flag, 0);
    if (this.removed === 0) return;
    const renumbering = allocateWords(this.storedCount);
    for (let id = 0, hole = -1; id < mask.length; id++) {
      if (mask[id]) renumbering[id] = -1;
      else if (id < this.keptCount) renumbering[id] = id;
      else {
        hole = mask.indexOf(1, hole + 1);
        renumbering[id] = hole;
        this.moved.push({ from: id, to: hole });
      }
    }
    this.renumbering = renumbering;
  }

  /** The final id of each draft id, or -1 for a deleted vertex. */
  finalIds(draftIds: Int32Array): Int32Array {
    const { renumbering, storedCount, removed } = this;
    return renumbering ? draftIds.map((id) => (id < storedCount ? renumbering[id] : id - removed)) : draftIds;
  }

  /** The stored vertex whose property `key` has each value, or -1. It finds deleted vertices too. */
  async findStored(key: string, values: Column): Promise<Int32Array> {
    const added = this.#added(key);
    const keys = asKeys(added.type, values);
    if (added instanceof KeyNumbers) return added.findStored(keys);
    return (await this.storedKeys(key)?.find(keys)) ?? new Int32Array(values.length).fill(-1);
  }

  /** The same without the deleted vertices. */
  async findKept(key: string, values: Column): Promise<Int32Array> {
    const { renumbering } = this;
    const ids = await this.findStored(key, values);
    return renumbering ? ids.map((id) => (renumbering[id] < 0 ? -1 : id)) : ids;
  }

  /** The draft id of the kept or new vertex that has each value, or -1. */
  async find(key: string, values: Column): Promise<Int32Array> {
    const ids = await this.findKept(key, values);
    if (this.added === 0) return ids;
    const added = this.#added(key);
    const keys = asKeys(added.type, values);
    const numbers = added instanceof KeyNumbers ? await added.findAdded(keys) : lookupKeys(added.table, keys);
    return ids.map((id, row) => (numbers[row] < 0 ? id : this.storedCount + numbers[row]));
  }

  storedKeys(key: string): StoredKeys | undefined {
    if (!this.stored?.info.containProperty(key)) return undefined;
    const keys = this.#storedKeys.get(key) ?? new StoredKeys(this.job.context, this.stored, key);
    this.#storedKeys.set(key, keys);
    return keys;
  }

  /** The keys of the new vertices, in their order. */
  addedKeys(key: string): AddedKeys {
    return this.#added(key);
  }

  /** Whether the indexes of a property can stay in memory while one more batch of its values is handled. */
  async keysFit(key: string, values: Column, mayAdd: boolean): Promise<boolean> {
    const added = this.#added(key);
    if (added instanceof KeyNumbers) return false;
    const isIndexed = await this.storedKeys(key)?.needsIndex(values.length);
    const count = (isIndexed ? this.storedCount : 0) + added.size + (mayAdd ? 2 * values.length : 0);
    return canHold(added, count, values, this.job.context.keyLimit);
  }

  async spillKeys(key: string): Promise<KeyNumbers> {
    const { context, options } = this.job;
    const index = this.#added(key);
    if (index instanceof KeyNumbers) return index;
    const stored = await this.storedKeys(key)?.spill();
    const all = stored ?? new SpilledKeys(context, index.type);
    const numbers = new KeyNumbers(all, all.size, options.onMissingEndpoint === 'create');
    if (index.size > 0) {
      const keys = index.keys();
      const question = await all.ask(bucketKeysAs(all.type, keys));
      await all.search([question], { adds: true });
      await all.add(question, keys, () => {});
      numbers.takeBatch([{ keys, numbers: await all.find(keys) }]);
      numbers.add(keys);
    }
    this.#addedKeys.set(key, numbers);
    return numbers;
  }

  #added(key: string): KeyIndex | KeyNumbers {
    const place = { file: this.info.title, column: key };
    const index =
      this.#addedKeys.get(key) ?? new KeyIndex(fieldOf(this.info.getProperty(key)).type, { place });
    this.#addedKeys.set(key, index);
    return index;
  }
}

/** The keys of the good rows for which no id was found, with nulls for the others. A key index passes over nulls. */
export function unfoundKeys(keys: Column, ids: Int32Array, checker: RowChecker): Column {
  const valid = new Uint8Array(ids.length).map((_, row) => Number(ids[row] < 0 && !checker.isRejected(row)));
  return { ...keys, valid };
}
