import { type ReadOptions, Snapshot } from '../../archive/index.js';
import { GraphArError } from '../../errors.js';
import type { AdjListType, EdgeInfo } from '../../info/index.js';
import { GraphInfo, type GraphSource, graphInfoOf } from '../../info/index.js';
import { Folder, isYamlLocation } from '../../store/index.js';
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
    if (source instanceof GraphInfo)
      return new StoredGraph(source, await Snapshot.open(rootOf(source, options), options));
    // The files first: were the YAML read first, a write could slip in between, and go unnoticed.
    const given = new Folder(source, options.store);
    const beside = await Snapshot.open(isYamlLocation(given.location) ? given.child('..') : given, options);
    const info = await graphInfoOf(source, options);
    const root = rootOf(info, options);
    return new StoredGraph(
      info,
      root.location === beside.location ? beside : await Snapshot.open(root, options),
    );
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

export function rootOf(info: GraphInfo, { store }: ReadOptions): Folder {
  if (info.prefix !== undefined) return new Folder(info.prefix, info.store ?? store);
  throw new GraphArError(
    'INVALID_ARGUMENT',
    `the graph ${info.name} has no prefix to say where its data lies`,
  );
}
