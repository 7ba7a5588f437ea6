import { type ByteSource, bytesSource } from '../codec/index.js';
import { GraphArError, quote, throwIfAborted } from '../errors.js';
import {
  ANYTHING,
  CALLBACK,
  type CallOptions,
  FLAG,
  memoryBudget,
  OBJECT,
  type ResourceOptions,
  type Rules,
  SIGNAL,
} from '../runtime/index.js';
import type { FileStatus, Folder, Store } from '../store/index.js';
import { Cache } from './cache.js';
import { ChangeDetector, isSameFile, readRecord, statusOf } from './change-detector.js';
import {
  CHECKSUMS_FILE,
  type Checksum,
  type Checksums,
  checksumOf,
  readChecksums,
  sameChecksum,
} from './checksums.js';
import { decodeCount } from './count.js';
import { type FilePattern, findMatching } from './file-patterns.js';
import { assertSettled, MARKER_FILE, readMarker, STAGE_FOLDER } from './marker.js';

/** How an archive is opened. */
export interface ReadOptions
  extends Pick<CallOptions, 'signal' | 'onWarning'>,
    Pick<ResourceOptions, 'threads'> {
  /** Where the location is, if not in the store that its form implies. */
  readonly store?: Store;
  /** Holds each file that is read whole against the checksum recorded when it was written. Default: true. */
  readonly verifyChecksums?: boolean;
  /** What look-ups may keep in memory, in bytes or as text such as `'1GB'`. Default: 256 MB. */
  readonly cacheSize?: number | string;
}

export const READ_RULES: Rules<ReadOptions> = {
  signal: SIGNAL,
  onWarning: CALLBACK,
  threads: ANYTHING,
  store: OBJECT,
  verifyChecksums: FLAG,
  cacheSize: ANYTHING,
};

/** A file to read in parts. */
export interface OpenFile extends ByteSource {
  /** All of it is in memory. */
  readonly isWhole: boolean;
}

const CACHE_BYTES = 256 * 2 ** 20;
/** Up to this size, one request for a whole file costs less than several for its parts. */
const WHOLE_FILE_BYTES = 64 * 1024;
/** Ranges that are read again are small: dictionaries and indexes. */
const CACHED_RANGE_BYTES = 2 ** 20;

/** The files of an archive as they were when it was opened. One that has changed since is refused. */
export class Snapshot {
  readonly cache: Cache;
  readonly #verified: Checksums;
  readonly #changes: ChangeDetector;

  private constructor(
    private readonly root: Folder,
    recorded: Checksums,
    { verifyChecksums = true, cacheSize = CACHE_BYTES }: ReadOptions,
    recordStatus?: FileStatus,
  ) {
    this.#verified = verifyChecksums ? recorded : new Map();
    this.cache = new Cache(cacheBytesOf(cacheSize));
    this.#changes = new ChangeDetector(root, recorded, recordStatus);
  }

  static async open(root: Folder, options: ReadOptions = {}): Promise<Snapshot> {
    throwIfAborted(options.signal);
    const [status] = await Promise.all([statusOf(root, CHECKSUMS_FILE), assertSettled(root)]);
    const recorded = await (options.verifyChecksums === false ? readRecord(root) : readChecksums(root));
    return new Snapshot(root, recorded, options, status);
  }

  get location(): string {
    return this.root.location;
  }

  get canList(): boolean {
    return this.root.store.list !== undefined;
  }

  /** A file as errors name it. */
  display(path: string): string {
    return this.root.display(path);
  }

  /** The folder itself, for a program that reads the files on its own, such as Spark or a web browser. */
  folder(): Folder {
    return this.root;
  }

  /** Whether we wrote the file, and recorded it. */
  isRecorded(path: string): boolean {
    return this.#changes.checksums.has(path);
  }

  recordedPaths(): string[] {
    return [...this.#changes.checksums.keys()];
  }

  /** What a read of the file is verified against, if anything. */
  checksum(path: string): Checksum | undefined {
    return this.#verified.get(path);
  }

  /** Whether a recorded file still has its recorded size and, with `whole`, its checksum. */
  async isAsRecorded(path: string, { whole = false } = {}): Promise<boolean> {
    const recorded = this.#changes.checksums.get(path);
    if (!recorded || (await this.stat(path))?.size !== recorded[0]) return false;
    return !whole || sameChecksum(checksumOf(await this.root.require(path)), recorded);
  }

  stat(path: string): Promise<FileStatus | undefined> {
    return this.root.stat(path);
  }

  /** The files in a folder, relative to it; none if the store cannot list. */
  async list(folder = '', options?: { recursive?: boolean; signal?: AbortSignal }): Promise<string[]> {
    return this.canList ? this.root.list(folder, options) : [];
  }

  find(patterns: readonly FilePattern[]): Promise<string[]> {
    return findMatching(this, patterns);
  }

  /** A warning, if a write is under way or has left something behind. */
  async unfinishedWrite(): Promise<string | undefined> {
    if (await readMarker(this.root)) {
      return (
        `${this.display(MARKER_FILE)}: a write is under way, or was interrupted before it changed the graph; ` +
        'if it was interrupted, run it again or run `graphar recover`'
      );
    }
    if ((await this.list(STAGE_FOLDER, { recursive: true })).length === 0) return undefined;
    return `${this.display(STAGE_FOLDER)}: an interrupted write left this folder; it can be deleted`;
  }

  async read(path: string, signal?: AbortSignal): Promise<Uint8Array> {
    return (await this.readIfPresent(path, signal)) ?? this.#missing(path);
  }

  /** A file that we are known to have written is never merely absent. */
  async readIfPresent(path: string, signal?: AbortSignal): Promise<Uint8Array | undefined> {
    throwIfAborted(signal);
    const bytes = await this.root.read(path, { signal });
    const recorded = this.checksum(path);
    if (!recorded) await this.#changes.confirm(path);
    if (!recorded || (bytes && sameChecksum(checksumOf(bytes), recorded))) return bytes;
    return bytes ? this.#damaged(path, bytes.length, recorded[0]) : this.#missing(path);
  }

  async readCount(path: string): Promise<number> {
    return (await this.readCountIfPresent(path)) ?? this.#missing(path);
  }

  async readCountIfPresent(path: string): Promise<number | undefined> {
    await this.#changes.watch(path);
    const bytes = await this.readIfPresent(path);
    return bytes && decodeCount(bytes, this.root.display(path));
  }

  /** A small file is read whole, and so verified. Of a larger one only the size can be. */
  async open(path: string, { whole = false } = {}): Promise<OpenFile> {
    const readWhole = async () => ({ ...bytesSource(await this.read(path)), isWhole: true });
    const size = this.checksum(path)?.[0];
    if (whole || (size !== undefined && size <= WHOLE_FILE_BYTES)) return readWhole();
    const status = (await this.root.stat(path)) ?? (await this.#missing(path));
    if (size !== undefined && status.size !== size) return this.#damaged(path, status.size, size);
    if (status.size <= WHOLE_FILE_BYTES) return readWhole();
    await this.#changes.confirm(path);
    const read = (start: number, end: number) => {
      const load = () => this.#readRange(path, status, start, end);
      if (end - start > CACHED_RANGE_BYTES) return load();
      return this.cache.get(`bytes ${start} ${end} ${path}`, load, ({ length }) => length);
    };
    return { size: status.size, read, isWhole: false };
  }

  async #readRange(path: string, opened: FileStatus, start: number, end: number): Promise<Uint8Array> {
    const bytes = await this.root.read(path, { range: { start, end } });
    // Asked after the read, so that the bytes cannot be newer than the answer.
    if (opened.version === undefined) await this.#changes.confirm(path);
    if (!isSameFile(opened, await this.root.stat(path))) throw this.#changes.rewritten(path);
    if (bytes?.length === end - start) return bytes;
    throw new GraphArError('CORRUPT', `the file ends before byte ${end}`, { file: this.root.display(path) });
  }

  async #missing(path: string): Promise<never> {
    await this.#changes.confirmAll(path);
    throw new GraphArError('NOT_FOUND', 'the file is missing', { file: this.root.display(path) });
  }

  async #damaged(path: string, size: number, recordedSize: number): Promise<never> {
    await this.#changes.confirmAll(path);
    const fault =
      size === recordedSize ? 'its checksum is wrong' : `it has ${size} bytes, not ${recordedSize}`;
    const advice = `if another program rewrote it, delete ${CHECKSUMS_FILE} or set verifyChecksums to false`;
    throw new GraphArError('CORRUPT', `the file is damaged: ${fault}; ${advice}`, {
      file: this.root.display(path),
    });
  }
}

function cacheBytesOf(size: number | string): number {
  try {
    return typeof size === 'number' && size >= 0 ? size : memoryBudget({ memory: size });
  } catch {
    const reason = `cacheSize must be a size such as 512MB, not ${quote(String(size))}`;
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }
}
