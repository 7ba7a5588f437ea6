import { locate } from '../errors.js';
import { free } from './ownership.js';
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

/** An array that is read and written in ranges. What is read belongs to the caller. */
export interface SpilledArray<Values extends TypedArray> {
  read(start?: number, end?: number): Promise<Values>;
  write(start: number, values: Values): Promise<void>;
}

interface ArrayMaker<Values> {
  new (length: number): Values;
  readonly BYTES_PER_ELEMENT: number;
}

/** The caller hands the array over. Without a spill, it stays in memory. */
export async function storeArray<Values extends TypedArray>(
  values: Values,
  spill?: Spill,
): Promise<SpilledArray<Values>> {
  if (!spill?.hasDisk) return inMemory(values);
  const stored = spill.reserve(arrayClassOf(values) as unknown as ArrayMaker<Values>, values.length);
  await stored.write(0, values);
  free(values);
  return stored;
}

function inMemory<Values extends TypedArray>(all: Values): SpilledArray<Values> {
  return {
    read: async (start, end) => all.slice(start, end) as Values,
    write: async (start, values) => bytesOf(all.subarray(start)).set(bytesOf(values)),
  };
}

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

  get hasDisk(): boolean {
    return platform.openScratchFile !== undefined;
  }

  async put<Value>(value: Value): Promise<Spilled<Value>> {
    if (!this.hasDisk) return async () => value;
    const { outline, bytes } = flatten(value);
    return loader(outline, await storeArray(bytes, this));
  }

  /** Room for an array. Each element must be written before it is read. */
  reserve<Values extends TypedArray>(create: ArrayMaker<Values>, length: number): SpilledArray<Values> {
    if (!this.hasDisk) return inMemory(new create(length));
    const first = this.#size;
    const positionOf = (index: number) => first + index * create.BYTES_PER_ELEMENT;
    this.#size = positionOf(length);
    this.#file ??= platform.openScratchFile?.(this.folder);
    return {
      read: async (start = 0, end = length) => {
        const values = new create(end - start);
        await this.#use((file) => file.read(bytesOf(values), positionOf(start)));
        return values;
      },
      write: (start, values) => this.#use((file) => file.write(bytesOf(values), positionOf(start))),
    };
  }

  async close(): Promise<void> {
    await (await this.#file?.catch(() => undefined))?.close();
  }

  async #use(operation: (file: ScratchFile) => Promise<void>): Promise<void> {
    try {
      await this.#file?.then(operation);
    } catch (error) {
      throw locate(error, { file: this.folder ?? 'the temporary folder (tempDir, --temp-dir)' }, 'IO');
    }
  }
}

// A function of its own, so that the closure holds on to neither the value nor its bytes.
function loader<Value>(outline: unknown, stored: SpilledArray<Uint8Array>): Spilled<Value> {
  return async () => {
    const { buffer } = await stored.read();
    const restore = (leaf: unknown) =>
      leaf instanceof Slot ? new leaf.create(buffer, leaf.offset, leaf.length) : leaf;
    return mapLeaves(outline, restore) as Value;
  };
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
