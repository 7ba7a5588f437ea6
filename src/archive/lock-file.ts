import { GraphArError } from '../errors.js';
import type { ProcessId } from '../runtime/index.js';
import type { Folder } from '../store/index.js';
import { baseName } from '../store/index.js';
import type { VersionId } from './checksums.js';
import { LOCK_FILE, readJson } from './own-files.js';

/** Who wrote a lock or an intent. */
export interface Holder {
  /** Tells one write from another. */
  readonly token: string;
  /** Tells one loaded copy of this library from another. */
  readonly realm: string;
  readonly process?: ProcessId;
  /** When the writer was last known to be alive, in milliseconds since 1970. */
  readonly renewed: number;
}

/**
 * What a writer is about to commit, so that the same command, run again, can tell that its work is done. Before
 * there were versions it named no version, and was itself the commit.
 */
export interface Receipt extends Partial<VersionId> {
  readonly identity?: string;
  /** Earlier releases recorded none. */
  readonly settings?: string;
  readonly result: unknown;
}

export interface LockFile extends Holder {
  /** The writer has stopped and left its work to the next one. */
  readonly abandoned?: boolean;
  readonly commit?: Receipt;
  /** Never stored: the file has its name but no content yet, as for a moment where there are no hard links. */
  readonly isEmpty?: boolean;
}

export async function readLock(root: Folder, path = LOCK_FILE): Promise<LockFile | undefined> {
  const read = () =>
    readJson<LockFile>(root, path, isLock, 'if no writer is at work, delete it and check the archive');
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof GraphArError) || error.code !== 'CORRUPT') throw error;
    // It may have been filled, or removed, since it was read.
    if ((await root.read(path))?.length !== 0) return read();
    // Everyone must give it the same token, since that names the file through which it is taken over.
    return { token: `${baseName(path).replace(/\W/g, '-')}-empty`, realm: '', renewed: 0, isEmpty: true };
  }
}

export function isHolder({ token, renewed }: Holder): boolean {
  return typeof token === 'string' && /^[\w-]+$/.test(token) && typeof renewed === 'number';
}

function isLock(lock: LockFile): boolean {
  return isHolder(lock) && Number.isSafeInteger(lock.commit?.version ?? 0);
}
