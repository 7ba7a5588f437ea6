import { GraphArError } from '../errors.js';
import type { FileStatus, Folder } from '../store/index.js';
import { isDenied } from '../store/index.js';
import { CHECKSUMS_FILE, type Checksums, readChecksums } from './checksums.js';
import { assertSettled } from './marker.js';

/**
 * The state of an archive when it was opened, which tells whether a file still belongs to it. Our writer
 * marks the archive while it publishes, and ends by recording every file that it wrote. Another writer's work
 * shows only in the versions of files.
 */
export class ChangeDetector {
  /** The record as last read, and the version of its file. */
  #latest: { readonly checksums: Checksums; readonly status?: FileStatus };
  /** A file that any writer who replaces the graph replaces too. */
  #witness?: { readonly path: string; readonly status?: FileStatus };
  #running: Promise<unknown> = Promise.resolve();
  #next?: Promise<void>;

  /** `status` is that of the checksums' file, from before it was read. */
  constructor(
    private readonly root: Folder,
    readonly checksums: Checksums,
    status?: FileStatus,
  ) {
    this.#latest = { checksums, status };
  }

  /** Offers a count file, before it is read, as the witness. */
  async watch(path: string): Promise<void> {
    if (this.#witness || this.checksums.has(path)) return;
    const status = await statusOf(this.root, path);
    if (status) this.#witness ??= { path, status };
  }

  /** Throws unless the file was still the one that the archive was opened with, up to the time of this call. */
  async confirm(path: string): Promise<void> {
    await this.#refresh();
    if (String(this.#latest.checksums.get(path)) !== String(this.checksums.get(path)))
      throw this.rewritten(path);
  }

  /** Throws if any write has been published since: that explains a file that looks wrong. */
  async confirmAll(path: string): Promise<void> {
    await this.confirm(path);
    for (const [one, checksum] of this.checksums) {
      if (String(this.#latest.checksums.get(one)) !== String(checksum)) throw this.rewritten(path);
    }
    if (this.checksums.size === 0 && this.#latest.checksums.size > 0) throw this.rewritten(path);
  }

  rewritten(path: string): GraphArError {
    const reason = 'the archive has been rewritten since it was opened; open it again';
    return new GraphArError('INCOMPLETE_WRITE', reason, { file: this.root.display(path) });
  }

  /** Callers share a look that has not begun; one under way may be older than their reads. */
  #refresh(): Promise<void> {
    this.#next ??= this.#running.then(() => {
      this.#next = undefined;
      const look = this.#look();
      this.#running = look.catch(() => {});
      return look;
    });
    return this.#next;
  }

  async #look(): Promise<void> {
    await assertSettled(this.root);
    const witness = this.#witness;
    const [status, witnessNow] = await Promise.all([
      statusOf(this.root, CHECKSUMS_FILE),
      witness && statusOf(this.root, witness.path),
    ]);
    if (witness && !isSameFile(witness.status, witnessNow)) throw this.rewritten(witness.path);
    if (status?.version !== undefined && isSameFile(status, this.#latest.status)) return;
    this.#latest = { checksums: status ? await readRecord(this.root) : new Map(), status };
  }
}

/** A bucket that may not be listed denies a missing file. */
export function statusOf(root: Folder, path: string): Promise<FileStatus | undefined> {
  return root.stat(path).catch((error) => (isDenied(error) ? undefined : Promise.reject(error)));
}

export function isSameFile(one: FileStatus | undefined, other: FileStatus | undefined): boolean {
  return one?.size === other?.size && one?.version === other?.version;
}

/** The checksums, or none if their file is damaged. */
export function readRecord(root: Folder): Promise<Checksums> {
  return readChecksums(root).catch((error) =>
    error instanceof GraphArError && error.code === 'CORRUPT' ? new Map() : Promise.reject(error),
  );
}
