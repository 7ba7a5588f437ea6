import { GraphArError, throwIfAborted } from '../../errors.js';
import type { CallOptions } from '../../runtime/index.js';
import type { Folder } from '../../store/index.js';
import { isTemporary } from '../../store/index.js';
import { Snapshot } from '../snapshot.js';
import { Lock } from './lock.js';
import { clearStage, publishStage, Stage } from './stage.js';

/**
 * Opens the stage. `variant` is whatever else, beside the write's identity, decides the bytes; staged work
 * is resumed only if both are the same.
 */
export type OpenStage = (variant: string) => Promise<Stage>;

/**
 * Locks the archive, lets `build` stage its changes, and publishes them all or none. A write that died while
 * publishing is finished first; if it had this `identity`, that was the work, and its result is given.
 */
export async function transact<Result>(
  root: Folder,
  identity: string | undefined,
  { signal, onProgress }: CallOptions,
  build: (openStage: OpenStage, base: Snapshot) => Promise<Result>,
): Promise<Result> {
  throwIfAborted(signal);
  const lock = await Lock.acquire(root);
  try {
    const earlier = lock.commit;
    if (earlier && (identity === undefined || earlier.identity !== identity)) {
      await publishStage(root);
      await clearStage(root);
      await lock.setCommit(undefined);
    }
    if (!lock.commit) {
      let stage: Stage | undefined;
      const base = await Snapshot.open(root);
      const result = await build(async (variant) => {
        stage = await Stage.open(root, base, identity && JSON.stringify([identity, variant]));
        return stage;
      }, base);
      if (!stage) return await end(root, lock, result);
      await stage.seal();
      throwIfAborted(signal);
      onProgress?.({ stage: 'publish', rows: 0 });
      await lock.setCommit({ identity, result });
    }
    await publishStage(root);
    return await end(root, lock, lock.commit?.result as Result);
  } catch (error) {
    const isResumable = identity !== undefined && error instanceof GraphArError && error.code === 'ABORTED';
    // If tidying up fails too, the next write does it.
    if (!lock.commit && !isResumable)
      await end(root, lock, undefined).catch(() => lock.abandon().catch(() => {}));
    else await lock.abandon().catch(() => {});
    throw lock.commit ? unfinished(error) : error;
  }
}

async function end<Result>(root: Folder, lock: Lock, result: Result): Promise<Result> {
  await lock.assertHeld();
  await clearStage(root);
  // A process killed while it renewed the marker leaves one of these beside it.
  for (const name of await root.list()) if (isTemporary(name)) await root.remove(name);
  await lock.release();
  return result;
}

function unfinished(error: unknown): unknown {
  if (!(error instanceof GraphArError)) return error;
  const reason = `${error.reason}; the write is unfinished: mend this, then run it again or run \`graphar recover\``;
  return new GraphArError(error.code, reason, { file: error.file, cause: error });
}
