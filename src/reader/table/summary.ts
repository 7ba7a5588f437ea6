import { topologyPatterns, vertexPatterns } from '../../archive/index.js';
import { GraphArError } from '../../errors.js';
import {
  countAndOffsetPaths,
  type EdgeInfo,
  edgeName,
  type VertexInfo,
  vertexChunkSets,
} from '../../info/index.js';
import { mapAll } from '../../runtime/index.js';
import type { StoredGraph } from './stored-graph.js';
import { StoredList } from './stored-list.js';
import type { StoredVertices } from './stored-vertices.js';

export type GraphSummary = Awaited<ReturnType<typeof summarizeGraph>>;

/** A graph's definition with its counts, as plain data. The count of a type that has no data is null. */
export async function summarizeGraph(
  graph: StoredGraph,
  types: { vertices: readonly VertexInfo[]; edges: readonly EdgeInfo[] } = graph.info,
) {
  const vertices = await mapAll(types.vertices, async (info) => {
    const { type, chunkSize, labels, prefix, propertyGroups } = info;
    const count = await countOrNull(graph.vertices(type));
    return [type, { count, chunkSize, labels, prefix, propertyGroups }] as const;
  });
  const edges = await mapAll(types.edges, async (info) => {
    const { srcType, edgeType, dstType, directed } = info;
    const { chunkSize, srcChunkSize, dstChunkSize, prefix, adjLists, propertyGroups } = info;
    const count = await countOrNull(graph.list(info));
    const layout = { chunkSize, srcChunkSize, dstChunkSize, prefix, adjLists, propertyGroups };
    return [edgeName(info), { count, srcType, edgeType, dstType, directed, ...layout }] as const;
  });
  const { name, version } = graph.info;
  return {
    name,
    version,
    prefix: graph.files.display(''),
    vertices: Object.fromEntries(vertices),
    edges: Object.fromEntries(edges),
  };
}

/** A type has no data if it has no file at all. A count that is missing beside other files is damage. */
export async function countOrNull(table: StoredVertices | StoredList): Promise<number | null> {
  try {
    return await table.count();
  } catch (error) {
    if (error instanceof GraphArError && error.code === 'NOT_FOUND' && !(await hasFiles(table))) return null;
    throw error;
  }
}

async function hasFiles(table: StoredVertices | StoredList): Promise<boolean> {
  const { files } = table;
  const [patterns, firstFiles] =
    table instanceof StoredList
      ? [topologyPatterns(table.info, table.type), countAndOffsetPaths(table.info, table.type, 1)]
      : [vertexPatterns(table.info), vertexChunkSets(table.info).map(({ path }) => path(0))];
  if (files.findRecorded(patterns).length > 0 || (await files.find(patterns)).length > 0) return true;
  // A web server lists no folder.
  return (await mapAll(firstFiles, (path) => files.stat(path))).some(Boolean);
}
