import type { ReadOptions } from '../archive/index.js';
import type { PlainOptions } from '../convert/index.js';
import { GraphArError } from '../errors.js';
import { type EdgeInfo, edgeNamesOf, type GraphInfo, type GraphSource } from '../info/index.js';
import type { GraphReader } from '../reader/query/readers.js';
import { StoredGraph } from '../reader/table/index.js';
import type { Rule } from '../runtime/index.js';
import { MAX_VERTICES } from '../writer/index.js';

/** An open reader, whose cache is then shared, or whatever `GraphReader.open` takes. */
export type GraphInput = GraphReader | GraphSource;

/** The three names of an edge type. */
export type EdgeType = readonly [src: string, edge: string, dst: string];

export const EDGE_TYPES: Rule = ['an array of edge types', Array.isArray];

export async function openGraph(graph: GraphInput | StoredGraph, options: ReadOptions): Promise<StoredGraph> {
  return StoredGraph.of(graph, options);
}

/** Keys come as an open reader's rows have them, unless the call says otherwise. */
export function withReaderOptions<Options extends PlainOptions>(
  graph: GraphInput | StoredGraph,
  options: Options,
): Options {
  return { ...options, bigint: options.bigint ?? (graph as Partial<GraphReader>).bigint };
}

export function edgeInfoOf(graph: GraphInfo, edge: EdgeType): EdgeInfo {
  const { srcType, edgeType, dstType } = edgeNamesOf(edge);
  return graph.getEdgeInfo(srcType, edgeType, dstType);
}

export function checkVertexLimit(count: number, subject: string): number {
  if (count <= MAX_VERTICES) return count;
  const reason = `there are ${count} vertices; analysis and sampling take up to ${MAX_VERTICES}`;
  throw new GraphArError('LIMIT_EXCEEDED', reason, { file: subject });
}
