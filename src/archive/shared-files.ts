// Several graph files can name the same chunks and YAML. A write knows only one of them, and cannot keep the others whole.
import { GraphArError, quote } from '../errors.js';
import { type GraphInfo, isGraphFileName } from '../info/index.js';
import { mapAll } from '../runtime/index.js';
import { baseName, Folder, parentLocation, relativePath } from '../store/index.js';
import { graphPatterns } from './file-patterns.js';
import { loadThrough } from './open-archive.js';
import type { Snapshot } from './snapshot.js';

/** Refuses to change paths that another graph uses, whose file lies beside `graph`'s or among the data. */
export async function refuseSharedFiles(
  files: Snapshot,
  graph: GraphInfo,
  paths: readonly string[],
): Promise<void> {
  if (paths.length === 0) return;
  const sharing = (await otherGraphs(files, graph))
    .map((other) => ({ other, path: paths.find(usedBy(other, files.folder())) }))
    .filter(({ path }) => path !== undefined);
  if (sharing.length === 0) return;
  const names = sharing.map(({ other }) => baseName(other.location ?? ''));
  throw sharedFileError(files.display(sharing[0].path ?? ''), names);
}

export function sharedFileError(file: string, graphFiles: readonly string[]): GraphArError {
  const reason =
    `the write would change files that also belong to ${graphFiles.map(quote).join(', ')}; ` +
    'give this graph a folder of its own, as `graphar transform` does, or remove the other graph files';
  return new GraphArError('UNSUPPORTED', reason, { file });
}

async function otherGraphs(files: Snapshot, graph: GraphInfo): Promise<GraphInfo[]> {
  const { location, store } = graph;
  const home = location === undefined ? [] : [new Folder(parentLocation(location), store)];
  const folders = [
    files.folder(),
    ...home.filter((one) => one.location !== files.location && one.store.list),
  ];
  const listings = await mapAll(folders, async (folder) =>
    (await folder.list()).filter(isGraphFileName).map((name) => folder.locate(name)),
  );
  const load = (one: string) =>
    loadThrough(files, one, { store, onWarning() {} }).catch((error) => {
      // A graph that does not load has no reader to harm.
      if (!(error instanceof GraphArError) || error.code === 'IO') throw error;
    });
  const loaded = await mapAll(
    listings.flat().filter((one) => one !== location),
    load,
  );
  // A graph file with the very same types is another name for this graph.
  return loaded.flatMap((other) => (other && typesOf(other) !== typesOf(graph) ? [other] : []));
}

function typesOf({ vertices, edges }: GraphInfo): string {
  return [...vertices, ...edges]
    .map((type) => type.dump())
    .sort()
    .join();
}

function usedBy(graph: GraphInfo, root: Folder): (path: string) => boolean {
  const data = new Folder(graph.prefix ?? root.location, graph.store);
  const patterns = graphPatterns(graph).map(({ folder, pattern }) => ({ at: data.locate(folder), pattern }));
  return (path) => {
    const location = root.locate(path);
    return (
      graph.files.includes(location) ||
      patterns.some(
        ({ at, pattern }) => location.startsWith(at) && pattern.test(relativePath(at, location) ?? ''),
      )
    );
  };
}
