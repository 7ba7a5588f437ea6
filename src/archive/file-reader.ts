import { type ByteSource, bytesSource, withEndFetched } from '../codec/index.js';
import { GraphArError, throwIfAborted } from '../errors.js';
import { once } from '../runtime/index.js';
import type { ByteRange, FileStatus, Folder } from '../store/index.js';
import { isDenied, isYamlName } from '../store/index.js';
import {
  blockRanges,
  blocksMatch,
  encodeBlockChecksums,
  RunningChecksums,
  STREAMED_FILE_BYTES,
  WHOLE_FILE_BYTES,
} from './block-checksums.js';
import type { Cache } from './cache.js';
import type { ChangeDetector } from './change-detector.js';
import { checksumOf, type FileRecord, sameChecksum } from './checksums.js';
import { blocksPath, CHECKSUMS_FILE, historyPath, stagedPath, unlessDenied } from './own-files.js';
import { type ArchiveState, isSameFile } from './state.js';

/** A file to read in parts. */
export interface OpenFile extends ByteSource {
  /** All of it is in memory. */
  readonly isWhole: boolean;
}

interface ReadRequest {
  readonly range?: ByteRange;
  readonly signal?: AbortSignal;
}

/** Ranges that are read again are small: dictionaries and indexes. */
const CACHED_RANGE_BYTES = 2 ** 20;
const STEP_BYTES = 4 * 2 ** 20;

/**
 * Finds the bytes that a file has in one state of an archive. A file goes from its writer's stage to its standard
 * path, and from there to the history. Looking in that order cannot miss one that is on its way.
 */
export class FileReader {
  constructor(
    private readonly root: Folder,
    private readonly state: ArchiveState,
    private readonly changes: ChangeDetector,
    private readonly cache: Cache,
    private readonly verifies: boolean,
  ) {}

  /** A recorded data file is never merely absent. `range` only limits the size of a file that is not one. */
  async readIfPresent(path: string, { range, signal }: ReadRequest = {}): Promise<Uint8Array | undefined> {
    throwIfAborted(signal);
    const record = this.state.files.get(path);
    if (!record || record.isDefinition || !this.verifies)
      return this.#readUnverified(path, { range, signal });
    let size: number | undefined;
    const bytes = await this.#search(path, record, { signal }, (found) => {
      size = found.length;
      return sameChecksum(checksumOf(found), record.checksum);
    });
    return bytes ?? (size === undefined ? this.missing(path) : this.#damaged(path, size, record));
  }

  async read(path: string, signal?: AbortSignal): Promise<Uint8Array> {
    return (await this.readIfPresent(path, { signal })) ?? this.missing(path);
  }

  async open(path: string, whole: boolean): Promise<OpenFile> {
    const record = this.state.files.get(path);
    const parts = whole ? undefined : await this.#openInParts(path, record);
    if (!parts) return { ...bytesSource(await this.read(path)), isWhole: true };
    const read = (start: number, end: number) => {
      const load = () => parts.read(start, end);
      if (end - start > CACHED_RANGE_BYTES) return load();
      return this.cache.get(`bytes ${start} ${end} ${path}`, load, ({ length }) => length);
    };
    return { size: parts.size, read, isWhole: false };
  }

  async openToScan(path: string, signal?: AbortSignal): Promise<ByteSource> {
    const record = this.state.files.get(path);
    // A web server may answer a request for a range with the whole file, so its files are seldom read in parts.
    const isWeb = !this.root.store.list;
    const limit = isWeb ? 8 * STREAMED_FILE_BYTES : STREAMED_FILE_BYTES;
    if (record ? record.checksum[0] <= limit : isWeb) return bytesSource(await this.read(path, signal));
    if (!record) {
      const start = await this.readIfPresent(path, { range: { start: 0, end: limit + 1 }, signal });
      if (!start || start.length <= limit) return bytesSource(start ?? (await this.missing(path)));
    }
    const parts =
      record && this.verifies
        ? this.#openVerified(path, record, signal)
        : await this.#openInParts(path, record);
    if (!parts) return bytesSource(await this.read(path, signal));
    const read = async (start: number, end: number) => {
      throwIfAborted(signal);
      return parts.read(start, end);
    };
    return withEndFetched({ size: parts.size, read }, WHOLE_FILE_BYTES);
  }

  async stat(path: string): Promise<FileStatus | undefined> {
    const [record, stage] = [this.state.files.get(path), this.#stagedPlace(path)];
    if (this.state.pending?.removals.has(path)) return undefined;
    const status =
      (stage && (await unlessDenied(this.root.stat(stage)))) ||
      (await this.root.stat(path).catch((error) => this.#unlessReplaced(path, error)));
    if (!this.state.manifest || status?.size === record?.checksum[0]) return status;
    return (await this.changes.isReplaced(path)) ? record && { size: record.checksum[0] } : status;
  }

  missing(path: string): Promise<never> {
    return this.#fail(path, 'NOT_FOUND', 'the file is missing');
  }

  /** Nothing if the file is better read whole, or can be verified only so. */
  async #openInParts(path: string, record: FileRecord | undefined): Promise<ByteSource | undefined> {
    if (record?.hasBlocks) {
      if (!this.verifies && (await this.stat(path))?.size !== record.checksum[0]) return undefined;
      return this.#openVerified(path, record);
    }
    if (this.state.pending || (record && (record.since > 0 || record.checksum[0] <= WHOLE_FILE_BYTES)))
      return undefined;
    const status = (await this.root.stat(path)) ?? (await this.missing(path));
    const isResized = record && this.verifies && status.size !== record.checksum[0];
    if (isResized) return this.#damaged(path, status.size, record);
    if (status.size <= WHOLE_FILE_BYTES) return undefined;
    if (await this.changes.isReplaced(path)) throw this.changes.rewritten(path);
    if (!record) await this.changes.assertNotMoved(path);
    return { size: status.size, read: (start, end) => this.#readUnchanged(path, status, { start, end }) };
  }

  /** Each range is verified by the stored checksums of its blocks, or else by way of the file's own checksum. */
  #openVerified(path: string, record: FileRecord, signal?: AbortSignal): ByteSource {
    const [size] = record.checksum;
    const computed = once(() => this.#computeBlockChecksums(path, record, signal));
    const read = async (start: number, end: number) => {
      if (end > size) throw this.#endsBefore(path, end);
      const whole = await this.cache.find<Uint8Array>(`whole ${path}`);
      if (whole) return whole.subarray(start, end);
      const { data, words } = blockRanges({ start, end }, size);
      const readBy = (expected: Promise<Uint8Array | undefined>) =>
        this.#search(path, record, { range: data }, async (found) => {
          const stored = await expected;
          return stored?.length === words.end - words.start && blocksMatch(found, stored, record.checksum);
        });
      const stored = () =>
        this.root.read(blocksPath(path, record.since), { range: words }).catch(() => undefined);
      let bytes = record.hasBlocks ? await readBy(stored()) : undefined;
      const all = !bytes && size > STREAMED_FILE_BYTES && (await computed());
      if (all) bytes = await readBy(Promise.resolve(all.subarray(words.start, words.end)));
      if (bytes) return bytes.subarray(start - data.start, end - data.start);
      const load = () => this.read(path);
      return (await this.cache.get(`whole ${path}`, load, ({ length }) => length)).subarray(start, end);
    };
    return { size, read };
  }

  /** Reads a file through once. Gives nothing unless it matches its checksum. */
  async #computeBlockChecksums(
    path: string,
    record: FileRecord,
    signal?: AbortSignal,
  ): Promise<Uint8Array | undefined> {
    const [size] = record.checksum;
    for (const place of this.#places(path, record)) {
      const sums = new RunningChecksums(true);
      for (let start = 0; start <= size && start === sums.checksum[0]; start += STEP_BYTES) {
        const bytes = await this.#readAt(place, path, { range: { start, end: start + STEP_BYTES }, signal });
        if (bytes) sums.add(bytes);
      }
      if (sameChecksum(sums.checksum, record.checksum))
        return encodeBlockChecksums(sums.blockCrcs as Uint32Array, record.checksum);
    }
    return undefined;
  }

  /** Of a file without block checksums, all that can be known is that nobody has replaced it. */
  async #readUnchanged(path: string, opened: FileStatus, range: ByteRange): Promise<Uint8Array> {
    const bytes = await this.root.read(path, { range });
    // Asked after the read, so that the bytes cannot be newer than the answer.
    const isReplaced = opened.version === undefined && (await this.changes.isReplaced(path));
    if (isReplaced || !isSameFile(opened, await this.root.stat(path))) throw this.changes.rewritten(path);
    if (bytes?.length === range.end - range.start) return bytes;
    throw this.#endsBefore(path, range.end);
  }

  /** Takes whatever lies at the standard path, unless a later version has put it there. */
  async #readUnverified(path: string, request: ReadRequest): Promise<Uint8Array | undefined> {
    if (this.state.pending?.removals.has(path)) return undefined;
    const [record, stage] = [this.state.files.get(path), this.#stagedPlace(path)];
    const staged = stage && (await unlessDenied(this.root.read(stage, request)));
    const bytes =
      staged || (await this.root.read(path, request).catch((error) => this.#unlessReplaced(path, error)));
    const isAsRecorded = bytes && record && sameChecksum(checksumOf(bytes), record.checksum);
    // The history has YAML as it was last edited.
    if (isAsRecorded && !(record.isDefinition && this.changes.wasReplaced(path))) return bytes;
    const isReplaced = await this.changes.isReplaced(path);
    if (!isReplaced && bytes && !record && !isYamlName(path)) await this.changes.assertNotMoved(path);
    if (!isReplaced && (bytes || !record)) return bytes;
    const copy =
      record?.since && (await unlessDenied(this.root.read(historyPath(path, record.since), request)));
    if (copy || isAsRecorded) return copy || bytes;
    if (isReplaced && record && !record.isDefinition) return this.missing(path);
    if (await this.changes.isKept()) return undefined;
    throw this.changes.rewritten(path);
  }

  /** The first bytes that pass, from the places where a recorded file can lie. */
  async #search(
    path: string,
    record: FileRecord,
    request: ReadRequest,
    passes: (bytes: Uint8Array) => boolean | Promise<boolean>,
  ): Promise<Uint8Array | undefined> {
    for (const place of this.#places(path, record)) {
      const bytes = await this.#readAt(place, path, request);
      if (bytes && (await passes(bytes))) return bytes;
    }
    return undefined;
  }

  #places(path: string, { since }: FileRecord): string[] {
    const copy = since > 0 && historyPath(path, since);
    const first = this.changes.wasReplaced(path) && copy;
    return [first, this.#stagedPlace(path), path, copy].filter((place) => typeof place === 'string');
  }

  #readAt(place: string, path: string, request: ReadRequest): Promise<Uint8Array | undefined> {
    const read = this.root.read(place, request);
    return place === path ? read.catch((error) => this.#unlessReplaced(path, error)) : unlessDenied(read);
  }

  /** A server may forbid a file that it lacks, as it does once a later version has removed it. */
  async #unlessReplaced(path: string, error: unknown): Promise<undefined> {
    if (isDenied(error) && (await this.changes.isReplaced(path))) return undefined;
    throw error;
  }

  #stagedPlace(path: string): string | undefined {
    const { pending, manifest, files } = this.state;
    if (!pending || (manifest && files.get(path)?.since !== manifest.version)) return undefined;
    return stagedPath(pending.stage, path);
  }

  #damaged(path: string, size: number, { checksum: [recorded] }: FileRecord): Promise<never> {
    const fault = size === recorded ? 'its checksum is wrong' : `it has ${size} bytes, not ${recorded}`;
    const advice = `if another program rewrote it, delete ${CHECKSUMS_FILE} or set verifyChecksums to false`;
    return this.#fail(path, 'CORRUPT', `the file is damaged: ${fault}; ${advice}`);
  }

  #endsBefore(path: string, end: number): GraphArError {
    return new GraphArError('CORRUPT', `the file ends before byte ${end}`, { file: this.root.display(path) });
  }

  /** A file that looks wrong is not a fault once its version is no longer kept. */
  async #fail(path: string, code: 'NOT_FOUND' | 'CORRUPT', reason: string): Promise<never> {
    if (!(await this.changes.isKept())) throw this.changes.rewritten(path);
    const since = this.state.files.get(path)?.since;
    if (!since || !this.changes.wasReplaced(path))
      throw new GraphArError(code, reason, { file: this.root.display(path) });
    // The file at the standard path is a later version's, and nothing is wrong with it.
    const loss = `this copy is missing or damaged, so version ${this.state.manifest?.version} cannot be read`;
    throw new GraphArError('CORRUPT', `${loss}; \`graphar prune\` deletes earlier versions`, {
      file: this.root.display(historyPath(path, since)),
    });
  }
}

/** For those who can do without a file that is missing or damaged. */
export function unlessLost(error: unknown): undefined {
  if (error instanceof GraphArError && (error.code === 'CORRUPT' || error.code === 'NOT_FOUND'))
    return undefined;
  throw error;
}
