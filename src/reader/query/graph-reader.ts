import { READ_RULES, type ReadOptions } from '../../archive/index.js';
import type { PlainOptions } from '../../convert/index.js';
import { type AdjListType, GraphInfo, type GraphSource } from '../../info/index.js';
import { ANYTHING, checkOptions, threadCount } from '../../runtime/index.js';
import { Folder } from '../../store/index.js';
import { StoredGraph } from '../table/index.js';
import { EdgeReader } from './edge-reader.js';
import { PLAIN_RULES } from './options.js';
import { VertexReader } from './vertex-reader.js';

/** An open archive. Opening reads the YAML; chunks are read when they are asked for. */
export class GraphReader {
  readonly info: GraphInfo;
  /** The version that it reads. Another writer's archive has none, nor has one from before there were versions. */
  readonly version: number | undefined;
  /** @internal */
  readonly stored: StoredGraph;

  private constructor(
    stored: StoredGraph,
    private readonly source: GraphSource,
    private readonly options: ReadOptions & PlainOptions,
  ) {
    this.info = stored.info;
    this.version = stored.files.version;
    this.stored = stored;
  }

  /** @internal */
  get bigint(): boolean | undefined {
    return this.options.bigint;
  }

  /** `graph` is a graph file, its folder, a URL of either, or a `GraphInfo` with a prefix. */
  static async open(graph: GraphSource, options: ReadOptions & PlainOptions = {}): Promise<GraphReader> {
    checkOptions('GraphReader.open', options, { ...READ_RULES, ...PLAIN_RULES });
    const threads = threadCount(options);
    // A path must mean the same at a refresh, even if the working directory has changed.
    const source =
      graph instanceof GraphInfo ? (graph.location ?? graph) : new Folder(graph, options.store).location;
    const store = graph instanceof GraphInfo ? (graph.store ?? options.store) : options.store;
    return new GraphReader(await StoredGraph.open(graph, options), source, { ...options, store, threads });
  }

  /** A reader of the newest version, with the same options: this one, if it is that. Either stays usable. */
  async refresh(): Promise<GraphReader> {
    const isNewest = this.version !== undefined && !(await this.stored.files.isSuperseded());
    return isNewest
      ? this
      : GraphReader.open(this.source, { ...this.options, at: undefined, signal: undefined });
  }

  /** The reader of a vertex type. `Row` is the type of its plain objects, which `graphar types` prints. */
  vertices<Row extends object = object>(type: string): VertexReader<Row> {
    const stored = this.stored.vertices(type);
    return new VertexReader(stored, stored.info, this.options);
  }

  /** The reader of an edge type. By default it reads an ordered list, and one by source, if there is one. */
  edges<Row extends object = object, Src extends object = object, Dst extends object = Src>(
    srcType: string,
    edgeType: string,
    dstType: string,
    options: { readonly adjList?: AdjListType } = {},
  ): EdgeReader<Row, Src, Dst> {
    checkOptions('GraphReader.edges', options, { adjList: ANYTHING });
    const stored = this.stored.edges(this.info.getEdgeInfo(srcType, edgeType, dstType));
    return new EdgeReader(stored, stored.info, stored.list(options.adjList).type, this.options);
  }
}
