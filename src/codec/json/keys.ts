import { GraphArError } from '../../errors.js';
import type { JsonCursor } from '../../text/index.js';
import { checkColumnCount, decodeText, encodeText, isUtf8, NOT_UTF8, spells } from '../../text/index.js';

/** Numbers the keys of records. They mostly repeat one order, so the likely key is tried before any lookup. */
export class MemberNames {
  readonly names: string[] = [];
  readonly #spellings: Uint8Array[] = [];
  readonly #numbers = new Map<string, number>();
  /** For each key, the one that followed it last time. */
  readonly #followers: number[] = [];
  #previous = 0;

  constructor(names: readonly string[] = []) {
    for (const name of names) this.#add(name);
  }

  /** The number of the key that the cursor has just read; a new key gets the next number. */
  find({ text, start, end }: JsonCursor): number {
    let key = this.#followers[this.#previous];
    if (key === undefined || !spells(text, start, end, this.#spellings[key])) {
      if (!isUtf8(text, start, end)) throw new GraphArError('INVALID_VALUE', `a key is ${NOT_UTF8}`);
      const name = decodeText(text, start, end);
      key = this.#numbers.get(name) ?? this.#add(name);
      this.#followers[this.#previous] = key;
    }
    this.#previous = key;
    return key;
  }

  #add(name: string): number {
    const key = this.names.push(name) - 1;
    checkColumnCount(this.names.length);
    this.#spellings.push(encodeText(name));
    this.#numbers.set(name, key);
    this.#followers.push(key);
    return key;
  }
}
