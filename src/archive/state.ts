import { GraphArError } from '../errors.js';
import type { FileStatus, Folder } from '../store/index.js';
import { type FileRecords, readChecksums, readCurrentVersion, sameVersion } from './checksums.js';
import { readLock } from './lock-file.js';
import { type Manifest, readManifest } from './manifest.js';
import {
  CHECKSUMS_FILE,
  readRemovals,
  SHARED_STAGE,
  stagedPath,
  stageFolder,
  unlessDenied,
} from './own-files.js';

/** What our own files say of an archive at one moment. */
export interface ArchiveState {
  /** There is none if another writer, or a release without versions, wrote last. */
  readonly manifest?: Manifest;
  readonly files: FileRecords;
  /** A commit that is not rolled forward yet: where its files may lie, and those that it has still to remove. */
  readonly pending?: { readonly stage: string; readonly removals: ReadonlySet<string> };
  /** That of the checksums file, where there is no manifest. */
  readonly status?: FileStatus;
}

const NO_RECORDS: ArchiveState = { files: new Map() };

/** Needs no listing, and waits for no writer. It gives `known` itself, at less cost, if that is still true. */
export async function readState(root: Folder, known?: ArchiveState): Promise<ArchiveState> {
  // A round fails only if a writer has got ahead of it, or if the manifest is lost.
  for (let missing: number | undefined; ; ) {
    const pending = await readPendingState(root);
    if (pending) return pending;
    const current = await readCurrentVersion(root);
    if (!current) return NO_RECORDS;
    if (known && sameVersion(current, known.manifest)) return known;
    if (current.version !== undefined && current.version !== missing) {
      const manifest = await readManifest(root, current.version);
      if (manifest) return stateOf(root, manifest);
      missing = current.version;
      continue;
    }
    const status = await unlessDenied(root.stat(CHECKSUMS_FILE));
    if (status?.version !== undefined && known && isSameFile(status, known.status)) return known;
    const { version, files } = (await readChecksums(root)) ?? { version: undefined, ...NO_RECORDS };
    if (version === undefined || version === missing || !(await readCurrentVersion(root))?.version)
      return { files, status };
  }
}

/** Like `readState`, but a damaged file of ours counts as none. */
export function readStateLeniently(root: Folder, known?: ArchiveState): Promise<ArchiveState> {
  return readState(root, known).catch((error) =>
    error instanceof GraphArError && error.code === 'CORRUPT' ? NO_RECORDS : Promise.reject(error),
  );
}

export function isSameFile(one: FileStatus | undefined, other: FileStatus | undefined): boolean {
  return one?.size === other?.size && one?.version === other?.version;
}

/** For those who read a folder's files without a snapshot: refuses one whose files are partly old and partly new. */
export async function assertSettled(root: Folder): Promise<void> {
  if (!(await readStateLeniently(root)).pending) return;
  throw new GraphArError(
    'INCOMPLETE_WRITE',
    'a committed write is being moved into place here, or was interrupted while it was; to finish it, run ' +
      'the same command again, or run `graphar recover` (recoverGraph in code) on this folder',
    { file: root.display('') },
  );
}

/** The lock tells of a commit before the checksums file does. */
async function readPendingState(root: Folder): Promise<ArchiveState | undefined> {
  const receipt = (await readLock(root))?.commit;
  if (!receipt) return undefined;
  if (receipt.version !== undefined) {
    const manifest = await readManifest(root, receipt.version);
    return manifest?.stage ? stateOf(root, manifest) : undefined;
  }
  // Before there were versions, the checksums were the last file to leave the stage.
  const staged = await readChecksums(root, stagedPath(SHARED_STAGE, CHECKSUMS_FILE));
  return staged && { files: staged.files, pending: await pendingIn(root, SHARED_STAGE) };
}

async function stateOf(root: Folder, manifest: Manifest): Promise<ArchiveState> {
  const { stage, files } = manifest;
  return { manifest, files, pending: stage ? await pendingIn(root, stageFolder(stage)) : undefined };
}

async function pendingIn(root: Folder, stage: string): Promise<ArchiveState['pending']> {
  return { stage, removals: new Set(await readRemovals(root, stage)) };
}
