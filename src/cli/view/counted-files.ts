import { keyFilePath } from '../../archive/index.js';
import { type ChunkSet, countAndOffsetPaths, edgeChunkSets, vertexChunkSets } from '../../info/index.js';
import { type StoredGraph, type StoredTable, summarizeGraph } from '../../reader/table/index.js';

/** The files that an archive's counts imply, for a store that cannot list a folder. */
export async function countedFiles(graph: StoredGraph): Promise<string[]> {
  const { vertices, edges } = await summarizeGraph(graph);
  const paths: string[][] = [];
  const addChunks = async (table: StoredTable, chunkSets: readonly ChunkSet[]) => {
    for await (const { chunk, part } of table.chunks())
      paths.push(chunkSets.map(({ path }) => path(chunk, part)));
  };
  for (const info of graph.info.vertices) {
    if (vertices[info.type].count === null) continue;
    paths.push([info.getVerticesNumFilePath(), keyFilePath(info)]);
    await addChunks(graph.vertices(info.type), vertexChunkSets(info));
  }
  for (const { count, srcType, edgeType, dstType, adjLists } of Object.values(edges)) {
    if (count === null) continue;
    const info = graph.info.getEdgeInfo(srcType, edgeType, dstType);
    for (const { type } of adjLists) {
      const list = graph.list(info, type);
      paths.push(countAndOffsetPaths(info, type, await list.partCount()));
      await addChunks(list, edgeChunkSets(info, type));
    }
  }
  return paths.flat();
}
