import { type Checksum, type FilePattern, type Snapshot, sameChecksum } from '../archive/index.js';
import type { Field } from '../column/index.js';
import type { TableInput } from '../convert/index.js';
import { GraphArError } from '../errors.js';
import { type Context, mapAll, unlessAborted } from '../runtime/index.js';
import type { Folder } from '../store/index.js';
import { refuseExisting } from './destination.js';
import { runWrite, type WriteJob } from './job.js';
import type { WriteOptions } from './options.js';
import { UserTable } from './user-table.js';

/** The last write of each folder, so that this process's writers of one archive take turns. */
const queues = new Map<string, Promise<unknown>>();

const ADVICE = 'this writer did not write it, so set overwrite to replace it';

/** The data of a `VertexWriter` or an `EdgeWriter`, and the files that it replaces. */
interface ChunkSetWrite {
  readonly root: Folder;
  readonly patterns: readonly FilePattern[];
  readonly data: TableInput;
  readonly subject: string;
  readonly fields: readonly Field[];
  /** The files that this writer's earlier calls wrote, which it may replace. This call adds its own. */
  readonly written: Map<string, Checksum>;
}

/** Writes some of an archive's chunk sets, all or nothing, and leaves the other files as they are. */
export function writeChunkSets(
  context: Context,
  { root, patterns, data, subject, fields, written }: ChunkSetWrite,
  options: WriteOptions,
  fill: (job: WriteJob, table: UserTable) => Promise<void>,
): Promise<void> {
  const write = () =>
    runWrite(context, root, options, async (start, base) => {
      const existing = await base.find(patterns);
      if (!options.overwrite) refuseExisting(root, await othersAmong(existing, base, written), ADVICE);
      const job = await start('');
      job.stage.remove(existing);
      const table = await UserTable.open(data, subject, { signal: context.signal, fields });
      await fill(job, table).finally(() => table.close());
      await job.flush();
      for (const [path, { checksum }] of await job.stage.records()) written.set(path, checksum);
    });
  const earlier = queues.get(root.location);
  const turn = unlessAborted(earlier, context.signal).then(write);
  // An aborted write ends before the earlier one does, so the next must wait for both.
  const ended: Promise<void> = Promise.allSettled([earlier, turn]).then(() => {
    if (queues.get(root.location) === ended) queues.delete(root.location);
  });
  queues.set(root.location, ended);
  return turn;
}

/** The files that the writer did not write, or that have changed since it did. */
async function othersAmong(
  paths: string[],
  base: Snapshot,
  written: ChunkSetWrite['written'],
): Promise<string[]> {
  const isOwn = async (path: string) => {
    const checksum = written.get(path);
    if (!checksum || !sameChecksum(checksum, base.checksum(path))) return false;
    return base.isAsRecorded(path, { whole: true }).catch(unlessCorrupt);
  };
  const areOwn = await mapAll(paths, isOwn, { count: 2 });
  return paths.filter((_, at) => !areOwn[at]);
}

function unlessCorrupt(error: unknown): false {
  if (error instanceof GraphArError && error.code === 'CORRUPT') return false;
  throw error;
}

/** Refuses rows that would not line up with the chunks that an earlier call wrote. */
export async function checkStoredCount(
  job: WriteJob,
  path: string,
  count: number,
  what: string,
): Promise<void> {
  const file = job.stage.base.display(path);
  const stored = await job.stage.base.readCountIfPresent(path);
  if (stored === undefined || stored === count) return;
  throw new GraphArError('SCHEMA_MISMATCH', `the archive has ${stored} ${what}, but the data has ${count}`, {
    file,
  });
}
