import { GraphArError, locate } from '../../errors.js';
import { indexes, mapAhead } from '../../runtime/index.js';
import {
  baseName,
  defaultStore,
  displayLocation,
  type FileStatus,
  isUrl,
  type Store,
} from '../../store/index.js';
import type { ByteStream } from '../../text/index.js';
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
  /** The keys of folders such as `year=2024` that lie between it and the folder or glob that named it. */
  partitionKeys: readonly string[] = [];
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
  stream(onRead?: OnRead): AsyncGenerator<Uint8Array> {
    return this.isGzipped ? gunzip(this.#storedStream(onRead)) : this.#storedStream(onRead);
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

  async *#storedStream(onRead?: OnRead): AsyncGenerator<Uint8Array> {
    const first = Math.min(this.size, FIRST_RANGE_BYTES);
    if (first === 0) return;
    onRead?.(first);
    yield await this.read(0, first);
    let position = first;
    const ranges = indexes(Math.ceil((this.size - first) / RANGE_BYTES));
    const readNth = (nth: number) =>
      this.read(first + nth * RANGE_BYTES, Math.min(this.size, first + (nth + 1) * RANGE_BYTES));
    for await (const bytes of mapAhead(ranges, this.isLocal ? { count: 1 } : REMOTE_RANGES, readNth)) {
      position += bytes.length;
      onRead?.(position);
      yield bytes;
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

/** Real tables shrink 3 to 50 times; a run of one byte shrinks 1,000 times. */
const MAX_RATIO = 500;
/** Up to this size, any ratio passes. */
const FREE_BYTES = 256 * 2 ** 20;
const UNZIP_BYTES = 2 ** 18;

/** Unzips one gzip member after another, checking each one's checksum. */
async function* gunzip(zipped: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  // node:zlib is not imported, so that a bundle for the browser may hold this file.
  const zlib = globalThis.process?.getBuiltinModule?.('node:zlib');
  if (!zlib) throw new GraphArError('UNSUPPORTED', 'gzipped input needs Node');
  const { pipeline } = process.getBuiltinModule('node:stream');
  const inflater = zlib.createGunzip({ chunkSize: UNZIP_BYTES });
  pipeline(zipped, inflater, () => {}); // A failure reaches the loop below.
  let size = 0;
  try {
    for await (const bytes of inflater as AsyncIterable<Uint8Array>) {
      size += bytes.length;
      if (size > FREE_BYTES && size > MAX_RATIO * inflater.bytesWritten) {
        const reason = `it unzips to over ${MAX_RATIO} times its size; if that is right, unzip it first`;
        throw new GraphArError('LIMIT_EXCEEDED', reason);
      }
      yield bytes;
    }
  } catch (error) {
    if (error instanceof GraphArError) throw error;
    const reason = `the gzip data is damaged or cut off: ${(error as Error).message}`;
    throw new GraphArError('CORRUPT', reason, { cause: error });
  }
}
