import { throwIfAborted } from '../errors.js';
import { checkBytes, checkRange } from './arguments.js';
import { alreadyExists, notFound } from './failure.js';
import { joinLocation } from './location.js';
import type { FileStatus, ListRequest, ReadRequest, WritableStore, WriteRequest } from './store.js';

/** Files held in memory, under any path. It shares no bytes with its callers. */
export class MemoryStore implements WritableStore {
  readonly #files = new Map<string, { bytes: Uint8Array; version: string }>();
  #writes = 0;

  async read(location: string, { range, signal }: ReadRequest = {}): Promise<Uint8Array | undefined> {
    throwIfAborted(signal);
    checkRange(range, location);
    return this.#files.get(keyOf(location))?.bytes.slice(range?.start, range?.end);
  }

  async stat(location: string, { signal }: { signal?: AbortSignal } = {}): Promise<FileStatus | undefined> {
    throwIfAborted(signal);
    const file = this.#files.get(keyOf(location));
    return file && { size: file.bytes.length, version: file.version };
  }

  async list(folder: string, { recursive, signal }: ListRequest = {}): Promise<string[]> {
    throwIfAborted(signal);
    // What the keys of its files begin with, also for the roots `.` and `/`.
    const prefix = joinLocation(folder, '_').slice(0, -1);
    return [...this.#files.keys()]
      .filter((key) => key.startsWith(prefix))
      .map((key) => key.slice(prefix.length))
      .filter((name) => recursive || !name.includes('/'))
      .sort();
  }

  async write(location: string, bytes: Uint8Array, { exclusive, signal }: WriteRequest = {}): Promise<void> {
    throwIfAborted(signal);
    checkBytes(bytes, location);
    const key = keyOf(location);
    if (exclusive && this.#files.has(key)) throw alreadyExists(location);
    // Not `slice`, which on a Node buffer is a view.
    this.#files.set(key, { bytes: new Uint8Array(bytes), version: String(++this.#writes) });
  }

  async move(from: string, to: string): Promise<void> {
    const file = this.#files.get(keyOf(from));
    if (!file) throw notFound(from);
    this.#files.delete(keyOf(from));
    this.#files.set(keyOf(to), file);
  }

  async remove(location: string): Promise<void> {
    this.#files.delete(keyOf(location));
  }
}

function keyOf(location: string): string {
  return joinLocation(location, '');
}
