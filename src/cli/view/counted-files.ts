import { keyFilePath } from '../../archive/index.js';
import { edgeChunkSets, offsetChunkSet, vertexChunkSets } from '../../info/index.js';
import type { StoredGraph, StoredList, StoredVertices } from '../../reader/table/index.js';
import { summarizeGraph } from '../../reader/table/index.js';
import { collect, indexes } from '../../runtime/index.js';

/** The files that an archive's counts imply, for a store that cannot list a folder. */
export async function countedFiles(graph: StoredGraph): Promise<string[]> {
  const { vertices, edges } = await summarizeGraph(graph);
  const paths: string[][] = [];
  for (const [type, { count }] of Object.entries(vertices))
    if (count !== null) paths.push(await vertexFiles(graph.vertices(type)));
  for (const { count, srcType, edgeType, dstType, adjLists } of Object.values(edges)) {
    const info = graph.info.getEdgeInfo(srcType, edgeType, dstType);
    if (count !== null) for (const { type } of adjLists) paths.push(await listFiles(graph.list(info, type)));
  }
  return paths.flat();
}

async function vertexFiles(vertices: StoredVertices): Promise<string[]> {
  const { info } = vertices;
  const chunks = await collect(vertices.chunks());
  return [
    info.getVerticesNumFilePath(),
    keyFilePath(info),
    ...vertexChunkSets(info).flatMap((chunkSet) => chunks.map(({ chunk }) => chunkSet.path(chunk))),
  ];
}

async function listFiles(list: StoredList): Promise<string[]> {
  const { info, type } = list;
  const [parts, chunks] = [[...indexes(await list.partCount())], await collect(list.chunks())];
  return [
    info.getVerticesNumFilePath(type),
    ...parts.map((part) => info.getEdgesNumFilePath(part, type)),
    ...(info.getAdjList(type).ordered ? parts.map((part) => offsetChunkSet(info, type).path(part)) : []),
    ...edgeChunkSets(info, type).flatMap((chunkSet) =>
      chunks.map(({ chunk, part }) => chunkSet.path(chunk, part)),
    ),
  ];
}
