import type { FilePattern } from '../archive/index.js';
import { GraphArError } from '../errors.js';
import { withContext } from '../runtime/index.js';
import type { Folder } from '../store/index.js';
import { refuseExisting } from './destination.js';
import { runWrite, type WriteJob } from './job.js';
import type { WriteOptions } from './options.js';

/** The last write of each folder, so that this process's writers of one archive take turns. */
const queues = new Map<string, Promise<unknown>>();

/** Writes some of an archive's files, safely, and leaves the rest as they are. */
export function writePart<Result>(
  root: Folder,
  patterns: readonly FilePattern[],
  options: WriteOptions,
  fill: (job: WriteJob) => Promise<Result>,
): Promise<Result> {
  const write = () =>
    withContext(options, (context) =>
      runWrite(context, root, options, async (start, base) => {
        const existing = await base.find(patterns);
        if (!options.overwrite) refuseExisting(root, existing);
        const job = await start('');
        job.stage.remove(existing);
        return fill(job);
      }),
    );
  const turn = (queues.get(root.location) ?? Promise.resolve()).then(write, write);
  const leave = () => queues.get(root.location) === turn && queues.delete(root.location);
  queues.set(root.location, turn);
  turn.then(leave, leave);
  return turn;
}

/** Refuses rows that would not line up with the chunks that an earlier call wrote. */
export async function checkCount(job: WriteJob, path: string, count: number, what: string): Promise<void> {
  const file = job.stage.base.display(path);
  const stored = await job.stage.base.readCountIfPresent(path);
  if (stored === undefined || stored === count) return;
  throw new GraphArError('SCHEMA_MISMATCH', `the archive has ${stored} ${what}, but the data has ${count}`, {
    file,
  });
}
