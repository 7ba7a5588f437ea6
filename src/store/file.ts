import fs from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { promisify } from 'node:util';
import { GraphArError, throwIfAborted } from '../errors.js';
import { pauser } from '../runtime/index.js';
import { checkBytes, checkRange } from './arguments.js';
import { alreadyExists, attempt, codeOf, notFound } from './failure.js';
import { isUrl } from './location.js';
import { Transient, withRetries } from './retry.js';
import type { FileStatus, ListRequest, ReadRequest, WritableStore, WriteRequest } from './store.js';
import { temporaryName } from './temporary.js';

/** Up to this size, a trip through the thread pool costs more than the transfer. */
const SYNCHRONOUS_BYTES = 256 * 1024;
/** One system call moves at most 2 GiB; smaller steps also let an abort through. */
const STEP_BYTES = 64 * 1024 * 1024;
const FOLDER_ATTEMPTS = 8;
const MISSING = ['ENOENT', 'ENOTDIR', 'EISDIR'];
const NOT_OFFERED = ['EPERM', 'EACCES', 'EINVAL', 'ENOSYS', 'ENOTSUP', 'EOPNOTSUPP'];
const IN_USE_ON_WINDOWS = ['EPERM', 'EACCES', 'EBUSY'];
/** The waits before these add up to about ten seconds. */
const RENAME_RETRIES = 6;

/** Small reads are synchronous, so a run of them must give the event loop a turn, or Ctrl-C would go unheard. */
const pause = pauser();

/**
 * The local file system. Calls that only touch names are synchronous: they are quicker so, and a folder
 * cannot be pruned by this thread between its making and its use.
 */
export class FileStore implements WritableStore {
  /** This folder and those above it are the user's, and stay when they are emptied. */
  #kept: string;
  readonly #unsynced = new Set<string>();
  #lastSync: Promise<unknown> = Promise.resolve();
  #nextSync: Promise<unknown> | undefined;

  /** `home` and its parents are never pruned, unless this store made them. */
  constructor(home = '.') {
    this.#kept = resolve(home);
  }

  read(location: string, { range, signal }: ReadRequest = {}): Promise<Uint8Array | undefined> {
    return attempt(location, signal, async () => {
      checkRange(range, location);
      await pause();
      // Without O_NONBLOCK, opening a pipe would wait for its writer.
      const flags = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK;
      const descriptor = tolerating(MISSING, () => fs.openSync(pathOf(location), flags));
      if (descriptor === undefined) return undefined;
      try {
        const stats = fs.fstatSync(descriptor);
        if (!isFile(stats)) return undefined;
        const { start, end } = range ?? { start: 0, end: stats.size };
        return await readBytes(descriptor, start, Math.max(0, Math.min(end, stats.size) - start), signal);
      } finally {
        fs.closeSync(descriptor);
      }
    });
  }

  stat(location: string, { signal }: { signal?: AbortSignal } = {}): Promise<FileStatus | undefined> {
    return attempt(location, signal, () => {
      const stats = statsOf(pathOf(location));
      if (!stats || !isFile(stats)) return undefined;
      // The clock is too coarse to tell two quick writes apart; each has an inode of its own.
      return { size: stats.size, version: `${stats.mtimeMs}-${stats.ino}` };
    });
  }

  list(folder: string, { recursive = false, signal }: ListRequest = {}): Promise<string[]> {
    return attempt(folder, signal, () => [...filesIn(pathOf(folder), recursive, [])].sort());
  }

  write(location: string, bytes: Uint8Array, { exclusive, signal }: WriteRequest = {}): Promise<void> {
    return attempt(location, signal, async () => {
      checkBytes(bytes, location);
      const path = pathOf(location);
      // A rename would put a file in the place of /dev/null.
      if (isSpecial(statsOf(path))) throw specialFile();
      await this.#place(path, exclusive, (descriptor) => writeBytes(descriptor, bytes, signal));
    });
  }

  writeStream(location: string, blocks: AsyncIterable<Uint8Array>): Promise<void> {
    return attempt(location, undefined, async () => {
      const path = pathOf(location);
      if (isSpecial(statsOf(path))) throw specialFile();
      await this.#place(path, false, async (descriptor) => {
        for await (const block of blocks) await writeBytes(descriptor, block);
      });
    });
  }

  move(from: string, to: string): Promise<void> {
    return attempt(from, undefined, async () => {
      const [source, target] = [pathOf(from), pathOf(to)];
      if (!statsOf(source)?.isFile()) throw notFound(from);
      try {
        await whenNotInUse(() => this.#withFolder(dirname(target), () => fs.renameSync(source, target)));
      } catch (error) {
        this.#prune(dirname(target));
        if (codeOf(error) !== 'EXDEV') throw error;
        await this.#place(target, false, (_, temporary) => fs.promises.copyFile(source, temporary));
        fs.unlinkSync(source);
      }
      this.#unsynced.add(dirname(target));
      this.#prune(dirname(source));
      await this.#syncFolders();
    });
  }

  /** The removal reaches the disk no later than the next write or move does. */
  remove(location: string): Promise<void> {
    return attempt(location, undefined, async () => {
      const path = pathOf(location);
      try {
        await fs.promises.unlink(path);
      } catch (error) {
        if (statsOf(path)?.isFile()) throw error;
        return;
      }
      this.#prune(dirname(path));
    });
  }

  /** Fills a temporary sibling of `path`, and gives it its name once it is on disk. */
  async #place(
    path: string,
    exclusive: boolean | undefined,
    fill: (descriptor: number, temporary: string) => Promise<void>,
  ): Promise<void> {
    const folder = dirname(path);
    const temporary = join(folder, temporaryName());
    try {
      const descriptor = this.#withFolder(folder, () => fs.openSync(temporary, 'wx'));
      try {
        await fill(descriptor, temporary);
        await promisify(fs.fsync)(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
      await whenNotInUse(() => (exclusive ? renameExclusively : fs.renameSync)(temporary, path));
    } catch (error) {
      await fs.promises.unlink(temporary).catch(() => {});
      this.#prune(folder);
      throw error;
    }
    this.#unsynced.add(folder);
    await this.#syncFolders();
  }

  /** Makes the folder only when `use` misses it, and again if another process has pruned it since. */
  #withFolder<Result>(folder: string, use: () => Result): Result {
    for (let tries = 1; ; tries++) {
      try {
        if (tries > 1) this.#makeFolder(folder);
        return use();
      } catch (error) {
        if (codeOf(error) !== 'ENOENT' || tries === FOLDER_ATTEMPTS) throw error;
      }
    }
  }

  #makeFolder(folder: string): void {
    if (fs.existsSync(folder) || folder === dirname(folder)) return;
    this.#makeFolder(dirname(folder));
    tolerating(['EEXIST'], () => fs.mkdirSync(folder));
    this.#unsynced.add(dirname(folder));
    if (holds(folder, this.#kept)) this.#kept = dirname(folder);
  }

  #prune(folder: string): void {
    if (holds(folder, this.#kept) || !removeIfEmpty(folder)) {
      this.#unsynced.add(folder);
    } else {
      this.#unsynced.delete(folder);
      this.#prune(dirname(folder));
    }
  }

  /** Syncs every folder changed so far. All who ask while one round runs share the next. */
  #syncFolders(): Promise<unknown> {
    const round = () => {
      const folders = [...this.#unsynced];
      this.#unsynced.clear();
      this.#nextSync = undefined;
      return syncEach(folders);
    };
    this.#nextSync ??= this.#lastSync.then(round, round);
    this.#lastSync = this.#nextSync;
    return this.#nextSync;
  }
}

function pathOf(location: string): string {
  if (isUrl(location)) throw new GraphArError('INVALID_ARGUMENT', 'the file store takes paths, not URLs');
  return resolve(location);
}

function holds(folder: string, path: string): boolean {
  return join(path, sep).startsWith(join(folder, sep));
}

function tolerating<Result>(codes: string[], call: () => Result): Result | undefined {
  try {
    return call();
  } catch (error) {
    if (codes.includes(codeOf(error))) return undefined;
    throw error;
  }
}

function statsOf(path: string): fs.Stats | undefined {
  return tolerating(MISSING, () => fs.statSync(path, { throwIfNoEntry: false }));
}

/** A pipe's size is 0, so it would read as an empty file. */
function isFile(stats: fs.Stats): boolean {
  if (isSpecial(stats)) throw specialFile();
  return stats.isFile();
}

function isSpecial(stats: fs.Stats | undefined): boolean {
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

function specialFile(): GraphArError {
  return new GraphArError('UNSUPPORTED', 'this is a pipe or a device; use a regular file');
}

async function readBytes(descriptor: number, start: number, length: number, signal?: AbortSignal) {
  const bytes = allocate(length);
  let filled = 0;
  while (filled < length) {
    throwIfAborted(signal);
    const step = bytes.subarray(filled, filled + STEP_BYTES);
    const count =
      length <= SYNCHRONOUS_BYTES
        ? fs.readSync(descriptor, step, 0, step.length, start + filled)
        : await inPool((done) => fs.read(descriptor, step, 0, step.length, start + filled, done));
    if (count === 0) throw new Error('the file was cut short while it was being read');
    filled += count;
  }
  return bytes;
}

/** Runs a transfer on the thread pool, and gives its count of bytes. */
function inPool(transfer: (done: (error: Error | null, count: number) => void) => void): Promise<number> {
  return promisify(transfer)();
}

function allocate(length: number): Uint8Array {
  try {
    return new Uint8Array(length);
  } catch (cause) {
    throw new GraphArError('LIMIT_EXCEEDED', `${length} bytes are too many to read at once`, { cause });
  }
}

async function writeBytes(descriptor: number, bytes: Uint8Array, signal?: AbortSignal): Promise<void> {
  for (let written = 0; written < bytes.length; ) {
    const step = bytes.subarray(written, written + STEP_BYTES);
    written +=
      bytes.length <= SYNCHRONOUS_BYTES
        ? fs.writeSync(descriptor, step)
        : await inPool((done) => fs.write(descriptor, step, done));
    throwIfAborted(signal);
  }
}

/** Windows refuses a rename for as long as a virus scanner, an indexer or a reader has either file open. */
function whenNotInUse(rename: () => void): Promise<void> {
  return withRetries(RENAME_RETRIES, undefined, async () => {
    try {
      rename();
    } catch (cause) {
      if (process.platform !== 'win32' || !IN_USE_ON_WINDOWS.includes(codeOf(cause))) throw cause;
      throw new Transient(`the file is in use or read-only: ${(cause as Error).message}`, { cause });
    }
  });
}

function renameExclusively(temporary: string, path: string): void {
  try {
    fs.linkSync(temporary, path);
  } catch (error) {
    // The writer that made the file may have cleared away the temporary one, taking its owner for dead.
    const isTaken = codeOf(error) === 'EEXIST' || (codeOf(error) === 'ENOENT' && statsOf(path) !== undefined);
    if (isTaken) throw alreadyExists(path);
    if (!NOT_OFFERED.includes(codeOf(error))) throw error;
    reserveAndRename(temporary, path);
  }
  fs.rmSync(temporary, { force: true });
}

/** For file systems without hard links: the name is reserved with an empty file, replaced at once. */
function reserveAndRename(temporary: string, path: string): void {
  const placeholder = tolerating(['EEXIST'], () => fs.openSync(path, 'wx'));
  if (placeholder === undefined) throw alreadyExists(path);
  try {
    fs.closeSync(placeholder);
    fs.renameSync(temporary, path);
  } catch (error) {
    fs.unlinkSync(path);
    throw error;
  }
}

function removeIfEmpty(folder: string): boolean {
  try {
    // By inode, as the working directory may go by another name through a link.
    if (fs.statSync(folder).ino === fs.statSync('.').ino) return false;
    fs.rmdirSync(folder);
    return true;
  } catch (error) {
    return codeOf(error) === 'ENOENT' && folder !== dirname(folder);
  }
}

/** A few at a time, so that descriptors stay few. Windows and some mounts cannot sync a folder. */
async function syncEach(folders: string[]): Promise<void> {
  const queue = folders.values();
  const drain = async () => {
    for (const folder of queue) {
      const descriptor = tolerating([...MISSING, ...NOT_OFFERED], () => fs.openSync(folder, 'r'));
      if (descriptor === undefined) continue;
      try {
        await promisify(fs.fsync)(descriptor);
      } catch (error) {
        if (!NOT_OFFERED.includes(codeOf(error))) throw error;
      } finally {
        fs.closeSync(descriptor);
      }
    }
  };
  await Promise.all(folders.slice(0, 4).map(drain));
}

/** Follows links, as reads do, but not one that leads back to a folder `above`. */
function* filesIn(folder: string, recursive: boolean, above: string[]): Generator<string> {
  const real = tolerating(MISSING, () => fs.realpathSync.native(folder));
  if (real === undefined || above.includes(real)) return;
  for (const entry of tolerating(MISSING, () => fs.readdirSync(folder, { withFileTypes: true })) ?? []) {
    const path = join(folder, entry.name);
    const kind = entry.isSymbolicLink() ? tolerating(['ELOOP'], () => statsOf(path)) : entry;
    if (kind?.isFile()) yield entry.name;
    else if (recursive && kind?.isDirectory())
      for (const name of filesIn(path, true, [...above, real])) yield `${entry.name}/${name}`;
  }
}
