import { keyFilePath, type ReadOptions } from '../archive/index.js';
import type { TableSource } from '../column/index.js';
import {
  type AdjListType,
  type ChunkSet,
  countAndOffsetPaths,
  DST_INDEX,
  type EdgeInfo,
  edgeChunkSets,
  edgeName,
  type GraphSource,
  graphInfoOf,
  type LayoutOptions,
  relayout,
  SRC_INDEX,
  type VertexInfo,
  vertexChunkSets,
} from '../info/index.js';
import type { StoredVertices } from '../reader/table/index.js';
import { StoredGraph, type StoredList } from '../reader/table/index.js';
import { type Context, collect, FLAG, OBJECT, POSITIVE, type Rules } from '../runtime/index.js';
import { Folder, type Store } from '../store/index.js';
import {
  type Destination,
  definedDestination,
  type EdgeInput,
  type ListPlan,
  type VertexInput,
  WRITE_RULES,
  type WriteOptions,
} from '../writer/index.js';
import { CarvedDefinition } from './carve/carved-definition.js';
import { carvedPieces, rowTestsOf } from './carve/carved-rows.js';
import { findKeptRows, type KeptRows } from './carve/kept-rows.js';
import { CARVE_RULES, type CarveOptions } from './carve/options.js';
import { checkCompatible } from './compatibility.js';
import { ORDER_RULES, type OrderOptions, orderByLocality } from './order/locality.js';
import { sourceFileTest } from './overlap.js';

/** What a transform takes. `store` serves both graphs, unless one of the two below is given. */
export interface TransformOptions
  extends WriteOptions,
    CarveOptions,
    OrderOptions,
    Pick<ReadOptions, 'at' | 'verifyChecksums'> {
  readonly sourceStore?: Store;
  readonly destStore?: Store;
}

export const TRANSFORM_RULES: Rules<TransformOptions> = {
  ...WRITE_RULES,
  ...CARVE_RULES,
  ...ORDER_RULES,
  sourceStore: OBJECT,
  destStore: OBJECT,
  at: POSITIVE,
  verifyChecksums: FLAG,
};

type FileCopy = readonly [from: string, to: string];

/** Plans to write the data that `dest` defines. Without `mayCopy`, every chunk is written from its rows. */
export async function planTransform(
  context: Context,
  from: GraphSource,
  dest: GraphSource,
  options: TransformOptions,
  mayCopy = keepsEncoding(options),
): Promise<TransformPlan> {
  const source = await openSourceGraph(from, options);
  const store = options.destStore ?? options.store;
  const graph = await graphInfoOf(dest, { ...options, store });
  const carved = new CarvedDefinition(source.info, options);
  return TransformPlan.make(
    { context, source, carved, mayCopy },
    definedDestination(graph, { store }),
    options,
  );
}

/** Plans to write the whole source into `folder`, in the layout that the options state. */
export async function planRelayout(
  context: Context,
  from: GraphSource,
  folder: string | URL,
  options: TransformOptions & LayoutOptions,
  mayCopy = keepsEncoding(options),
): Promise<TransformPlan> {
  const source = await openSourceGraph(from, options);
  const root = new Folder(folder, options.destStore ?? options.store);
  const carved = new CarvedDefinition(source.info, options);
  const graph = relayout(carved.graph, options);
  return TransformPlan.make({ context, source, carved, mayCopy }, { graph, root, savesInfo: true }, options);
}

function openSourceGraph(source: GraphSource, options: TransformOptions): Promise<StoredGraph> {
  return StoredGraph.open(source, { ...options, store: options.sourceStore ?? options.store });
}

function keepsEncoding({ compression, deltaEncoding }: TransformOptions): boolean {
  return compression === undefined && deltaEncoding === undefined;
}

interface TransformSource {
  readonly context: Context;
  readonly source: StoredGraph;
  readonly carved: CarvedDefinition;
  readonly mayCopy: boolean;
}

/** Says for each file of the destination whether it is copied from the source or written from the source's rows. */
export class TransformPlan {
  /** With `isReordered`, the rows are in the source's order and have their new ids in a column. */
  readonly vertices: (VertexInput & { readonly isReordered?: boolean })[] = [];
  /** `stored` is the source's list that the rows are read from. */
  readonly edges: (EdgeInput & { readonly stored: StoredList })[] = [];
  readonly copies: FileCopy[] = [];
  /** The paths of the source's chunks that are decoded. */
  readonly reads: string[] = [];
  /** The number of edges that the source has of each type, by its new `edgeName`. */
  readonly edgeCounts = new Map<string, number>();

  readonly source: StoredGraph;

  private constructor(
    private readonly from: TransformSource,
    readonly destination: Destination,
    private readonly kept: KeptRows,
  ) {
    this.source = from.source;
  }

  static async make(
    from: TransformSource,
    destination: Destination,
    options: CarveOptions & OrderOptions,
  ): Promise<TransformPlan> {
    const { context, source, carved } = from;
    const { graph, root } = destination;
    checkCompatible(carved.graph, graph);
    const followed = graph.edges.map((edge) => carved.edgeOrigin(edge));
    const passing = await findKeptRows(context, source, followed, options);
    const types = graph.vertices.map((vertex) => carved.vertexOrigin(vertex).type);
    const kept = options.order ? await orderByLocality(context, source, types, followed, passing) : passing;
    const isSource = sourceFileTest(source, root);
    const plan = new TransformPlan(from, { ...destination, isSource }, kept);
    for (const vertex of graph.vertices) await plan.#addVertices(vertex);
    for (const edge of graph.edges) await plan.#addEdges(edge);
    return plan;
  }

  async #addVertices(info: VertexInfo): Promise<void> {
    const stored = this.source.vertices(this.from.carved.vertexOrigin(info).type);
    const [key, oldKey] = [info.getPrimaryKey(), stored.info.getPrimaryKey()];
    const hasSameKey = (key && this.#origin(stored, key)) === oldKey;
    const chunkSets: ChunkSet[] = [];
    for (const chunkSet of vertexChunkSets(info)) {
      const holdsKey = chunkSet.fields.some(({ name }) => name === key);
      const isAlike = info.chunkSize === stored.info.chunkSize && (hasSameKey || !holdsKey);
      const copies = isAlike ? await this.#chunkCopies(stored, chunkSet) : undefined;
      if (!copies) chunkSets.push(chunkSet);
      const hasKeyFile = holdsKey && this.#isVerified(keyFilePath(stored.info));
      if (copies && hasKeyFile) copies.push([keyFilePath(stored.info), keyFilePath(info)]);
      this.#copy(copies ?? []);
    }
    const source = await this.#read(stored, chunkSets);
    // A key that is new, or has a new type, may have duplicates.
    const trustKeys =
      key === undefined ||
      (hasSameKey && info.getPropertyType(key) === stored.info.getPropertyType(this.#origin(stored, key)));
    const { isReordered } = this.kept.vertices.get(stored.info.type) ?? {};
    this.vertices.push({ info, source, chunkSets, trustKeys, isReordered });
  }

  async #addEdges(info: EdgeInfo): Promise<void> {
    const from = this.from.carved.edgeOrigin(info);
    const alike = info.adjLists.find(({ type }) => from.containAdjList(type));
    const stored = this.source.list(from, alike?.type);
    const lists: ListPlan[] = [];
    for (const { type } of info.adjLists) {
      const chunkSets = await this.#copyList(info, type, stored);
      if (chunkSets.length > 0) lists.push({ type, chunkSets });
    }
    this.edgeCounts.set(edgeName(info), await stored.count());
    if (lists.length === 0) return;
    const written = lists.flatMap(({ chunkSets }) => chunkSets);
    const source = await this.#read(stored, written, [SRC_INDEX, DST_INDEX]);
    const src = { column: SRC_INDEX, count: await this.#vertexCount(from, 'src') };
    const dst = { column: DST_INDEX, count: await this.#vertexCount(from, 'dst') };
    this.edges.push({ info, source, src, dst, lists, stored });
  }

  /** Copies what it can of a list, and gives the chunk sets that are left to write from `read`. */
  async #copyList(info: EdgeInfo, type: AdjListType, read: StoredList): Promise<ChunkSet[]> {
    const all = edgeChunkSets(info, type);
    if (!read.info.containAdjList(type)) return all;
    const stored = this.source.list(read.info, type);
    if (info.chunkSize !== stored.info.chunkSize || info.getAlignedChunkSize(type) !== stored.partSize)
      return all;

    const copies: (FileCopy[] | undefined)[] = [];
    for (const chunkSet of all) copies.push(await this.#chunkCopies(stored, chunkSet));
    copies[0] &&= await this.#withCountsAndOffsets(copies[0], stored, info);
    // Copied and written chunks can share a list only if sorting leaves the rows in their stored order.
    const keepsOrder = stored === read && info.getAdjList(type).ordered && (await this.#isOurs(stored));
    if (!keepsOrder && copies.includes(undefined)) return all;
    for (const some of copies) this.#copy(some ?? []);
    return all.filter((_, at) => !copies[at]);
  }

  /** Only chunks that this library wrote are copied. Another writer's may lack ids, or differ in types or order. */
  async #chunkCopies(stored: StoredList | StoredVertices, to: ChunkSet): Promise<FileCopy[] | undefined> {
    if (
      rowTestsOf(stored, this.kept) ||
      this.#renamesAny(
        stored,
        to.fields.map(({ name }) => name),
      )
    )
      return undefined;
    const from = stored.chunkSetOf(to.fields[0].name);
    if (from.fileType !== to.fileType || JSON.stringify(from.fileFields) !== JSON.stringify(to.fileFields))
      return undefined;
    const chunks = await collect(stored.chunks());
    return this.#ifOurs(chunks.map(({ chunk, part }) => [from.path(chunk, part), to.path(chunk, part)]));
  }

  /** Adds the list's count files and offsets to the copies of its id chunks. */
  async #withCountsAndOffsets(
    chunks: FileCopy[],
    stored: StoredList,
    to: EdgeInfo,
  ): Promise<FileCopy[] | undefined> {
    const { info: from, type } = stored;
    const parts = await stored.partCount();
    const [sources, targets] = [from, to].map((info) => countAndOffsetPaths(info, type, parts));
    return this.#ifOurs([...chunks, ...sources.map((path, at): FileCopy => [path, targets[at]])]);
  }

  async #isOurs(stored: StoredList): Promise<boolean> {
    return (await this.#chunkCopies(stored, stored.chunkSetOf(SRC_INDEX))) !== undefined;
  }

  /** A file has a recorded checksum only if this library wrote it. */
  #ifOurs(copies: FileCopy[]): FileCopy[] | undefined {
    return this.from.mayCopy && copies.every(([from]) => this.#isVerified(from)) ? copies : undefined;
  }

  #copy(copies: readonly FileCopy[]): void {
    for (const copy of copies) this.copies.push(copy);
  }

  async #read(
    stored: StoredList | StoredVertices,
    chunkSets: ChunkSet[],
    also: string[] = [],
  ): Promise<TableSource> {
    const names = [
      ...new Set([...also, ...chunkSets.flatMap(({ fields }) => fields.map(({ name }) => name))]),
    ];
    const origins = new Map(names.map((name) => [name, this.#origin(stored, name)]));
    const needed = stored.chunkSetsFor([...origins.values()]);
    for await (const { chunk, part } of stored.chunks())
      this.reads.push(...needed.map(({ path }) => path(chunk, part)));
    const tests = rowTestsOf(stored, this.kept);
    const rows = tests ? tests.own?.count : await stored.count();
    if (tests || this.#renamesAny(stored, names))
      return { rows, pieces: () => carvedPieces(this.from.context, stored, origins, tests) };
    return {
      rows,
      pieces: () => stored.pieces(names, { subject: `the source's ${stored.info.title}`, narrowIds: true }),
    };
  }

  async #vertexCount(edge: EdgeInfo, side: 'src' | 'dst'): Promise<number | undefined> {
    const type = side === 'src' ? edge.srcType : edge.dstType;
    if (this.kept.vertices.has(type)) return this.kept.vertices.get(type)?.count;
    const list = edge.adjLists.find(({ alignedBy }) => alignedBy === side);
    if (list) return this.source.list(edge, list.type).vertexCount();
    return this.source.findVertices(type)?.count();
  }

  #origin({ info }: StoredList | StoredVertices, column: string): string {
    return this.from.carved.columnOrigin(info, column);
  }

  #renamesAny(stored: StoredList | StoredVertices, columns: readonly string[]): boolean {
    return columns.some((column) => this.#origin(stored, column) !== column);
  }

  /** Only a file that we wrote, and that is verified as it is read, may be copied as it is. */
  #isVerified(path: string): boolean {
    const { files } = this.source;
    return files.isRecorded(path) && files.checksum(path) !== undefined;
  }
}
