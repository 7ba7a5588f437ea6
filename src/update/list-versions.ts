import {
  findArchive,
  loadThrough,
  locateArchive,
  Snapshot,
  unlessLost,
  VERSION_RULES,
  type VersionOptions,
} from '../archive/index.js';
import { GraphArError } from '../errors.js';
import { edgeName, GraphInfo, type GraphSource } from '../info/index.js';
import { StoredGraph } from '../reader/table/index.js';
import { checkOptions, mapAll } from '../runtime/index.js';
import { Folder } from '../store/index.js';

/** One version of an archive. */
export interface GraphVersion {
  readonly version: number;
  /** Such as `import`, `append` or `rollback`; `adopt` is the graph as this library first found it. */
  readonly operation: string;
  /** When it was committed, in ISO 8601. It is recorded only while the archive keeps more than one version. */
  readonly time?: string;
  /** The count of each vertex type that has data, and whose count can be read. */
  readonly vertices: Readonly<Record<string, number>>;
  /** The same for each edge type, as `SRC:EDGE:DST`. */
  readonly edges: Readonly<Record<string, number>>;
}

/** The versions that an archive keeps, oldest first. Another writer's archive has none. */
export async function listVersions(
  graph: GraphSource,
  options: VersionOptions = {},
): Promise<GraphVersion[]> {
  checkOptions('listVersions', options, VERSION_RULES);
  const { root } = await findArchive(graph, options, locateArchive);
  for (;;) {
    const newest = await Snapshot.open(root, options);
    const describe = async (version: number): Promise<GraphVersion[]> => {
      const files = await newest.at(version).catch(unlessNotFound);
      if (!files?.manifest) return [];
      const { operation, time } = files.manifest;
      return [{ version, operation, ...(time && { time }), ...(await countsOf(graph, files, options)) }];
    };
    try {
      return (await mapAll(newest.versions, describe, { count: 4 })).flat();
    } catch (error) {
      // A version was pruned while it was being counted.
      if (!(error instanceof GraphArError && error.code === 'INCOMPLETE_WRITE')) throw error;
    }
  }
}

/** A version has no counts if the graph file did not exist yet, or if a folder with several was named. */
async function countsOf(graph: GraphSource, files: Snapshot, { store, signal }: VersionOptions) {
  const source = graph instanceof GraphInfo ? (graph.location ?? graph) : new Folder(graph, store).location;
  const loading = { store: graph instanceof GraphInfo ? graph.store : store, signal, onWarning() {} };
  const info =
    source instanceof GraphInfo ? source : await loadThrough(files, source, loading).catch(unlessNotFound);
  if (!info) return { vertices: {}, edges: {} };
  const stored = new StoredGraph(info, files);
  return {
    vertices: await knownCounts(info.vertices.map(({ type }) => [type, stored.vertices(type)])),
    edges: await knownCounts(info.edges.map((edge) => [edgeName(edge), stored.list(edge)])),
  };
}

/** A damaged type is left out, since the log is what the user needs in order to roll the damage back. */
async function knownCounts(tables: [name: string, table: { count(): Promise<number> }][]) {
  const counts = await mapAll(tables, ([, table]) => table.count().catch(unlessLost));
  return Object.fromEntries(
    tables.flatMap(([name], at) => (counts[at] === undefined ? [] : [[name, counts[at]] as const])),
  );
}

function unlessNotFound(error: unknown): undefined {
  if (error instanceof GraphArError && ['NOT_FOUND', 'AMBIGUOUS_INPUT'].includes(error.code))
    return undefined;
  throw error;
}
