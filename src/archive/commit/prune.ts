// What is pruned is never needed again under the same name, so pruning does no harm when it is done late.
import { unlessLost } from '../file-reader.js';
import { listNumbers, type Manifest, PLACEHOLDER, readManifest } from '../manifest.js';
import { BLOCKS_FOLDER, HISTORY_FOLDER, manifestPath, unescapePath } from '../own-files.js';
import type { ConfinedFolder } from './confined-folder.js';
import { readIntents } from './intents.js';
import { highestNumber } from './tip.js';

/** Removes all versions but the last `keep`, and the files that only they had. Gives the numbers of those versions. */
export async function prune(root: ConfinedFolder, newest: Manifest, keep = newest.keep): Promise<number[]> {
  const kept = newest.earlier.slice(Math.max(0, newest.earlier.length - (keep - 1)));
  const numbers = (await listNumbers(root)).filter((number) => number < newest.version);
  const announced = (await readIntents(root)).map(({ version }) => version);
  const pruned: number[] = [];
  for (const number of numbers.filter((one) => !kept.includes(one))) {
    if (newest.earlier.includes(number) && (await isVersion(root, number))) pruned.push(number);
    // A late writer that found its number free would take itself for the winner.
    if (announced.includes(number)) await root.write(manifestPath(number), PLACEHOLDER);
    else await root.remove(manifestPath(number));
  }

  // An earlier version whose manifest is damaged is lost, and must not stop every later write.
  let oldest: Manifest | undefined;
  for (const number of kept) oldest ??= await readManifest(root, number).catch(unlessLost);
  const { version, files } = oldest ?? newest;
  for (const folder of [HISTORY_FOLDER, BLOCKS_FOLDER]) {
    // A file belongs to an unbroken run of versions, so an older one is needed only if the oldest version has it.
    const isNeeded = (name: string) => {
      const since = Number.parseInt(name, 10);
      return since > version || files.get(unescapePath(name.slice(name.indexOf('/') + 1)))?.since === since;
    };
    const names = await root.list(folder, { recursive: true });
    await root.removeAll(names.filter((name) => !isNeeded(name)).map((name) => folder + name));
  }
  return pruned;
}

/** Removes what is left of a history whose manifests were all deleted, before its numbers are used again. */
export async function removeOrphans(root: ConfinedFolder): Promise<void> {
  const paths = [...(await root.pathsIn(HISTORY_FOLDER)), ...(await root.pathsIn(BLOCKS_FOLDER))];
  // Asked after the listing, because a commit creates its manifest before it puts a file there.
  if (paths.length > 0 && (await highestNumber(root)) === 0) await root.removeAll(paths);
}

/** A placeholder is none. A damaged manifest is one, so that its removal is reported. */
function isVersion(root: ConfinedFolder, number: number): Promise<boolean> {
  return readManifest(root, number).then(Boolean, (error) => unlessLost(error) ?? true);
}
