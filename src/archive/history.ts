import { GraphArError } from '../errors.js';
import type { GraphInfo, GraphSource } from '../info/index.js';
import {
  CALLBACK,
  type CallOptions,
  checkOptions,
  checkValue,
  mapAll,
  OBJECT,
  POSITIVE,
  type Rules,
  SIGNAL,
  warn,
} from '../runtime/index.js';
import { Folder, type Store } from '../store/index.js';
import { type FileRecord, pathsOf, sameChecksum } from './checksums.js';
import { prune } from './commit/prune.js';
import { FINISHED, Transaction, transact } from './commit/transaction.js';
import { graphPatterns } from './file-patterns.js';
import { homeOf, openToChange } from './open-archive.js';
import { Snapshot } from './snapshot.js';

/** What the calls that work on an archive's versions take. */
export interface VersionOptions extends Pick<CallOptions, 'signal' | 'onWarning'> {
  /** Where the location is, if not in the store that its form implies. */
  readonly store?: Store;
}

export const VERSION_RULES: Rules<VersionOptions> = { store: OBJECT, signal: SIGNAL, onWarning: CALLBACK };

/** Commits a new version that equals a kept one, and gives its number. Nothing is written if they are equal already. */
export async function rollbackGraph(
  graph: GraphSource,
  version: number,
  options: VersionOptions = {},
): Promise<{ readonly version: number }> {
  checkOptions('rollbackGraph', options, VERSION_RULES);
  checkValue(version, POSITIVE, 'the version');
  const { info, root, home } = await findArchive(graph, options);
  return transact(root, { ...options, home }, async (openStage, base) => {
    const target = await base.at(version);
    const wanted = await filesOfVersion(base, target, version);
    const inUse = info ? await base.find(graphPatterns(info)) : [];
    const unknown = inUse.find((path) => !target.records.get(path) && !base.isRecorded(path));
    if (unknown) await target.assertNotMoved(unknown);
    const stage = await openStage('');
    stage.operation = 'rollback';
    stage.renumbers = true;
    // The batches that are undone may be run again.
    const { batches } = target.manifest ?? {};
    if (JSON.stringify(batches) !== JSON.stringify(base.manifest?.batches)) stage.batches = batches;
    stage.remove(pathsOf(base.records).filter((path) => !wanted.has(path)));
    const putBack = async ([path, { record, files }]: [string, WantedFile]) => {
      const { checksum, since, isDefinition, isForeign } = record;
      const current = base.records.get(path);
      if (isDefinition ? current?.since === since : sameChecksum(checksum, current?.checksum)) return;
      await stage.putStream(path, files.readBlocks(path, options.signal), { isDefinition, isForeign });
    };
    await mapAll(wanted, putBack, { count: 2 });
    return { version: stage.isEmpty ? (base.version ?? version) : stage.version };
  });
}

/** Deletes all versions but the last `keep`, and gives their numbers. Later writes keep as many as they did before. */
export async function pruneVersions(
  graph: GraphSource,
  options: VersionOptions & { readonly keep: number },
): Promise<{ readonly removed: number[] }> {
  checkOptions('pruneVersions', options, { ...VERSION_RULES, keep: POSITIVE });
  checkValue(options.keep, POSITIVE, 'keep');
  const { root, home } = await findArchive(graph, options);
  return Transaction.run(root, { ...options, home }, async (transaction) => {
    if (await transaction.finishEarlierWrite()) warn(options, `${root.display('')}: ${FINISHED}`);
    const { manifest } = transaction.tip;
    return { removed: manifest ? await prune(transaction.root, manifest, options.keep) : [] };
  });
}

/** Versions belong to the folder of the data. One that has them needs no graph file that loads. */
export async function findArchive(
  graph: GraphSource,
  options: VersionOptions,
  open = openToChange,
): Promise<{ info?: GraphInfo; root: Folder; home?: Folder }> {
  try {
    return await open(graph, options);
  } catch (error) {
    const isUnloadable = error instanceof GraphArError && UNLOADABLE.includes(error.code);
    if (!isUnloadable || !(typeof graph === 'string' || graph instanceof URL)) throw error;
    const root = homeOf(new Folder(graph, options.store));
    if ((await Snapshot.open(root)).manifest) return { root };
    throw error;
  }
}

const UNLOADABLE = ['NOT_FOUND', 'AMBIGUOUS_INPUT', 'INVALID_INFO'];

interface WantedFile {
  readonly record: FileRecord;
  readonly files: Snapshot;
}

/** Files that a later version only found and recorded were there all along, so a rollback leaves them. */
async function filesOfVersion(
  newest: Snapshot,
  target: Snapshot,
  version: number,
): Promise<Map<string, WantedFile>> {
  const wanted = new Map<string, WantedFile>();
  for (const [path, record] of target.records) wanted.set(path, { record, files: target });
  for (const number of newest.versions.filter((later) => later > version)) {
    const files = await newest.at(number);
    if (files.manifest?.operation !== 'adopt') continue;
    for (const [path, record] of files.records)
      if (record.since === number && !wanted.has(path)) wanted.set(path, { record, files });
  }
  return wanted;
}
