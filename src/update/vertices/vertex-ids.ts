import type { Column } from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { allocateWords, KeyIndex, lookupKeys } from '../../index/index.js';
import { fieldOf, type VertexInfo } from '../../info/index.js';
import type { StoredVertices } from '../../reader/table/index.js';
import type { Context } from '../../runtime/index.js';
import type { RowChecker } from '../../writer/index.js';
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
  readonly #addedKeys = new Map<string, KeyIndex>();

  constructor(
    private readonly context: Context,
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
    return (
      (await this.storedKeys(key)?.find(this.#asKeys(key, values))) ?? new Int32Array(values.length).fill(-1)
    );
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
    const numbers = lookupKeys(this.addedKeys(key).table, this.#asKeys(key, values));
    return ids.map((id, row) => (numbers[row] < 0 ? id : this.storedCount + numbers[row]));
  }

  storedKeys(key: string): StoredKeys | undefined {
    if (!this.stored?.info.containProperty(key)) return undefined;
    const keys = this.#storedKeys.get(key) ?? new StoredKeys(this.context, this.stored, key);
    this.#storedKeys.set(key, keys);
    return keys;
  }

  /** The keys of the new vertices, in their order. */
  addedKeys(key: string): KeyIndex {
    const options = { maxBytes: this.context.residentLimit, place: { file: this.info.title, column: key } };
    const index = this.#addedKeys.get(key) ?? new KeyIndex(fieldOf(this.info.getProperty(key)).type, options);
    this.#addedKeys.set(key, index);
    return index;
  }

  /** A value that the key's type cannot hold becomes null, and so matches no vertex. */
  #asKeys(key: string, values: Column): Column {
    return castColumn(values, this.addedKeys(key).type, () => {});
  }
}

/** The keys of the good rows for which no id was found, with nulls for the others. A key index passes over nulls. */
export function unfoundKeys(keys: Column, ids: Int32Array, checker: RowChecker): Column {
  const valid = new Uint8Array(ids.length).map((_, row) => Number(ids[row] < 0 && !checker.isRejected(row)));
  return { ...keys, valid };
}
