// A writer can be stopped between a check and the step that the check allowed, be presumed dead, and take the step
// much later. A late move is harmless, because its source is gone by then. The two steps that are not harmless,
// creating a manifest and removing a graph's file, are announced first, so that later writers can allow for them.
import { mapAll } from '../../runtime/index.js';
import type { Folder } from '../../store/index.js';
import { isTemporary } from '../../store/index.js';
import { type Holder, isHolder } from '../lock-file.js';
import { encodeJson, INTENTS_FOLDER, isTextList, readJson } from '../own-files.js';
import { endHolding, isAlive, startHolding } from './holder.js';

/** A writer on another host is assumed not to wake up after this long. */
const PATIENCE_MS = 7 * 24 * 3600_000;

type Step = { readonly version: number } | { readonly removals: readonly string[] };

export interface Intent {
  /** For a commit, that of its stage. */
  readonly id: string;
  readonly isAlive: boolean;
  readonly version?: number;
  readonly removals: readonly string[];
}

/** The step must check that it is still due, since only from here on will others allow for it. */
export async function withIntent<Result>(
  root: Folder,
  id: string,
  step: Step,
  take: () => Promise<Result>,
): Promise<Result> {
  const holder = startHolding(id);
  try {
    await root.write(INTENTS_FOLDER + id, encodeJson({ ...holder, ...step }));
    // After a failure the intent stays, since a request that failed may yet take effect.
    const result = await take();
    await root.remove(INTENTS_FOLDER + id);
    return result;
  } finally {
    endHolding(holder);
  }
}

export async function readIntents(root: Folder): Promise<Intent[]> {
  type Stored = Holder & { version?: number; removals?: string[] };
  const isValid = (stored: Stored) =>
    isHolder(stored) && isTextList(stored.removals ?? []) && Number.isSafeInteger(stored.version ?? 0);
  const ids = (await root.list(INTENTS_FOLDER)).filter((name) => !isTemporary(name));
  const intents = await mapAll(ids, async (id): Promise<Intent[]> => {
    const stored = await readJson(root, INTENTS_FOLDER + id, isValid, 'if no writer is at work, delete it');
    if (!stored) return [];
    const { version, removals = [] } = stored;
    return [{ id, isAlive: isAlive(stored, PATIENCE_MS), version, removals }];
  });
  return intents.flat();
}
