import { openArchive, type ReadOptions, type Snapshot } from '../../archive/index.js';
import type { AdjListType, EdgeInfo, GraphInfo, GraphSource } from '../../info/index.js';
import { StoredEdges } from './stored-edges.js';
import type { StoredList } from './stored-list.js';
import { StoredVertices } from './stored-vertices.js';

/** An archive, opened: its definition, and its types as batches. It needs no apache-arrow. */
export class StoredGraph {
  readonly #vertices = new Map<string, StoredVertices>();
  readonly #edges = new Map<EdgeInfo, StoredEdges>();

  constructor(
    readonly info: GraphInfo,
    readonly files: Snapshot,
  ) {}

  static async open(source: GraphSource, options: ReadOptions = {}): Promise<StoredGraph> {
    const { info, files } = await openArchive(source, options);
    return new StoredGraph(info, files);
  }

  /** Takes an open reader's graph, whose cache is then shared, or else opens the source. */
  static async of(
    graph: StoredGraph | { readonly stored: StoredGraph } | GraphSource,
    options: ReadOptions,
  ): Promise<StoredGraph> {
    if (graph instanceof StoredGraph) return graph;
    const isReader = typeof graph === 'object' && graph !== null && 'stored' in graph;
    return isReader ? graph.stored : StoredGraph.open(graph, options);
  }

  vertices(type: string): StoredVertices {
    const stored = this.#vertices.get(type) ?? new StoredVertices(this.files, this.info.getVertexInfo(type));
    this.#vertices.set(type, stored);
    return stored;
  }

  /** An edge type may end at a vertex type that the graph does not list. */
  findVertices(type: string): StoredVertices | undefined {
    return this.info.vertices.some((vertex) => vertex.type === type) ? this.vertices(type) : undefined;
  }

  edges(edge: EdgeInfo): StoredEdges {
    const ends = () => ({ src: this.findVertices(edge.srcType), dst: this.findVertices(edge.dstType) });
    const stored = this.#edges.get(edge) ?? new StoredEdges(this.files, edge, ends());
    this.#edges.set(edge, stored);
    return stored;
  }

  list(edge: EdgeInfo, type?: AdjListType): StoredList {
    return this.edges(edge).list(type);
  }
}
