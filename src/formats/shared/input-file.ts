import type { ByteSource } from '../../codec/index.js';
import { GraphArError, locate } from '../../errors.js';
import { indexes, mapAhead } from '../../runtime/index.js';
import {
  type ByteRange,
  baseName,
  defaultStore,
  displayLocation,
  type FileStatus,
  isUrl,
  type Store,
} from '../../store/index.js';
import type { ByteStream } from '../../text/index.js';
import { compressionOf, decompress } from './packed/decompress.js';
import type { SourceFile, TextDialect } from './source.js';

/** Hears how many of a file's stored bytes have been read. */
export type OnRead = (position: number) => void;

const RANGE_BYTES = 4 * 2 ** 20;
/** The first range is small, since many readers want no more than a file's first lines. */
const FIRST_RANGE_BYTES = 2 ** 18;
/** The size of a tar header. */
const START_BYTES = 512;
const REMOTE_RANGES = { count: 4 };

/** The bytes of one input file. */
export class InputFile implements SourceFile {
  /** Its location, fit for a message. */
  readonly name: string;
  readonly size: number;
  readonly version?: string;
  isGzipped = false;
  /** The keys of folders such as `year=2024` that lie between it and the folder or glob that named it. */
  partitionKeys: readonly string[] = [];
  /** Any thread can read it by its location alone. */
  readonly isLocal: boolean;
  /** How it is written, if we made its text. This overrides the options. */
  dialect?: TextDialect;
  #start: Uint8Array = new Uint8Array(0);
  #layers: readonly string[] = [];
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
    return status && new InputFile(location, status, store, signal).#withStart();
  }

  /** A file that was taken out of `outer`, or else out of a pipe. `packing` says how, in words. */
  static of(
    { size, read }: ByteSource,
    location: string,
    packing: string,
    outer?: InputFile,
  ): Promise<InputFile> {
    const status = { size, version: outer?.version };
    const store: Store = {
      read: (_, { range = { start: 0, end: size } } = {}) => read(range.start, Math.min(size, range.end)),
      async stat() {
        await outer?.checkUnchanged();
        return status;
      },
    };
    const file = new InputFile(location, status, store);
    file.#layers = [packing, ...(outer ? outer.#layers : [])];
    return file.#withStart();
  }

  /** The first stored bytes, enough to tell a compression or a container. */
  get start(): Uint8Array {
    return this.#start;
  }

  /** How it is compressed and packed, in words, from the inside out. */
  get packing(): string[] {
    return [...(this.isGzipped ? ['gzipped'] : []), ...this.#layers];
  }

  get isUnpacked(): boolean {
    return this.#layers.length > 0;
  }

  /** In lower case, and looking past that of a compression. */
  get extension(): string {
    return /\.([a-z]+?)(\.(gz|gzip|zstd?|bz2))?$/.exec(baseName(this.location).toLowerCase())?.[1] ?? '';
  }

  /** The bytes as they are stored, not unzipped. */
  read(start: number, end: number): Promise<Uint8Array> {
    return readRange(this.location, start, end, this.#store, this.#signal);
  }

  /** The content from start to end, unzipped. */
  stream(onRead?: OnRead): AsyncGenerator<Uint8Array> {
    const stored = this.storedStream(undefined, onRead);
    return this.isGzipped ? decompress(stored, 'gzip') : stored;
  }

  /** The first bytes of the content: a few thousand at least, if there are as many. */
  async peek(): Promise<Uint8Array> {
    for await (const bytes of this.within(this.stream())) return bytes;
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

  /** A range of the bytes as they are stored. */
  async *storedStream(
    { start, end }: ByteRange = { start: 0, end: this.size },
    onRead?: OnRead,
  ): AsyncGenerator<Uint8Array> {
    const first = Math.min(end, start + FIRST_RANGE_BYTES);
    if (first === start) return;
    onRead?.(first);
    yield await this.read(start, first);
    let position = first;
    const ranges = indexes(Math.ceil((end - first) / RANGE_BYTES));
    const readNth = (nth: number) =>
      this.read(first + nth * RANGE_BYTES, Math.min(end, first + (nth + 1) * RANGE_BYTES));
    for await (const bytes of mapAhead(ranges, this.isLocal ? { count: 1 } : REMOTE_RANGES, readNth)) {
      position += bytes.length;
      onRead?.(position);
      yield bytes;
    }
  }

  async #withStart(): Promise<this> {
    this.#start = (await this.read(0, Math.min(this.size, START_BYTES))).slice();
    this.isGzipped = compressionOf(this.#start) === 'gzip';
    return this;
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
  stream: AsyncIterable<Uint8Array>,
  count: number,
): AsyncGenerator<Uint8Array> {
  let left = count;
  for await (const bytes of stream) {
    if (left < bytes.length) yield bytes.subarray(left);
    left = Math.max(0, left - bytes.length);
  }
}

/** The first `count` bytes of a stream. */
export async function* takeBytes(stream: ByteStream, count: number): AsyncGenerator<Uint8Array> {
  let left = count;
  for await (const bytes of stream) {
    yield bytes.subarray(0, left);
    left -= bytes.length;
    if (left <= 0) return;
  }
}

function changed(location: string): GraphArError {
  return new GraphArError('IO', 'the file changed while it was being read', {
    file: displayLocation(location),
  });
}
