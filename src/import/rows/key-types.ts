import type { Column } from '../../column/index.js';
import { allocateWords, KeyIndex, type KeyTable } from '../../index/index.js';

/** Tells which of several vertex types have a key, with one look-up. The keys are held as text. */
export interface KeyTypes {
  readonly types: readonly string[];
  readonly table: KeyTable;
  /** For each key's id, the first and the second type that have it: a position in `types` plus one, or else 0. */
  readonly owners: Int32Array;
}

export class KeyTypesBuilder {
  readonly #index = new KeyIndex('string');
  #owners = allocateWords(0);

  constructor(private readonly types: readonly string[]) {}

  /** `code` is the position of the keys' type. */
  add(keys: Column, code: number): void {
    const ids = this.#index.add(keys);
    if (2 * this.#index.size > this.#owners.length) {
      const larger = allocateWords(4 * this.#index.size);
      larger.set(this.#owners);
      this.#owners = larger;
    }
    const owners = this.#owners;
    for (const id of ids) {
      if (id < 0) continue;
      owners[2 * id] ||= code + 1;
      if (owners[2 * id] !== code + 1) owners[2 * id + 1] ||= code + 1;
    }
  }

  finish(): KeyTypes {
    return { types: this.types, table: this.#index.table, owners: this.#owners };
  }
}
