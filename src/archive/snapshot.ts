import type { ByteSource } from '../codec/index.js';
import { GraphArError, throwIfAborted } from '../errors.js';
import { mapAll } from '../runtime/index.js';
import type { ByteRange, FileStatus, Folder } from '../store/index.js';
import { isYamlName } from '../store/index.js';
import { STREAMED_FILE_BYTES } from './block-checksums.js';
import { Cache } from './cache.js';
import { ChangeDetector } from './change-detector.js';
import {
  type Checksum,
  checksumOf,
  type FileRecords,
  isOwnData,
  pathsOf,
  sameChecksum,
} from './checksums.js';
import { decodeCount } from './count.js';
import { type FilePattern, findMatching } from './file-patterns.js';
import { FileReader, type OpenFile } from './file-reader.js';
import { readLock } from './lock-file.js';
import { chunkSetFolder, type Manifest, readManifest } from './manifest.js';
import { LOCK_FILE, SHARED_STAGE, STAGE_FOLDER, STAGED_FILES } from './own-files.js';
import { cacheBytesOf, type ReadOptions } from './read-options.js';
import { type ArchiveState, assertSettled, readState, readStateLeniently } from './state.js';

/**
 * The files of one version of an archive, or those that it had when it was opened if it has no versions. A file
 * that is no longer to be had is refused; another version's is never given in its place.
 */
export class Snapshot {
  readonly cache: Cache;
  readonly #changes: ChangeDetector;
  readonly #reader: FileReader;

  private constructor(
    private readonly root: Folder,
    private readonly state: ArchiveState,
    private readonly options: ReadOptions,
    private readonly newest = state,
  ) {
    this.cache = new Cache(cacheBytesOf(options));
    this.#changes = new ChangeDetector(root, state, newest);
    this.#reader = new FileReader(root, state, this.#changes, this.cache, options.verifyChecksums !== false);
  }

  static async open(root: Folder, options: ReadOptions = {}): Promise<Snapshot> {
    throwIfAborted(options.signal);
    const state = await (options.verifyChecksums === false ? readStateLeniently(root) : readState(root));
    return new Snapshot(root, state, options).at(options.at);
  }

  /** The snapshot of this version or an earlier one. */
  async at(version = this.version): Promise<Snapshot> {
    if (version === this.version) return this;
    const isEarlier = version !== undefined && this.manifest?.earlier.includes(version);
    const manifest = isEarlier && (await readManifest(this.root, version));
    if (manifest)
      return new Snapshot(
        this.root,
        { manifest, files: await this.#withYaml(manifest) },
        this.options,
        this.newest,
      );
    const reason = this.manifest
      ? `the archive does not keep version ${version}; its newest is ${this.version}, and \`graphar log\` lists the others`
      : `there is no version ${version}: the archive has no versions until this library next writes to it`;
    throw new GraphArError('NOT_FOUND', reason, { file: this.display('') });
  }

  /** A write for a definition of the user's records no YAML. The first version that adopts it has it as it was. */
  async #withYaml({ version, files }: Manifest): Promise<FileRecords> {
    if (pathsOf(files).some(isYamlName)) return files;
    for (const number of this.versions.filter((later) => later > version)) {
      const later = await readManifest(this.root, number);
      const yaml = later?.operation === 'adopt' ? [...later.files].filter(([path]) => isYamlName(path)) : [];
      if (yaml.length > 0) return new Map([...files, ...yaml]);
    }
    return files;
  }

  get manifest(): Manifest | undefined {
    return this.state.manifest;
  }

  get version(): number | undefined {
    return this.state.manifest?.version;
  }

  /** This version and the earlier ones that it kept, oldest first. Some may have been pruned since. */
  get versions(): number[] {
    return this.manifest ? [...this.manifest.earlier, this.manifest.version] : [];
  }

  get records(): FileRecords {
    return this.state.files;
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

  /** The folder itself. A program that is to read the files there on its own needs `assertInPlace` first. */
  folder(): Folder {
    return this.root;
  }

  /** Throws unless the standard paths hold this very version. */
  async assertInPlace(): Promise<void> {
    if (await this.isSuperseded()) {
      const reason = 'another program reads only the newest version, and this is an earlier one';
      throw new GraphArError('UNSUPPORTED', reason, { file: this.display('') });
    }
    if (this.state.pending) await assertSettled(this.root);
  }

  assertNotMoved(path: string): Promise<void> {
    return this.#changes.assertNotMoved(path);
  }

  isSuperseded(): Promise<boolean> {
    return this.#changes.isSuperseded();
  }

  isKept(): Promise<boolean> {
    return this.#changes.isKept();
  }

  /** Whether it is a data file that we wrote. */
  isRecorded(path: string): boolean {
    return isOwnData(this.records.get(path));
  }

  recordedPaths(): string[] {
    return pathsOf(this.records).filter((path) => this.isRecorded(path));
  }

  /** Whether a chunk of an ordered adjacency list is known to be sorted by both ends. */
  isSorted(path: string): boolean {
    return this.isRecorded(path) && (this.manifest?.sorted.includes(chunkSetFolder(path)) ?? true);
  }

  /** What a read of a data file is verified against, if anything. */
  checksum(path: string): Checksum | undefined {
    const record = this.records.get(path);
    return this.options.verifyChecksums === false || record?.isDefinition ? undefined : record?.checksum;
  }

  /** Whether a recorded file still has its recorded size and, with `whole`, its checksum. */
  async isAsRecorded(path: string, { whole = false } = {}): Promise<boolean> {
    const recorded = this.records.get(path)?.checksum;
    if (!recorded || (await this.stat(path))?.size !== recorded[0]) return false;
    return !whole || sameChecksum(checksumOf(await this.read(path)), recorded);
  }

  stat(path: string): Promise<FileStatus | undefined> {
    return this.#reader.stat(path);
  }

  /** The files in a folder, relative to it; none if the store cannot list. */
  async list(folder = '', options?: { recursive?: boolean; signal?: AbortSignal }): Promise<string[]> {
    if (!this.canList) return [];
    const { pending, manifest } = this.state;
    const start = folder === './' ? '' : folder;
    const staged = pending ? await this.root.list(pending.stage + STAGED_FILES + start, options) : [];
    const listed = [...staged, ...(await this.root.list(folder, options))];
    if (!manifest || !(await this.isSuperseded()))
      return [...new Set(listed)].filter((name) => !pending?.removals.has(start + name)).sort();

    // The store now lists a later version. YAML that no version records is the user's, and belongs to all.
    const paths = pathsOf(this.records);
    const isUsers = (name: string) => isYamlName(name) && !this.#changes.wasReplaced(start + name);
    const recorded = paths.filter((path) => path.startsWith(start)).map((path) => path.slice(start.length));
    const isRenamed = (name: string) => !name.includes('/') && isUsers(name) && !listed.includes(name);
    const hasYaml = paths.some(isYamlName) && !recorded.some(isRenamed);
    const names = recorded.filter((name) => !isRenamed(name));
    return [...new Set([...names, ...(hasYaml ? [] : listed.filter(isUsers))])]
      .filter((name) => options?.recursive || !name.includes('/'))
      .sort();
  }

  find(patterns: readonly FilePattern[]): Promise<string[]> {
    return findMatching(this, patterns);
  }

  /** The recorded paths that match, whether or not their files still exist. */
  findRecorded(patterns: readonly FilePattern[]): string[] {
    const matches = (path: string, { folder, pattern }: FilePattern) =>
      path.startsWith(folder) && pattern.test(path.slice(folder.length));
    return pathsOf(this.records).filter((path) => patterns.some((one) => matches(path, one)));
  }

  /** A warning, if a write is under way or has left something behind. It throws if other readers would see a mixture. */
  async unfinishedWrite(): Promise<string | undefined> {
    const advice = 'if it was interrupted, run it again or run `graphar recover`';
    if (this.state.pending) await assertSettled(this.root);
    if (await readLock(this.root)) {
      const what = 'a write is under way, or was interrupted before it changed the graph';
      return `${this.display(LOCK_FILE)}: ${what}; ${advice}`;
    }
    const stages = this.canList ? [STAGE_FOLDER, SHARED_STAGE] : [];
    const listings = await mapAll(stages, (stage) => this.root.list(stage, { recursive: true }));
    const left = stages.find((_, at) => listings[at].length > 0);
    return (
      left && `${this.display(left)}: an interrupted write left this folder; \`graphar recover\` clears it`
    );
  }

  read(path: string, signal?: AbortSignal): Promise<Uint8Array> {
    return this.#reader.read(path, signal);
  }

  /** A file of any size, verified as `read` would verify it. */
  async *readBlocks(path: string, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    const file = await this.openToScan(path, signal);
    for (let start = 0; start < file.size; start += STREAMED_FILE_BYTES)
      yield await file.read(start, Math.min(start + STREAMED_FILE_BYTES, file.size));
  }

  readIfPresent(path: string, signal?: AbortSignal): Promise<Uint8Array | undefined> {
    return this.#reader.readIfPresent(path, { signal });
  }

  /** A YAML file, of which `range` keeps a huge one from being read whole. */
  readDefinition(path: string, options?: { range?: ByteRange; signal?: AbortSignal }) {
    return this.#reader.readIfPresent(path, options);
  }

  async readCount(path: string): Promise<number> {
    return (await this.readCountIfPresent(path)) ?? this.#reader.missing(path);
  }

  async readCountIfPresent(path: string): Promise<number | undefined> {
    if (!this.state.pending) await this.#changes.watch(path);
    const bytes = await this.readIfPresent(path);
    return bytes && decodeCount(bytes, this.display(path));
  }

  /** A file that is to be read from end to end. A large one is fetched in verified parts, none of which is cached. */
  openToScan(path: string, signal?: AbortSignal): Promise<ByteSource> {
    return this.#reader.openToScan(path, signal);
  }

  open(path: string, { whole = false } = {}): Promise<OpenFile> {
    return this.#reader.open(path, whole);
  }
}
