import { keyFilePath } from '../archive/index.js';
import type { TableSource } from '../column/index.js';
import type { AdjListType, EdgeInfo, GraphInfo, VertexInfo } from '../info/index.js';
import {
  type ChunkSet,
  DST_INDEX,
  edgeChunkSets,
  offsetChunkSet,
  SRC_INDEX,
  vertexChunkSets,
} from '../info/index.js';
import type { StoredGraph, StoredList, StoredTable, StoredVertices } from '../reader/table/index.js';
import { collect, indexes } from '../runtime/index.js';
import type { EdgeInput, ListPlan, VertexInput } from '../writer/index.js';

export type Copy = readonly [from: string, to: string];

/** How each file of the destination comes about: copied from the source, or written from its rows. */
export class TransformPlan {
  readonly vertices: VertexInput[] = [];
  readonly edges: EdgeInput[] = [];
  readonly copies: Copy[] = [];
  /** The source's chunks that are decoded. */
  readonly reads: string[] = [];
  readonly edgeCounts = new Map<EdgeInfo, number>();

  private constructor(
    private readonly source: StoredGraph,
    private readonly mayCopy: boolean,
  ) {}

  static async make(source: StoredGraph, dest: GraphInfo, mayCopy: boolean): Promise<TransformPlan> {
    const plan = new TransformPlan(source, mayCopy);
    for (const vertex of dest.vertices) await plan.#addVertices(vertex);
    for (const edge of dest.edges) await plan.#addEdges(edge);
    return plan;
  }

  async #addVertices(info: VertexInfo): Promise<void> {
    const stored = this.source.vertices(info.type);
    const count = await stored.count();
    const key = info.getPrimaryKey();
    const hasSameKey = key === stored.info.getPrimaryKey();
    const chunkSets: ChunkSet[] = [];
    for (const one of vertexChunkSets(info)) {
      const holdsKey = one.fields.some(({ name }) => name === key);
      const isAlike = info.chunkSize === stored.info.chunkSize && (hasSameKey || !holdsKey);
      const copies = isAlike ? await this.#chunkCopies(stored, one) : undefined;
      if (!copies) chunkSets.push(one);
      const hasKeyFile = holdsKey && this.source.files.checksum(keyFilePath(stored.info)) !== undefined;
      if (copies && hasKeyFile) copies.push([keyFilePath(stored.info), keyFilePath(info)]);
      this.#copy(copies ?? []);
    }
    const source = await this.#read(stored, chunkSets, [], count);
    // A key that is new, or has a new type, may have duplicates.
    const trustKeys =
      key === undefined || (hasSameKey && info.getPropertyType(key) === stored.info.getPropertyType(key));
    this.vertices.push({ info, source, chunkSets, trustKeys });
  }

  async #addEdges(info: EdgeInfo): Promise<void> {
    const from = this.source.info.getEdgeInfo(info.srcType, info.edgeType, info.dstType);
    const alike = info.adjLists.find(({ type }) => from.containAdjList(type));
    const stored = this.source.list(from, alike?.type);
    const count = await stored.count();
    const lists: ListPlan[] = [];
    for (const { type } of info.adjLists) {
      const chunkSets = await this.#copyList(info, type, stored);
      if (chunkSets.length > 0) lists.push({ type, chunkSets });
    }
    this.edgeCounts.set(info, count);
    if (lists.length === 0) return;
    const source = await this.#read(
      stored,
      lists.flatMap(({ chunkSets }) => chunkSets),
      [SRC_INDEX, DST_INDEX],
      count,
    );
    const src = { column: SRC_INDEX, count: await this.#vertexCount(from, 'src') };
    const dst = { column: DST_INDEX, count: await this.#vertexCount(from, 'dst') };
    this.edges.push({ info, source, src, dst, lists });
  }

  /** Copies what it can of a list, and gives the chunk sets that are left to write from `read`. */
  async #copyList(info: EdgeInfo, type: AdjListType, read: StoredList): Promise<ChunkSet[]> {
    const all = edgeChunkSets(info, type);
    if (!read.info.containAdjList(type)) return all;
    const stored = this.source.list(read.info, type);
    if (info.chunkSize !== stored.info.chunkSize || info.getAlignedChunkSize(type) !== stored.partSize)
      return all;

    const copies: (Copy[] | undefined)[] = [];
    for (const chunkSet of all) copies.push(await this.#chunkCopies(stored, chunkSet));
    copies[0] &&= await this.#withTopology(copies[0], stored, info);
    // Written rows line up with copied ones only if sorting leaves them where they are.
    const keepsOrder = stored === read && info.getAdjList(type).ordered && (await this.#isOurs(stored));
    if (!keepsOrder && copies.includes(undefined)) return all;
    for (const some of copies) this.#copy(some ?? []);
    return all.filter((_, at) => !copies[at]);
  }

  /** Only our own chunks are copied: another writer's may lack the id column, or hold other types or orders. */
  async #chunkCopies(stored: StoredTable, to: ChunkSet): Promise<Copy[] | undefined> {
    const from = stored.chunkSetOf(to.fields[0].name);
    if (from.fileType !== to.fileType || JSON.stringify(from.fileFields) !== JSON.stringify(to.fileFields))
      return undefined;
    const chunks = await collect(stored.chunks());
    return this.#ifOurs(chunks.map(({ chunk, part }) => [from.path(chunk, part), to.path(chunk, part)]));
  }

  async #withTopology(chunks: Copy[], stored: StoredList, to: EdgeInfo): Promise<Copy[] | undefined> {
    const { info: from, type } = stored;
    const parts = [...indexes(await stored.partCount())];
    const paths = (info: EdgeInfo) => [
      info.getVerticesNumFilePath(type),
      ...parts.map((part) => info.getEdgesNumFilePath(part, type)),
      ...(info.getAdjList(type).ordered ? parts.map((part) => offsetChunkSet(info, type).path(part)) : []),
    ];
    const targets = paths(to);
    return this.#ifOurs([...chunks, ...paths(from).map((path, at): Copy => [path, targets[at]])]);
  }

  async #isOurs(stored: StoredList): Promise<boolean> {
    return (await this.#chunkCopies(stored, stored.chunkSetOf(SRC_INDEX))) !== undefined;
  }

  #ifOurs(copies: Copy[]): Copy[] | undefined {
    return this.mayCopy && copies.every(([from]) => this.source.files.checksum(from)) ? copies : undefined;
  }

  #copy(copies: readonly Copy[]): void {
    for (const copy of copies) this.copies.push(copy);
  }

  async #read(
    stored: StoredList | StoredVertices,
    chunkSets: ChunkSet[],
    also: string[],
    rows: number,
  ): Promise<TableSource> {
    const names = [
      ...new Set([...also, ...chunkSets.flatMap(({ fields }) => fields.map(({ name }) => name))]),
    ];
    const needed = stored.chunkSetsFor(names);
    for await (const { chunk, part } of stored.chunks())
      this.reads.push(...needed.map(({ path }) => path(chunk, part)));
    return {
      rows,
      pieces: () => stored.pieces(names, { subject: `the source's ${stored.info.title}`, narrowIds: true }),
    };
  }

  async #vertexCount(edge: EdgeInfo, side: 'src' | 'dst'): Promise<number | undefined> {
    const list = edge.adjLists.find(({ alignedBy }) => alignedBy === side);
    if (list) return this.source.list(edge, list.type).vertexCount();
    return this.source.findVertices(side === 'src' ? edge.srcType : edge.dstType)?.count();
  }
}
