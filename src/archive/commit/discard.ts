// Clears away the stages of writes that were not committed, although their writers may be alive.
import { PLACEHOLDER } from '../manifest.js';
import { INTENTS_FOLDER, manifestPath, STAGE_FOLDER, stageFolder } from '../own-files.js';
import type { ConfinedFolder } from './confined-folder.js';
import { readIntents } from './intents.js';
import { restore } from './roll-forward.js';
import { highestNumber, readTip } from './tip.js';

/** A stage's first file, which says what work it holds. Its writer can commit only while this is there. */
export const STAGE_LABEL = 'label';

export async function listStages(root: ConfinedFolder): Promise<string[]> {
  const names = await root.list(STAGE_FOLDER, { recursive: true });
  return [...new Set(names.map((name) => name.split('/')[0]))];
}

/** Takes away their writers' right to commit these stages, and gives those that can now never be committed. */
export async function revokeStages(root: ConfinedFolder, ids: readonly string[]): Promise<string[]> {
  if (ids.length === 0) return [];
  await root.removeAll(ids.map((id) => stageFolder(id) + STAGE_LABEL));
  // A writer announces its commit and then looks for its label. So either it misses the label, or it shows here.
  const intents = await readIntents(root);
  const { number, manifest } = await readTip(root);
  const mayYetCommit = (id: string) => intents.some((one) => one.id === id && (one.version ?? 0) > number);
  return ids.filter((id) => id !== manifest?.stage && !mayYetCommit(id));
}

export async function clearStages(root: ConfinedFolder, revoked: readonly string[]): Promise<void> {
  for (const id of revoked) await root.removeAll(await root.pathsIn(stageFolder(id)));
}

/** Makes sure that a commit that was announced, and has not happened, never will. */
export async function forestallCommits(root: ConfinedFolder): Promise<void> {
  for (const { id, isAlive, version } of await readIntents(root)) {
    if (version === undefined) continue;
    if (!isAlive) await root.remove(INTENTS_FOLDER + id);
    else if (version === (await highestNumber(root)) + 1)
      await root.create(manifestPath(version), PLACEHOLDER);
  }
}

/** Undoes what late removals have done, and forgets the intents that can no longer have an effect. */
export async function settleIntents(root: ConfinedFolder): Promise<void> {
  const intents = await readIntents(root);
  if (intents.length === 0) return;
  await restore(root, [...new Set(intents.flatMap(({ removals }) => removals))]);
  const number = await highestNumber(root);
  const spent = intents.filter(({ isAlive, version = 0 }) => !isAlive && version <= number);
  await root.removeAll(spent.map(({ id }) => INTENTS_FOLDER + id));
}
