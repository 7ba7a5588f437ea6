import { GraphArError } from '../../errors.js';
import type { Folder } from '../../store/index.js';
import { listNumbers, type Manifest, readManifest } from '../manifest.js';
import { manifestPath } from '../own-files.js';
import { readIntents } from './intents.js';

/** The end of an archive's line of versions, as a listing shows it. */
export interface Tip {
  /** The highest number that is taken, or 0. The next commit takes the one after it. */
  readonly number: number;
  /** The newest manifest. Only this one can still be waiting for its roll forward. */
  readonly manifest?: Manifest;
}

export async function readTip(root: Folder): Promise<Tip> {
  const numbers = await listNumbers(root);
  const number = numbers.at(-1) ?? 0;
  for (const version of numbers.toReversed()) {
    const manifest = (await readManifest(root, version)) ?? (await unlessBeingWritten(root, version));
    if (manifest) return { number, manifest };
  }
  // All that was listed may have been pruned since.
  return (await highestNumber(root)) === number ? { number } : readTip(root);
}

export async function highestNumber(root: Folder): Promise<number> {
  return (await listNumbers(root)).at(-1) ?? 0;
}

export function overtaken(root: Folder): GraphArError {
  return new GraphArError('LOCKED', 'another writer has taken over the archive', {
    file: root.display(''),
  });
}

/** Without hard links a manifest is empty at first. It counts as a placeholder only once its writer is dead. */
async function unlessBeingWritten(root: Folder, version: number): Promise<Manifest | undefined> {
  const isAnnounced = (await readIntents(root)).some((one) => one.isAlive && one.version === version);
  if (isAnnounced && (await root.stat(manifestPath(version)))?.size === 0) throw overtaken(root);
  return readManifest(root, version);
}
