import { quote } from '../errors.js';
import { type CallOptions, checkOptionNames, NAME } from '../runtime/index.js';
import type { Store } from '../store/index.js';
import { EdgeInfo } from './edge-info.js';
import { edgeName, isSameEdge } from './fields.js';
import { dumpGraph, graphFileNameOf, typeFileNames } from './files.js';
import { loadGraph, saveGraph } from './graph-file.js';
import { checkOwners, Names } from './paths.js';
import {
  checkField,
  checkLabels,
  checkList,
  checkUnique,
  checkVersion,
  invalidInfo,
  unknownName,
  VERSION,
} from './rules.js';
import type { EdgeInfoInit, VertexInfoInit } from './type-info.js';
import { VertexInfo } from './vertex-info.js';
import type { LoadOptions, SaveOptions } from './yaml-file.js';

/** What a {@link GraphInfo} is built from. */
export interface GraphInfoInit {
  readonly name: string;
  /** The folder or URL of the data. */
  readonly prefix?: string | URL;
  /** Where `prefix` is, if not in the store that its form implies. */
  readonly store?: Store;
  readonly vertices?: readonly VertexInfoInit[];
  readonly edges?: readonly EdgeInfoInit[];
  readonly labels?: readonly string[];
  /** Free text, by key. */
  readonly extraInfo?: Readonly<Record<string, string>>;
  /** Default: `gar/v1`. */
  readonly version?: string;
}

const KEYS = [
  'name',
  'prefix',
  'store',
  'vertices',
  'edges',
  'labels',
  'extraInfo',
  'version',
  'location',
  'files',
];

/** A graph's definition: its vertex and edge types, and where its data lies. */
export class GraphInfo {
  readonly name: string;
  /** The folder or URL of the data. Absolute in a loaded graph. */
  readonly prefix: string | undefined;
  /** The store that the caller gave, if any. */
  readonly store: Store | undefined;
  readonly vertices: readonly VertexInfo[];
  readonly edges: readonly EdgeInfo[];
  readonly labels: readonly string[];
  readonly extraInfo: Readonly<Record<string, string>>;
  readonly version: string;
  /** The graph file that this was loaded from; undefined if it was built in code or derived. */
  readonly location: string | undefined;
  /**
   * The locations of all YAML files that were loaded, the graph file first.
   * @internal
   */
  readonly files: readonly string[];

  constructor(init: GraphInfoInit);
  /** @internal */
  constructor(init: GraphInfoInit, files: readonly string[]);
  constructor(init: GraphInfoInit, files: readonly string[] = []) {
    checkOptionNames('a graph', init, KEYS);
    const { prefix, vertices = [], edges = [], labels = [], extraInfo = {}, version = VERSION } = init;
    this.name = checkField(init.name, NAME, "a graph's name");
    this.prefix =
      prefix === undefined
        ? undefined
        : checkField(prefix instanceof URL ? prefix.href : prefix, NAME, 'prefix');
    this.store = init.store;
    this.vertices = withOwnFolders(
      checkList(vertices, 'vertices').map((each) =>
        each instanceof VertexInfo ? each : new VertexInfo(each),
      ),
    );
    this.edges = withOwnFolders(
      checkList(edges, 'edges').map((each) => (each instanceof EdgeInfo ? each : new EdgeInfo(each))),
    );
    this.labels = checkLabels(labels);
    this.extraInfo = checkExtraInfo(extraInfo);
    this.version = checkVersion(version);
    this.location = files[0];
    this.files = Object.freeze([...files]);
    checkUnique(
      this.vertices.map((vertex) => vertex.type),
      'the vertex type',
    );
    checkUnique(this.edges.map(edgeKey), 'the edge type');
    checkOwners([...this.vertices, ...this.edges].flatMap((type) => type.ownedPaths()));
    Object.freeze(this);
  }

  /** Reads a graph file, or the only one in a folder, and the vertex and edge files that it lists. */
  static load(location: string | URL, options: LoadOptions = {}): Promise<GraphInfo> {
    return loadGraph(location, options, (init, files) => new GraphInfo(init, files));
  }

  /** The Spark library's name for {@link GraphInfo.load}. */
  static loadGraphInfo(location: string | URL, options?: LoadOptions): Promise<GraphInfo> {
    return GraphInfo.load(location, options);
  }

  /**
   * Writes the graph file and, beside it, a file for each type. A location that does not end in `.yml` or
   * `.yaml` is their folder. The graph file states `prefix` only if that is another folder of the same store.
   */
  save(location: string | URL, options: SaveOptions = {}): Promise<void> {
    return saveGraph(this, location, options);
  }

  /** The text of the graph's YAML file. It states no prefix, so the data is taken to lie beside it. */
  dump(): string {
    return dumpGraph(this, typeFileNames(this, graphFileNameOf(this)));
  }

  /** A copy with some fields changed. */
  with(changes: Partial<GraphInfoInit>): GraphInfo {
    return new GraphInfo({ ...this, ...changes });
  }

  /** A copy with one more vertex type. */
  addVertexInfo(vertex: VertexInfoInit): GraphInfo {
    return this.with({ vertices: [...this.vertices, vertex] });
  }

  /** A copy with one more edge type. */
  addEdgeInfo(edge: EdgeInfoInit): GraphInfo {
    return this.with({ edges: [...this.edges, edge] });
  }

  /** A copy without this vertex type. The edge types that end at it stay. */
  removeVertexInfo(type: string): GraphInfo {
    const removed = this.getVertexInfo(type);
    return this.with({ vertices: this.vertices.filter((vertex) => vertex !== removed) });
  }

  /** A copy without this edge type. */
  removeEdgeInfo(srcType: string, edgeType: string, dstType: string): GraphInfo {
    const removed = this.getEdgeInfo(srcType, edgeType, dstType);
    return this.with({ edges: this.edges.filter((edge) => edge !== removed) });
  }

  /** The vertex type of this name. Throws if there is none. */
  getVertexInfo(type: string): VertexInfo {
    const found = this.vertices.find((vertex) => vertex.type === type);
    if (found) return found;
    throw unknownName(`graph ${quote(this.name)}`, 'vertex type', type, [...this.getVertexInfos().keys()]);
  }

  /** The edge type of these three names. Throws if there is none. */
  getEdgeInfo(srcType: string, edgeType: string, dstType: string): EdgeInfo {
    const wanted = { srcType, edgeType, dstType };
    const found = this.edges.find((edge) => isSameEdge(edge, wanted));
    if (found) return found;
    throw unknownName(`graph ${quote(this.name)}`, 'edge type', edgeName(wanted), this.edges.map(edgeName));
  }

  /** The vertex types by name. */
  getVertexInfos(): Map<string, VertexInfo> {
    return new Map(this.vertices.map((vertex) => [vertex.type, vertex]));
  }

  /** The edge types by `getConcatKey()`. One whose key another shares is under its three names as a JSON array. */
  getEdgeInfos(): Map<string, EdgeInfo> {
    const uses = new Map<string, number>();
    for (const edge of this.edges) uses.set(edge.getConcatKey(), (uses.get(edge.getConcatKey()) ?? 0) + 1);
    const keyOf = (edge: EdgeInfo) =>
      uses.get(edge.getConcatKey()) === 1
        ? edge.getConcatKey()
        : JSON.stringify([edge.srcType, edge.edgeType, edge.dstType]);
    return new Map(this.edges.map((edge) => [keyOf(edge), edge]));
  }
}

/** Fixes each default prefix to a folder that no sibling has. */
function withOwnFolders<T extends (VertexInfo | EdgeInfo) & { with(changes: { prefix: string }): T }>(
  types: readonly T[],
): readonly T[] {
  const folders = new Names(types.filter((type) => type.statesPrefix).map((type) => type.prefix));
  return Object.freeze(
    types.map((type) => (type.statesPrefix ? type : (type.with({ prefix: type.takePrefix(folders) }) as T))),
  );
}

/** Like `edgeName`, but unambiguous when a name holds a colon. */
function edgeKey({ srcType, edgeType, dstType }: EdgeInfo): string {
  return [srcType, edgeType, dstType].map((name) => name.replace(/[:\\]/g, '\\$&')).join(':');
}

function checkExtraInfo(extraInfo: Readonly<Record<string, string>>): Readonly<Record<string, string>> {
  const isPlain = Object.prototype.toString.call(extraInfo) === '[object Object]';
  if (!isPlain || Object.entries(extraInfo).some(([key, value]) => key === '' || typeof value !== 'string'))
    throw invalidInfo('extraInfo must be a plain object of strings');
  return Object.freeze({ ...extraInfo });
}

/** A graph file, the folder that holds one, a URL of either, or a definition with a prefix. */
export type GraphSource = string | URL | GraphInfo;

/** Loads the definition, unless the source is one already. */
export async function graphInfoOf(
  source: GraphSource,
  { store, signal, onWarning }: CallOptions & { store?: Store },
): Promise<GraphInfo> {
  return source instanceof GraphInfo ? source : GraphInfo.load(source, { store, signal, onWarning });
}
