// A type may be defined and have no data yet. These give its stored rows only if it has.
import { topologyPatterns, vertexPatterns } from '../archive/index.js';
import { type AdjListType, type EdgeInfo, isSameEdge } from '../info/index.js';
import type { StoredGraph, StoredList, StoredVertices } from '../reader/table/index.js';
import type { KnownVertices } from '../writer/index.js';

export async function existingVertices(
  graph: StoredGraph,
  type: string,
): Promise<StoredVertices | undefined> {
  const stored = graph.findVertices(type);
  return stored && (await graph.files.find(vertexPatterns(stored.info))).length > 0 ? stored : undefined;
}

export async function existingList(
  graph: StoredGraph,
  edge: EdgeInfo,
  type: AdjListType,
): Promise<StoredList | undefined> {
  const info = graph.info.edges.find((one) => isSameEdge(one, edge));
  return info && (await graph.files.find(topologyPatterns(info, type))).length > 0
    ? graph.list(info, type)
    : undefined;
}

/** The vertices of an archive, for telling which columns of a caller's edges hold their ends. */
export function knownTo(graph: StoredGraph): Omit<KnownVertices, 'tables'> {
  return { graph: graph.info, stored: async (type) => (await existingVertices(graph, type))?.asIdSource };
}
