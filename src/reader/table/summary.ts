import { GraphArError } from '../../errors.js';
import { type EdgeInfo, edgeName, type VertexInfo } from '../../info/index.js';
import { mapAll } from '../../runtime/index.js';
import type { StoredGraph } from './stored-graph.js';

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

/** Only a missing vertex count means that there is no data; any other missing file is damage. */
async function countOrNull(table: { count(): Promise<number> }): Promise<number | null> {
  try {
    return await table.count();
  } catch (error) {
    if (error instanceof GraphArError && error.code === 'NOT_FOUND' && error.file?.endsWith('/vertex_count'))
      return null;
    throw error;
  }
}
