// Moves a committed stage into place. Any writer may do it, several at once, and again after an interruption.
import { isGraphFileName } from '../../info/index.js';
import { mapAll } from '../../runtime/index.js';
import { isTemporary } from '../../store/index.js';
import type { Manifest } from '../manifest.js';
import {
  blocksPath,
  CHECKSUMS_FILE,
  HISTORY_FOLDER,
  historyPath,
  manifestPath,
  readRemovals,
  SHARED_STAGE,
  STAGED_FILES,
  STAGED_REMOVALS,
  stageFolder,
  unescapePath,
} from '../own-files.js';
import type { ConfinedFolder } from './confined-folder.js';
import { randomToken } from './holder.js';
import { withIntent } from './intents.js';
import { highestNumber, readTip } from './tip.js';

/** What a sealed stage holds beside its files and its removals. */
export const STAGED = {
  history: 'history/',
  blocks: 'blocks/',
  checksums: 'checksums',
  manifest: 'manifest',
};

/** Files that `restore` is about to put back wait here. */
const RESTORED = stageFolder('restored');
/** So many files are removed before the remover looks again whether it has been overtaken. */
const REMOVAL_BATCH = 1000;

type Move = readonly [from: string, to: string];

export async function rollForward(root: ConfinedFolder, manifest: Manifest): Promise<void> {
  if (!manifest.stage) return;
  const stage = stageFolder(manifest.stage);
  const movesFrom = await listMoves(root, stage);
  const files = movesFrom(STAGED_FILES, unescapePath);
  const removals = await readRemovals(root, stage);
  for (const path of [...removals, ...files.map(([, to]) => to)]) root.assertInside(path);

  // A file that is being restored is of an earlier version, and must not land on one of this.
  await root.removeAll(await root.pathsIn(RESTORED));
  await moveAll(root, [
    ...movesFrom(STAGED.history, (name) => HISTORY_FOLDER + name),
    ...movesFrom(STAGED.blocks, (path) => blocksPath(path, manifest.files.get(path)?.since ?? 0)),
  ]);
  // From here on readers open the new version, and find its files on the stage until they have moved.
  await root.moveIfPresent(stage + STAGED.checksums, CHECKSUMS_FILE);
  await replaceFiles(root, stage, removals, files);
  await root.moveIfPresent(stage + STAGED.manifest, manifestPath(manifest.version));
}

/** Finishes a write that a release without versions committed. */
export async function rollSharedStageForward(root: ConfinedFolder): Promise<void> {
  const files = (await listMoves(root, SHARED_STAGE))(STAGED_FILES, unescapePath);
  const removals = await readRemovals(root, SHARED_STAGE);
  for (const path of [...removals, ...files.map(([, to]) => to)]) root.assertInside(path);
  await replaceFiles(root, SHARED_STAGE, removals, files);
}

/**
 * Puts back those of the current version's files that a late writer has removed. Whoever wrote them knew of
 * that writer's intent, and left copies in the history.
 */
export async function restore(root: ConfinedFolder, paths: readonly string[]): Promise<void> {
  if (paths.length === 0) return;
  const { number, manifest } = await readTip(root);
  const restoreOne = async (path: string) => {
    const record = manifest?.files.get(path);
    const bytes = record && !(await root.stat(path)) && (await root.read(historyPath(path, record.since)));
    if (!bytes) return true;
    const staged = RESTORED + randomToken();
    await root.write(staged, bytes);
    // A commit after this check discards the staged file before it moves its own.
    if ((await highestNumber(root)) === number && (await root.moveIfPresent(staged, path))) return true;
    await root.remove(staged);
    return false;
  };
  if ((await mapAll(paths, restoreOne, { count: 2 })).includes(false)) await restore(root, paths);
}

async function replaceFiles(root: ConfinedFolder, stage: string, removals: string[], files: Move[]) {
  if (removals.length > 0) {
    const isDue = async () => (await root.stat(stage + STAGED_REMOVALS)) !== undefined;
    await withIntent(root, randomToken(), { removals }, async () => {
      let done = 0;
      for (; done < removals.length && (await isDue()); done += REMOVAL_BATCH)
        await root.removeAll(removals.slice(done, done + REMOVAL_BATCH));
      if (!(await isDue())) await restore(root, removals.slice(0, done));
    });
  }
  // Were the removals made again after the moves, a file system that ignores case could lose a new file.
  await root.remove(stage + STAGED_REMOVALS);

  // Data, then the files that describe it, then the graph file: whoever finds one of these finds all that it names.
  const rank = (path: string) =>
    path === CHECKSUMS_FILE ? 3 : isGraphFileName(path) ? 2 : /\.(ya?ml|args)$/.test(path) ? 1 : 0;
  for (const turn of [0, 1, 2, 3])
    await moveAll(
      root,
      files.filter(([, to]) => rank(to) === turn),
    );
}

/** Lists a stage once, and gives the moves out of any of its folders. */
async function listMoves(root: ConfinedFolder, stage: string) {
  const names = (await root.list(stage, { recursive: true })).filter((name) => !isTemporary(name));
  return (folder: string, target: (name: string) => string): Move[] =>
    names
      .filter((name) => name.startsWith(folder))
      .map((name) => [stage + name, target(name.slice(folder.length))]);
}

async function moveAll(root: ConfinedFolder, moves: readonly Move[]): Promise<void> {
  await mapAll(moves, ([from, to]) => root.moveIfPresent(from, to));
}
