import { GraphInfo } from '../../info/index.js';
import { checkOptions, OBJECT } from '../../runtime/index.js';
import type { Store } from '../../store/index.js';
import { Folder, isYamlLocation } from '../../store/index.js';
import { readMarker } from '../marker.js';
import { transact } from './transaction.js';

/**
 * Settles an interrupted write without its input. One that had begun to publish is `finished`; one that had
 * not is `discarded`, which leaves the old graph. `graph` is the archive's folder or its graph file.
 */
export async function recoverGraph(
  graph: string | URL,
  options: { readonly store?: Store } = {},
): Promise<'finished' | 'discarded' | 'nothing'> {
  checkOptions('recoverGraph', options, { store: OBJECT });
  const root = await findRoot(graph, options.store);
  const marker = await readMarker(root);
  if (!marker) return 'nothing';
  await transact(root, undefined, {}, async () => {});
  return marker.commit ? 'finished' : 'discarded';
}

/** The graph file may be missing, if the write was the first. */
async function findRoot(graph: string | URL, store: Store | undefined): Promise<Folder> {
  const given = new Folder(graph, store);
  const folder = isYamlLocation(given.location) ? given.child('..') : given;
  if (await readMarker(folder)) return folder;
  return new Folder((await GraphInfo.load(graph, { store })).prefix ?? folder.location, store);
}
