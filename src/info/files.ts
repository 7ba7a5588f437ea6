import { toYaml, unlessEmpty } from './dump.js';
import type { EdgeInfo } from './edge-info.js';
import { Names, safeName } from './paths.js';
import type { VertexInfo } from './vertex-info.js';

/** The fields of a `GraphInfo` that its YAML files hold. */
export interface GraphContent {
  readonly name: string;
  readonly vertices: readonly VertexInfo[];
  readonly edges: readonly EdgeInfo[];
  readonly labels: readonly string[];
  readonly extraInfo: Readonly<Record<string, string>>;
  readonly version: string;
}

type TypeFileNames = Record<'vertices' | 'edges', readonly string[]>;

/**
 * The text of each YAML file of a graph, by file name, with the graph file last. The graph file states
 * `prefix` only if it is given here.
 */
export function infoFiles(
  graph: GraphContent,
  graphFileName = graphFileNameOf(graph),
  prefix?: string,
): Map<string, string> {
  const names = typeFileNames(graph, graphFileName);
  return new Map([
    ...graph.vertices.map((vertex, at) => [names.vertices[at], vertex.dump()] as const),
    ...graph.edges.map((edge, at) => [names.edges[at], edge.dump()] as const),
    [graphFileName, dumpGraph(graph, names, prefix)],
  ]);
}

export function graphFileNameOf(graph: GraphContent): string {
  return `${safeName([graph.name])}.graph.yml`;
}

export function isGraphFileName(name: string): boolean {
  return /\.graph\.ya?ml$/i.test(name);
}

export function typeFileNames({ vertices, edges }: GraphContent, graphFileName: string): TypeFileNames {
  const names = new Names([graphFileName]);
  return {
    vertices: vertices.map(({ type }) => names.take('', [type], '.vertex.yml')),
    edges: edges.map(({ srcType, edgeType, dstType }) =>
      names.take('', [srcType, edgeType, dstType], '.edge.yml'),
    ),
  };
}

export function dumpGraph(graph: GraphContent, files: TypeFileNames, prefix?: string): string {
  return toYaml({
    name: graph.name,
    prefix,
    vertices: unlessEmpty(files.vertices),
    edges: unlessEmpty(files.edges),
    labels: hasOwnLabels(graph) ? graph.labels : undefined,
    extra_info: unlessEmpty(Object.entries(graph.extraInfo).map(([key, value]) => ({ key, value }))),
    version: graph.version,
  });
}

/**
 * Whether the graph's labels say more than its vertex types do. If not they are left out: the key stops
 * Spark, and the C++ reader takes labels from the vertex types alone.
 */
export function hasOwnLabels({ labels, vertices }: GraphContent): boolean {
  const ofVertices = new Set(vertices.flatMap((vertex) => vertex.labels));
  return (
    labels.length > 0 && (labels.length !== ofVertices.size || labels.some((label) => !ofVertices.has(label)))
  );
}
