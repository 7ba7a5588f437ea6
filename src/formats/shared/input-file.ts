import { GraphArError, locate } from '../../errors.js';
import { indexes, mapAhead } from '../../runtime/index.js';
import type { FileStatus, Store } from '../../store/index.js';
import { baseName, defaultStore, displayLocation, isUrl } from '../../store/index.js';
import { gunzip } from './gunzip.js';
import type { SourceFile } from './source.js';

/** Hears how many of a file's stored bytes have been read. */
export type OnRead = (position: number) => void;

const RANGE_BYTES = 4 * 2 ** 20;
/** The first range is small, since many readers want no more than a file's first lines. */
const FIRST_RANGE_BYTES = 2 ** 18;
const REMOTE_RANGES = { count: 4 };

/** The bytes of one input file. */
export class InputFile implements SourceFile {
  /** Its location, fit for a message. */
  readonly name: string;
  readonly size: number;
  readonly version?: string;
  isGzipped = false;
  /** Any thread can read it by its location alone. */
  readonly isLocal: boolean;
  readonly #store: Store;
  readonly #signal?: AbortSignal;

  private constructor(
    readonly location: string,
    { size, version }: FileStatus,
    store: Store | undefined,
    signal?: AbortSignal,
  ) {
    this.name = displayLocation(location);
    this.size = size;
    this.version = version;
    this.isLocal = !store && !isUrl(location);
    this.#store = store ?? defaultStore(location);
    this.#signal = signal;
  }

  /** Gives nothing if there is no such file. */
  static async open(location: string, store?: Store, signal?: AbortSignal): Promise<InputFile | undefined> {
    const status = await (store ?? defaultStore(location)).stat(location, { signal });
    if (!status) return undefined;
    const file = new InputFile(location, status, store, signal);
    const [first, second] = file.size > 2 ? await file.read(0, 2) : [];
    file.isGzipped = first === 0x1f && second === 0x8b;
    return file;
  }

  /** In lower case, and looking past `.gz`. */
  get extension(): string {
    return /\.([a-z]+?)(\.gz|\.gzip)?$/.exec(baseName(this.location).toLowerCase())?.[1] ?? '';
  }

  /** The bytes as they are stored, not unzipped. */
  read(start: number, end: number): Promise<Uint8Array> {
    return readRange(this.location, start, end, this.#store, this.#signal);
  }

  /** The content from start to end, unzipped. */
  chunks(onRead?: OnRead): AsyncGenerator<Uint8Array> {
    return this.isGzipped ? gunzip(this.#storedChunks(onRead)) : this.#storedChunks(onRead);
  }

  /** The first bytes of the content: a few thousand at least, if there are as many. */
  async peek(): Promise<Uint8Array> {
    for await (const chunk of this.within(this.chunks())) return chunk;
    return new Uint8Array(0);
  }

  /** The same items, with this file named in any error. */
  async *within<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
    try {
      yield* items;
    } catch (error) {
      throw locate(error, { file: this.name });
    }
  }

  /** Refuses a file that has changed, since ranges of two versions would make rows that neither has. */
  async checkUnchanged(): Promise<void> {
    const now = await this.#store.stat(this.location, { signal: this.#signal });
    if (now?.size !== this.size || now.version !== this.version) throw changed(this.location);
  }

  async *#storedChunks(onRead?: OnRead): AsyncGenerator<Uint8Array> {
    const first = Math.min(this.size, FIRST_RANGE_BYTES);
    if (first === 0) return;
    onRead?.(first);
    yield await this.read(0, first);
    let position = first;
    const ranges = indexes(Math.ceil((this.size - first) / RANGE_BYTES));
    const readNth = (nth: number) =>
      this.read(first + nth * RANGE_BYTES, Math.min(this.size, first + (nth + 1) * RANGE_BYTES));
    for await (const chunk of mapAhead(ranges, this.isLocal ? { count: 1 } : REMOTE_RANGES, readNth)) {
      position += chunk.length;
      onRead?.(position);
      yield chunk;
    }
  }
}

/** Exactly the bytes from `start` up to `end`. */
export async function readRange(
  location: string,
  start: number,
  end: number,
  store = defaultStore(location),
  signal?: AbortSignal,
): Promise<Uint8Array> {
  if (start === end) return new Uint8Array(0);
  const bytes = await store.read(location, { range: { start, end }, signal });
  if (bytes?.length !== end - start) throw changed(location);
  return bytes;
}

/** A stream without its first `count` bytes. */
export async function* skipBytes(
  chunks: AsyncIterable<Uint8Array>,
  count: number,
): AsyncGenerator<Uint8Array> {
  let left = count;
  for await (const chunk of chunks) {
    if (left < chunk.length) yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}

function changed(location: string): GraphArError {
  return new GraphArError('IO', 'the file changed while it was being read', {
    file: displayLocation(location),
  });
}
