import { GraphArError, quote } from '../errors.js';
import { mapAhead, STORE_LIMIT, warn } from '../runtime/index.js';
import { displayLocation, Folder, isUrl, isYamlName, parentLocation, type Store } from '../store/index.js';
import { EdgeInfo } from './edge-info.js';
import { type GraphContent, graphFileNameOf, infoFiles, isGraphFileName } from './files.js';
import { findDataRoot, findGraphFile, follow, holdsData, statePrefix } from './graph-location.js';
import { type GraphFileContent, parseEdge, parseGraph, parseVertex } from './parse.js';
import { userTypesOf } from './rules.js';
import { VertexInfo } from './vertex-info.js';
import {
  buildFrom,
  checkLoadOptions,
  checkSaveOptions,
  type LoadOptions,
  readYaml,
  type SaveOptions,
  splitLocation,
  writeYamlFiles,
  type YamlFile,
} from './yaml-file.js';
import type { YamlNode } from './yaml-node.js';

const WITHOUT_DIRECTION = new WeakSet<EdgeInfo>();

/** Whether the YAML that an edge type was loaded from lacks `directed`. The format then counts it as undirected. */
export function omitsDirection(edge: EdgeInfo): boolean {
  return WITHOUT_DIRECTION.has(edge);
}

const MAX_TYPES = 10_000;
/** How many types' count files are looked for before a folder is taken to hold no data. */
const PROBES = 8;

/** A graph as its YAML files state it. `prefix` is the folder where its data was found. */
type LoadedGraph = Omit<GraphFileContent, 'prefix' | 'vertices' | 'edges'> &
  Pick<GraphContent, 'vertices' | 'edges'> & { prefix: string; store?: Store };

/** Reads a graph's YAML files. `make` also gets their locations, and its errors name the graph file. */
export async function loadGraph<Graph>(
  location: string | URL,
  given: LoadOptions,
  make: (init: LoadedGraph, files: readonly string[]) => Graph,
): Promise<Graph> {
  const options = checkLoadOptions(given);
  const { store, onWarning } = options;
  const graphFile = await findGraphFile(location, options);
  const home = new Folder(parentLocation(graphFile.location), store);
  const stored = parseGraph(graphFile.root, onWarning);
  checkEntries([...stored.vertices, ...stored.edges]);

  const files = [graphFile.location];
  const readTypes = async <Info>(entries: readonly YamlNode[], build: (root: YamlNode) => Info) => {
    const infos: Info[] = [];
    const read = (entry: YamlNode) => readTypeFile(entry, home, stored, options);
    for await (const file of mapAhead(entries, STORE_LIMIT, read)) {
      files.push(file.location);
      infos.push(buildFrom(file, build));
    }
    return infos;
  };
  const userTypes = userTypesOf(stored.version);
  const vertices = await readTypes(
    stored.vertices,
    (root) => new VertexInfo(parseVertex(root, onWarning, userTypes)),
  );
  const edges = await readTypes(stored.edges, (root) => {
    const edge = new EdgeInfo(parseEdge(root, onWarning, userTypes));
    if (!root.entries('an edge type').has('directed')) WITHOUT_DIRECTION.add(edge);
    return edge;
  });
  const prefix = await findDataRoot(home, stored.prefix, probesOf({ vertices, edges }), options);
  return buildFrom(graphFile, () => make({ ...stored, prefix, store, vertices, edges }, files));
}

export async function saveGraph(
  graph: GraphContent & { readonly prefix?: string; readonly store?: Store; readonly location?: string },
  location: string | URL,
  options: SaveOptions,
): Promise<void> {
  const { store, overwrite } = checkSaveOptions(options);
  const split = splitLocation(location, store);
  const { folder, name } = isYamlName(split.name)
    ? split
    : { folder: new Folder(location, store), name: graphFileNameOf(graph) };
  const isReachable = graph.prefix !== undefined && graph.store === store;
  const prefix = isReachable ? statePrefix(folder, graph.prefix, store) : undefined;
  const isBorrowed =
    isReachable &&
    prefix !== undefined &&
    (graph.location !== undefined || (!isUrl(graph.prefix) && (await hasGraphFile(graph.prefix, store))));
  // Data without a graph file was written for this one, whose prefix only tells where it was loaded.
  const hasOwnData =
    isBorrowed &&
    (await holdsData(folder.location, probesOf(graph), { store })) &&
    !(await hasGraphFile(folder.location, store));
  await writeYamlFiles(folder, infoFiles(graph, name, hasOwnData ? undefined : prefix), overwrite);
  if (!isBorrowed || hasOwnData || graph.location === folder.locate(name)) return;
  warn(
    options,
    `${folder.display(name)} points at the data in ${displayLocation(graph.prefix)}, and a write through it goes there; ` +
      'for data of its own, save graph.with({ prefix: undefined })',
  );
}

/** A folder that cannot be listed is taken to have none. */
async function hasGraphFile(location: string, store: Store | undefined): Promise<boolean> {
  try {
    return (await new Folder(location, store).list()).some(isGraphFileName);
  } catch {
    return false;
  }
}

/** The files of which a folder with this graph's data has at least one. */
function probesOf({ vertices, edges }: Pick<GraphContent, 'vertices' | 'edges'>): string[] {
  return [
    ...vertices.map((vertex) => vertex.getVerticesNumFilePath()),
    ...edges.map((edge) => edge.getVerticesNumFilePath(edge.adjLists[0].type)),
  ].slice(0, PROBES);
}

function checkEntries(entries: readonly YamlNode[]): void {
  if (entries.length > MAX_TYPES)
    throw entries[MAX_TYPES].error(`a graph can have at most ${MAX_TYPES} types`, 'LIMIT_EXCEEDED');
  const seen = new Set<string>();
  for (const entry of entries) {
    const path = entry.text('a file name');
    if (path === '') throw entry.error('a file name is missing');
    if (seen.has(path)) throw entry.error(`${quote(path)} is listed twice`);
    seen.add(path);
  }
}

/** Looks beside the graph file, as C++ does, and then under the prefix, as Spark does. */
async function readTypeFile(
  entry: YamlNode,
  home: Folder,
  { prefix }: GraphFileContent,
  { store, signal }: LoadOptions,
): Promise<YamlFile> {
  const path = entry.text('a file name');
  const tried = new Set<string>();
  const readFrom = (base: Folder) => {
    const location = entry.build(() => follow(base, path, store));
    if (location === undefined)
      throw entry.error(
        `${quote(displayLocation(path))} is not on the graph file's server, so it is not followed`,
      );
    tried.add(displayLocation(location));
    const { folder, name } = splitLocation(location, store);
    return readYaml(folder, name, signal);
  };
  const readUnderPrefix = () => {
    const root = prefix?.build(() => follow(home, prefix.text('prefix'), store));
    return root === undefined || root === home.location ? undefined : readFrom(new Folder(root, store));
  };
  const file = (await readFrom(home)) ?? (await readUnderPrefix());
  if (file) return file;
  throw new GraphArError('NOT_FOUND', `there is no file ${[...tried].join(' or ')}`, entry.place);
}
