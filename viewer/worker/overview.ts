import { readableNames } from '../../src/reader/query/plain-table.js';
import { summarizeGraph } from '../../src/reader/table/summary.js';
import { type Archive, edgeNamed } from './open.js';

export type Overview = Awaited<ReturnType<typeof overview>>;
export type VertexType = Overview['vertices'][number];
export type EdgeType = Overview['edges'][number];

/** The definition with its counts, the largest types first. `columns` are the properties that can be read. */
export async function overview({ graph, location, warnings }: Archive) {
  const { name, vertices, edges } = await summarizeGraph(graph.stored);
  return {
    name,
    location,
    warnings,
    vertices: graph.info.vertices
      .map((info) => ({
        ...vertices[info.type],
        name: info.type,
        key: info.getPrimaryKey(),
        properties: info.properties,
        columns: readableNames(info),
      }))
      .sort(largestFirst),
    edges: Object.entries(edges)
      .map(([name, summary]) => {
        const info = edgeNamed(graph, name);
        return { ...summary, name, properties: info.properties, columns: readableNames(info) };
      })
      .sort(largestFirst),
  };
}

function largestFirst(one: { count: number | null }, other: { count: number | null }): number {
  return (other.count ?? 0) - (one.count ?? 0);
}
