import { locate } from '../errors.js';
import {
  type ArrayClass,
  arrayClassOf,
  bytesOf,
  isTypedArray,
  mapLeaves,
  type TypedArray,
} from './plain-data.js';
import { platform } from './platform.js';
import type { ScratchFile } from './platform-types.js';

/** Brings a spilled value back. */
export type Spilled<Value> = () => Promise<Value>;

/** Where an array lies within its value's bytes. */
class Slot {
  constructor(
    readonly create: ArrayClass,
    readonly offset: number,
    readonly length: number,
  ) {}
}

/** Keeps the typed arrays of plain data in one temporary file. Without a disk, they stay in memory. */
export class Spill {
  #file?: Promise<ScratchFile>;
  #size = 0;

  constructor(private readonly folder?: string) {}

  async put<Value>(value: Value): Promise<Spilled<Value>> {
    if (!platform.openScratchFile) return async () => value;
    const { outline, bytes } = flatten(value);
    const position = this.#size;
    this.#size += bytes.length;
    this.#file ??= platform.openScratchFile(this.folder);
    await this.#use((file) => file.write(bytes, position));
    return this.#loader(outline, position, bytes.length);
  }

  async close(): Promise<void> {
    await (await this.#file?.catch(() => undefined))?.close();
  }

  // A method of its own, so that the closure holds on to neither the value nor its bytes.
  #loader<Value>(outline: unknown, position: number, size: number): Spilled<Value> {
    return async () => {
      const buffer = new ArrayBuffer(size);
      await this.#use((file) => file.read(new Uint8Array(buffer), position));
      const restore = (leaf: unknown) =>
        leaf instanceof Slot ? new leaf.create(buffer, leaf.offset, leaf.length) : leaf;
      return mapLeaves(outline, restore) as Value;
    };
  }

  async #use(operation: (file: ScratchFile) => Promise<void>): Promise<void> {
    try {
      await this.#file?.then(operation);
    } catch (error) {
      throw locate(error, { file: this.folder ?? 'the temporary folder (tempDir, --temp-dir)' }, 'IO');
    }
  }
}

function flatten(value: unknown): { outline: unknown; bytes: Uint8Array } {
  const arrays: [TypedArray, Slot][] = [];
  let size = 0;
  const outline = mapLeaves(value, (leaf) => {
    if (!isTypedArray(leaf)) return leaf;
    const slot = new Slot(arrayClassOf(leaf), size, leaf.length);
    arrays.push([leaf, slot]);
    size += Math.ceil(leaf.byteLength / 8) * 8;
    return slot;
  });
  const bytes = new Uint8Array(size);
  for (const [array, { offset }] of arrays) bytes.set(bytesOf(array), offset);
  return { outline, bytes };
}
