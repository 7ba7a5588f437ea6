import { GraphArError } from '../errors.js';
import { joinBytes, mapAll } from '../runtime/index.js';
import { attempt, notFound } from './failure.js';
import { displayLocation, joinLocation, schemeOf } from './location.js';
import { absoluteLocation, defaultStore } from './resolve.js';
import type { FileStatus, Store, WritableStore } from './store.js';

type ReadOptions = Parameters<Store['read']>[1];
type ListOptions = Parameters<WritableStore['list']>[1];
type WriteOptions = Parameters<WritableStore['write']>[2];

const impliedStores = new WeakSet<Store>();

/** A folder of a store. Paths are raw text relative to it, and every failure names its file. */
export class Folder {
  readonly location: string;
  readonly store: Store;

  constructor(location: string | URL, store?: Store) {
    checkArguments(location, store);
    const isAsGiven = store !== undefined && schemeOf(String(location)) !== 'file';
    this.location = joinLocation(isAsGiven ? String(location) : absoluteLocation(location), '');
    this.store = store ?? defaultStore(this.location);
    if (!store) impliedStores.add(this.store);
  }

  /** The store, unless the location implied it. Two folders are one if this and their location are the same. */
  get givenStore(): Store | undefined {
    return impliedStores.has(this.store) ? undefined : this.store;
  }

  locate(relative: string): string {
    return joinLocation(this.location, relative);
  }

  /** A file as errors name it: without credentials or a query. */
  display(relative: string): string {
    return displayLocation(this.locate(relative));
  }

  child(relative: string): Folder {
    return new Folder(this.locate(relative), this.store);
  }

  async read(relative: string, options?: ReadOptions): Promise<Uint8Array | undefined> {
    const location = this.locate(relative);
    return attempt(location, options?.signal, async () =>
      checkAnswer(await this.store.read(location, options), options),
    );
  }

  /** Like `read`, but a missing file is an error. */
  async require(relative: string, options?: ReadOptions): Promise<Uint8Array> {
    const bytes = await this.read(relative, options);
    if (bytes === undefined) throw notFound(this.locate(relative));
    return bytes;
  }

  async stat(relative: string, options?: { signal?: AbortSignal }): Promise<FileStatus | undefined> {
    const location = this.locate(relative);
    return attempt(location, options?.signal, () => this.store.stat(location, options));
  }

  /** The files in the subfolder `relative`, relative to that subfolder and sorted. */
  async list(relative = '', options?: ListOptions): Promise<string[]> {
    const location = this.locate(relative);
    return attempt(location, options?.signal, async () => {
      if (!this.store.list) throw new GraphArError('UNSUPPORTED', 'this store cannot list a folder');
      return (await this.store.list(location, options)).toSorted();
    });
  }

  async write(relative: string, bytes: Uint8Array, options?: WriteOptions): Promise<void> {
    const location = this.locate(relative);
    return attempt(location, options?.signal, () => this.#writable().write(location, bytes, options));
  }

  async writeStream(relative: string, blocks: AsyncIterable<Uint8Array>): Promise<void> {
    const location = this.locate(relative);
    return attempt(location, undefined, async () => {
      const store = this.#writable();
      if (store.writeStream && !overridesWrite(store)) return store.writeStream(location, blocks);
      const all: Uint8Array[] = [];
      for await (const block of blocks) all.push(block);
      return store.write(location, joinBytes(all));
    });
  }

  async move(from: string, to: string): Promise<void> {
    const source = this.locate(from);
    return attempt(source, undefined, () => this.#writable().move(source, this.locate(to)));
  }

  async remove(relative: string): Promise<void> {
    const location = this.locate(relative);
    return attempt(location, undefined, () => this.#writable().remove(location));
  }

  async removeAll(relatives: readonly string[]): Promise<void> {
    const store = this.store as WritableStore;
    if (relatives.length < 2 || !store.removeBatch) {
      await mapAll(relatives, (relative) => this.remove(relative));
    } else {
      const locations = relatives.map((relative) => this.locate(relative));
      await attempt(this.location, undefined, () => store.removeBatch?.(locations));
    }
  }

  #writable(): WritableStore {
    if (hasMethods(this.store, ['list', 'write', 'move', 'remove'])) return this.store as WritableStore;
    throw new GraphArError(
      'UNSUPPORTED',
      'this store is read-only; write to a path, to S3 or to a MemoryStore',
    );
  }
}

function checkArguments(location: unknown, store: unknown): void {
  if (typeof location !== 'string' && !(location instanceof URL))
    throw new GraphArError(
      'INVALID_ARGUMENT',
      `a location must be a string or a URL, not ${typeof location}`,
    );
  if (store !== undefined && !hasMethods(store, ['read', 'stat']))
    throw new GraphArError('INVALID_ARGUMENT', 'the option "store" needs the methods read and stat', {
      file: displayLocation(String(location)),
    });
}

/** A subclass that has only its own `write`, perhaps to encrypt, must still see every file. */
function overridesWrite(store: object): boolean {
  if (Object.hasOwn(store, 'writeStream')) return false;
  return Object.hasOwn(store, 'write') || overridesWrite(Object.getPrototypeOf(store) ?? { write: true });
}

function hasMethods(store: unknown, names: string[]): boolean {
  return names.every((name) => typeof (store as Record<string, unknown> | null)?.[name] === 'function');
}

/** A user's store that overlooks `range` would otherwise pass a file's first bytes off as any others. */
function checkAnswer(bytes: Uint8Array | undefined, { range }: ReadOptions = {}): Uint8Array | undefined {
  if (bytes === undefined) return undefined;
  if (!ArrayBuffer.isView(bytes)) throw new Error("the store's read must give a Uint8Array or undefined");
  if (range && bytes.length > range.end - range.start)
    throw new Error(`the store gave ${bytes.length} bytes for a range of ${range.end - range.start}`);
  return bytes;
}
