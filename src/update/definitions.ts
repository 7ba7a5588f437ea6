import { GraphArError } from '../errors.js';
import {
  dumpGraph,
  type EdgeInfo,
  type GraphInfo,
  statePrefix,
  typeFileNames,
  type VertexInfo,
} from '../info/index.js';
import {
  baseName,
  displayLocation,
  Folder,
  isYamlName,
  parentLocation,
  relativePath,
} from '../store/index.js';

/** The YAML files that an append changes or adds, by path from the archive's root. The others stay as written. */
export async function changedDefinitions(
  old: GraphInfo,
  graph: GraphInfo,
  root: Folder,
): Promise<Map<string, string>> {
  const dumps = (types: readonly (VertexInfo | EdgeInfo)[]) => types.map((type) => type.dump());
  const isSame =
    dumps([...old.vertices, ...old.edges]).join() === dumps([...graph.vertices, ...graph.edges]).join();
  if (isSame) return new Map();
  const [graphFile, ...typeFiles] = old.files;
  if (graphFile === undefined) {
    throw new GraphArError(
      'INVALID_ARGUMENT',
      'this append changes the definition, so it needs the graph file, not a GraphInfo built in code',
    );
  }

  const home = new Folder(parentLocation(graphFile), root.store);
  const changed = new Map<string, string>();
  const names = typeFileNames(graph, baseName(graphFile));
  const entries = { vertices: [] as string[], edges: [] as string[] };
  for (const kind of ['vertices', 'edges'] as const) {
    for (const [at, type] of graph[kind].entries()) {
      const before = old[kind].at(at);
      const location = before ? (typeFiles.shift() as string) : await freeLocation(home, names[kind][at]);
      if (before?.dump() !== type.dump()) changed.set(pathFrom(root, location), type.dump());
      entries[kind].push(pathFrom(home, location));
    }
  }
  if (graph.vertices.length + graph.edges.length > old.vertices.length + old.edges.length) {
    changed.set(
      pathFrom(root, graphFile),
      dumpGraph(graph, entries, statePrefix(home, root.location, root.store)),
    );
  }
  return changed;
}

/** The graph's YAML files that its versions can hold: those among its data, and those under `home`. */
export function definitionPaths({ files }: GraphInfo, root: Folder, home = root): string[] {
  const isUnder = (folder: Folder, location: string) =>
    relativePath(folder.location, location)?.startsWith('../') === false;
  return files
    .filter((location) => isYamlName(location) && (isUnder(root, location) || isUnder(home, location)))
    .flatMap((location) => relativePath(root.location, location) ?? []);
}

async function freeLocation(home: Folder, name: string): Promise<string> {
  if (!(await home.stat(name))) return home.locate(name);
  throw new GraphArError('ALREADY_EXISTS', "a new type's definition would replace this file", {
    file: home.display(name),
  });
}

function pathFrom(folder: Folder, location: string): string {
  const path = relativePath(folder.location, location);
  if (path !== undefined) return path;
  throw new GraphArError('UNSUPPORTED', 'this file must change, but lies in another store than the data', {
    file: displayLocation(location),
  });
}
