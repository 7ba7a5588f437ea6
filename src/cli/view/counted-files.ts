import { keyFilePath, unlessLost } from '../../archive/index.js';
import { type ChunkSet, countAndOffsetPaths, edgeChunkSets, vertexChunkSets } from '../../info/index.js';
import type { StoredGraph, StoredTable } from '../../reader/table/index.js';

/** The files that an archive's counts imply, for a store that cannot list a folder. */
export async function countedFiles(graph: StoredGraph): Promise<string[]> {
  const hasCounts = async (table: { count(): Promise<number> }) =>
    (await table.count().catch(unlessLost)) !== undefined;
  const paths: string[][] = [];
  const addChunks = async (table: StoredTable, chunkSets: readonly ChunkSet[]) => {
    for await (const { chunk, part } of table.chunks())
      paths.push(chunkSets.map(({ path }) => path(chunk, part)));
  };
  for (const info of graph.info.vertices) {
    if (!(await hasCounts(graph.vertices(info.type)))) continue;
    paths.push([info.getVerticesNumFilePath(), keyFilePath(info)]);
    await addChunks(graph.vertices(info.type), vertexChunkSets(info));
  }
  for (const info of graph.info.edges) {
    for (const { type } of info.adjLists) {
      const list = graph.list(info, type);
      if (!(await hasCounts(list))) continue;
      paths.push(countAndOffsetPaths(info, type, await list.partCount()));
      await addChunks(list, edgeChunkSets(info, type));
    }
  }
  return paths.flat();
}
