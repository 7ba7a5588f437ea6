import { GraphArError, throwIfAborted } from '../errors.js';
import { GraphInfo, type GraphSource } from '../info/index.js';
import { warn } from '../runtime/index.js';
import type { Store } from '../store/index.js';
import {
  baseName,
  Folder,
  isYamlLocation,
  isYamlName,
  parentLocation,
  relativePath,
} from '../store/index.js';
import { isWithin } from './commit/confined-folder.js';
import { findMatching, graphPatterns } from './file-patterns.js';
import type { ReadOptions } from './read-options.js';
import { Snapshot } from './snapshot.js';

/** A graph's definition and its files, both of one version. */
export interface OpenArchive {
  readonly info: GraphInfo;
  readonly files: Snapshot;
}

/** A graph's definition, the folder of its data, and that of its graph file. */
export interface ArchivePlace {
  readonly info: GraphInfo;
  readonly root: Folder;
  readonly home?: Folder;
}

/** If a commit replaces the YAML while it is being read, the newer version is opened. */
export async function openArchive(source: GraphSource, options: ReadOptions = {}): Promise<OpenArchive> {
  if (source instanceof GraphInfo)
    return { info: source, files: await Snapshot.open(rootOf(source, options), options) };
  const given = new Folder(source, options.store);
  for (;;) {
    const warnings: string[] = [];
    const loading = { ...options, onWarning: (message: string) => void warnings.push(message) };
    const newest = await Snapshot.open(homeOf(given), { ...options, at: undefined });
    // A folder without versions may hold only the YAML, while the data has its versions elsewhere.
    let files = newest.manifest ? await newest.at(options.at) : newest;
    try {
      let info = await loadThrough(files, given.location, loading);
      if (rootOf(info, options).location === files.location) await newest.at(options.at);
      else {
        files = await Snapshot.open(rootOf(info, options), options);
        info = await loadThrough(files, info.location ?? given.location, { ...options, onWarning() {} });
      }
      for (const message of warnings) warn(options, message);
      return { info, files };
    } catch (error) {
      throwIfAborted(options.signal);
      const isStale = error instanceof GraphArError && error.code === 'INCOMPLETE_WRITE';
      if ((isStale || options.at === undefined) && (await files.isSuperseded())) continue;
      for (const message of warnings) warn(options, message);
      throw error;
    }
  }
}

/** Like `locateArchive`, but refuses what may be a copy whose graph file still names the original's data. */
export async function openToChange(source: GraphSource, options: ReadOptions): Promise<ArchivePlace> {
  const { info, root, home } = await locateArchive(source, options);
  if (!home?.store.list || isWithin(home, root.location)) return { info, root, home };
  const holdsData = async (folder: Folder) => (await findMatching(folder, graphPatterns(info))).length > 0;
  if (!(await holdsData(home)) || !(await holdsData(root))) return { info, root, home };
  const reason =
    `the graph's data lies both beside this file and at its prefix, ${root.display('')}; ` +
    'to change the data beside it, remove its `prefix` line; to change the other, use a graph file that lies there';
  throw new GraphArError('UNSUPPORTED', reason, { file: home.display(baseName(info.location ?? '')) });
}

/**
 * Finds the folders that a change to a graph may write in. A graph file can come from anyone, so its prefix is
 * followed out of its own folder only to where the graph's data already lies.
 */
export async function locateArchive(
  source: GraphSource,
  { store, signal, onWarning }: ReadOptions,
): Promise<ArchivePlace> {
  const { info, files } = await openArchive(source, { store, signal, onWarning });
  const root = files.folder();
  const home =
    info.location === undefined ? undefined : new Folder(parentLocation(info.location), info.store);
  const isTrusted = !home || source instanceof GraphInfo || isWithin(home, root.location);
  if (isTrusted || (await files.find(graphPatterns(info))).length > 0) return { info, root, home };
  const reason =
    `its prefix leads out of its folder, to ${root.display('')}, and none of its data is there; ` +
    'to write there all the same, load it with GraphInfo.load and pass that';
  throw new GraphArError('UNSUPPORTED', reason, { file: home.display(baseName(info.location ?? '')) });
}

/** Loads a graph file, with the YAML as a snapshot has it. */
export async function loadThrough(
  files: Snapshot,
  location: string,
  { store, signal, onWarning }: ReadOptions,
): Promise<GraphInfo> {
  const info = await GraphInfo.load(location, { store: storeOf(files, store), signal, onWarning });
  return new GraphInfo({ ...info, store }, info.files);
}

export function rootOf(info: GraphInfo, { store }: ReadOptions): Folder {
  if (info.prefix !== undefined) return new Folder(info.prefix, info.store ?? store);
  throw new GraphArError(
    'INVALID_ARGUMENT',
    `the graph ${info.name} has no prefix to say where its data lies`,
  );
}

/** The folder of a graph file, or the folder that was named in its place. */
export function homeOf(given: Folder): Folder {
  return isYamlLocation(given.location) ? given.child('..') : given;
}

/** Serves a snapshot's files by their locations, and any other location from the store that it is in. */
function storeOf(files: Snapshot, outer: Store | undefined): Store {
  const pathOf = (location: string) => {
    const path = relativePath(files.location, location);
    return path && (!path.startsWith('..') || isYamlName(path)) ? path : undefined;
  };
  const parentOf = (location: string) => new Folder(parentLocation(location), outer);
  const list: Store['list'] = (location, options) =>
    location === files.location ? files.list('', options) : new Folder(location, outer).list('', options);
  return {
    read(location, options) {
      const path = pathOf(location);
      return path
        ? files.readDefinition(path, options)
        : parentOf(location).read(baseName(location), options);
    },
    stat(location, options) {
      const path = pathOf(location);
      return path ? files.stat(path) : parentOf(location).stat(baseName(location), options);
    },
    list: files.canList ? list : undefined,
  };
}
