import { checkOptions, OBJECT } from '../../runtime/index.js';
import type { Store } from '../../store/index.js';
import { Folder } from '../../store/index.js';
import { readLock } from '../lock-file.js';
import { homeOf, openArchive } from '../open-archive.js';
import { INTENTS_FOLDER, SHARED_STAGE, STAGE_FOLDER } from '../own-files.js';
import { forestallCommits, listStages, revokeStages } from './discard.js';
import { Transaction } from './transaction.js';

/**
 * Settles an interrupted write without its input. One that had been committed is `finished`, and must not be run
 * again; one that had not is `discarded`, which leaves the old graph. `graph` is the archive's folder or graph file.
 */
export async function recoverGraph(
  graph: string | URL,
  options: { readonly store?: Store } = {},
): Promise<'finished' | 'discarded' | 'nothing'> {
  checkOptions('recoverGraph', options, { store: OBJECT });
  const home = homeOf(new Folder(graph, options.store));
  // The graph file may be missing, if the write was the first.
  const root = (await hasTraces(home)) ? home : (await openArchive(graph, options)).files.folder();
  if (!(await hasTraces(root))) return 'nothing';
  const wasLocked = (await readLock(root)) !== undefined;
  return Transaction.run(root, { home }, async (transaction) => {
    const stages = await listStages(transaction.root);
    await revokeStages(transaction.root, stages);
    await forestallCommits(transaction.root);
    if (await transaction.finishEarlierWrite()) return 'finished';
    return wasLocked || stages.length > 0 ? 'discarded' : 'nothing';
  });
}

async function hasTraces(root: Folder): Promise<boolean> {
  if (await readLock(root)) return true;
  for (const folder of root.store.list ? [STAGE_FOLDER, INTENTS_FOLDER, SHARED_STAGE] : [])
    if ((await root.list(folder, { recursive: true })).length > 0) return true;
  return false;
}
