import { GraphArError } from '../errors.js';
import { mapAll } from '../runtime/index.js';
import type { FileStatus, Folder } from '../store/index.js';
import { type FileRecord, type FileRecords, sameChecksum, sameVersion } from './checksums.js';
import { chunkSetFolder, readManifest } from './manifest.js';
import { unlessDenied } from './own-files.js';
import { type ArchiveState, isSameFile, readStateLeniently } from './state.js';

/**
 * Tells a snapshot what has been written since its own state. Every answer holds for all reads that ended before
 * the question was asked, because a commit is announced before any of its files moves.
 */
export class ChangeDetector {
  #latest: ArchiveState;
  /** Another program announces nothing, but one that replaces the graph replaces this count file too. */
  #witness?: { readonly path: string; readonly status: FileStatus };
  #running: Promise<unknown> = Promise.resolve();
  #next?: Promise<ArchiveState>;
  #isUnmoved = false;

  constructor(
    private readonly root: Folder,
    private readonly own: ArchiveState,
    latest: ArchiveState,
  ) {
    this.#latest = latest;
  }

  /** Offers a count file, before it is read, as the witness. */
  async watch(path: string): Promise<void> {
    if (this.#witness || this.own.files.get(path) || (await this.#isRecordedElsewhere(path))) return;
    const status = await unlessDenied(this.root.stat(path));
    if (status) this.#witness ??= { path, status };
  }

  /** Whether the standard path may hold another version's file. */
  async isReplaced(path: string): Promise<boolean> {
    await this.#refresh();
    return this.wasReplaced(path);
  }

  /** The same, as far as is known without asking the store. */
  wasReplaced(path: string): boolean {
    const [own, latest] = [this.own.files.get(path), this.#latest.files.get(path)];
    // A later version may have recorded another program's file as it found it.
    if (!own) return latest !== undefined && !latest.isForeign;
    return (own.since > 0 && own.since !== latest?.since) || !sameChecksum(own.checksum, latest?.checksum);
  }

  /** Whether anything has been committed since. */
  async isSuperseded(): Promise<boolean> {
    const [own, latest] = [this.own, await this.#refresh()];
    if (own.manifest || latest.manifest) return !sameVersion(own.manifest, latest.manifest);
    return !sameRecords(own.files, latest.files);
  }

  /** Whether the archive should still have all of the snapshot's files. */
  async isKept(): Promise<boolean> {
    if (!(await this.isSuperseded())) return true;
    const { manifest } = this.own;
    if (!manifest || !this.#latest.manifest?.earlier.includes(manifest.version)) return false;
    return sameVersion(await readManifest(this.root, manifest.version), manifest);
  }

  /**
   * A file that no version records belongs to all of them. But if recorded files are gone, it may be one of
   * those, moved by hand, and would give an earlier version the newest one's data.
   */
  async assertNotMoved(path: string): Promise<void> {
    const { manifest, pending, files } = this.#latest;
    const own = this.own.manifest;
    if (this.#isUnmoved || !own || !manifest || pending || sameVersion(own, manifest)) return;
    const data = [...files].filter(([, { isDefinition }]) => !isDefinition);
    const samples = [...new Map(data.map(([one]) => [chunkSetFolder(one), one])).values()];
    const found = await mapAll(samples, (one) => unlessDenied(this.root.stat(one)));
    const gone = samples.find((_, at) => !found[at]);
    this.#isUnmoved = gone === undefined;
    if (gone === undefined || !sameVersion((await this.#refresh()).manifest, manifest)) return;
    const reason =
      `version ${own.version} does not record this file, and the recorded ${gone} is gone; ` +
      'if a folder was moved by hand, move it back to use an earlier version';
    throw new GraphArError('UNSUPPORTED', reason, { file: this.root.display(path) });
  }

  rewritten(path: string): GraphArError {
    const reason = 'the archive has been rewritten since it was opened; open it again';
    return new GraphArError('INCOMPLETE_WRITE', reason, { file: this.root.display(path) });
  }

  /** A file that only later versions have says nothing of this one. */
  async #isRecordedElsewhere(path: string): Promise<boolean> {
    return this.own.manifest !== undefined && this.isReplaced(path);
  }

  /** Callers share a request that has not begun, but not one under way, which may be older than their reads. */
  #refresh(): Promise<ArchiveState> {
    this.#next ??= this.#running.then(() => {
      this.#next = undefined;
      const latest = this.#readLatest();
      this.#running = latest.catch(() => {});
      return latest;
    });
    return this.#next;
  }

  async #readLatest(): Promise<ArchiveState> {
    const witness = this.#witness;
    const [latest, status] = await Promise.all([
      readStateLeniently(this.root, this.#latest),
      witness && unlessDenied(this.root.stat(witness.path)),
    ]);
    if (witness && !isSameFile(witness.status, status)) throw this.rewritten(witness.path);
    this.#latest = latest;
    return latest;
  }
}

function sameRecords(one: FileRecords, other: FileRecords): boolean {
  const isIn = (records: FileRecords, [path, { checksum }]: [string, FileRecord]) =>
    sameChecksum(checksum, records.get(path)?.checksum);
  return (
    one === other ||
    ([...one].every((file) => isIn(other, file)) && [...other].every((file) => isIn(one, file)))
  );
}
