import { type AdjListType, type EdgeInfo, folderOf, type GraphInfo, type VertexInfo } from '../info/index.js';
import { mapAll } from '../runtime/index.js';
import type { Folder } from '../store/index.js';
import { keyFilePath } from './key-file.js';

/** The files in a folder that a definition owns, whatever its counts are. Other files there are not its own. */
export interface FilePattern {
  readonly folder: string;
  readonly pattern: RegExp;
  readonly recursive?: boolean;
}

export function chunkPattern(folder: string): FilePattern {
  return { folder, pattern: /^(part\d+\/)?chunk\d+$/, recursive: true };
}

export function keyFilePattern(info: VertexInfo): FilePattern {
  return { folder: folderOf(keyFilePath(info)), pattern: /^index$/ };
}

export function vertexPatterns(info: VertexInfo): FilePattern[] {
  return [
    { folder: info.prefix, pattern: /^vertex_count$/ },
    ...info.propertyGroups.map((group) => chunkPattern(info.getPathPrefix(group))),
    ...(info.labels.length > 0 ? [chunkPattern(folderOf(info.getLabelFilePath(0)))] : []),
    keyFilePattern(info),
  ];
}

/** An adjacency list with its offsets and counts, without its groups. */
export function topologyPatterns(info: EdgeInfo, type: AdjListType): FilePattern[] {
  return [
    { folder: folderOf(info.getVerticesNumFilePath(type)), pattern: /^(vertex_count|edge_count\d+)$/ },
    chunkPattern(info.getAdjListPathPrefix(type)),
    ...(info.getAdjList(type).ordered ? [chunkPattern(info.getOffsetPathPrefix(type))] : []),
  ];
}

export function graphPatterns(graph: GraphInfo): FilePattern[] {
  const listPatterns = (info: EdgeInfo, type: AdjListType) => [
    ...topologyPatterns(info, type),
    ...info
      .getPropertyGroups(type)
      .map((group) => chunkPattern(info.getPropertyGroupPathPrefix(group, type))),
  ];
  return [
    ...graph.vertices.flatMap(vertexPatterns),
    ...graph.edges.flatMap((info) => info.adjLists.flatMap(({ type }) => listPatterns(info, type))),
  ];
}

/** The paths of the files that match. */
export async function findMatching(
  root: Pick<Folder, 'list'>,
  patterns: readonly FilePattern[],
): Promise<string[]> {
  const found = await mapAll(patterns, async ({ folder, pattern, recursive }) => {
    const names = await root.list(folder, { recursive });
    return names.filter((name) => pattern.test(name)).map((name) => folder + name);
  });
  return found.flat().sort();
}
