import type { Snapshot } from '../../archive/index.js';
import { bytesSource } from '../../codec/index.js';
import { type Batch, concatBatches, countRows, getInt64s, readInt64, words } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import {
  type AdjListType,
  adjListChunkSet,
  type ChunkSet,
  DST_INDEX,
  EDGE_INDEX,
  type EdgeInfo,
  edgeGroupChunkSet,
  folderOf,
  OFFSET,
  offsetChunkSet,
  type PropertyGroup,
  rowsInChunk,
  SRC_INDEX,
} from '../../info/index.js';
import { indexes, mapAll, once } from '../../runtime/index.js';
import { chunkFile, decodeChunk } from './decode-chunk.js';
import { type ChunkAddress, checkInRange, StoredTable } from './stored-table.js';
import type { StoredVertices } from './stored-vertices.js';

/** The chunks of one adjacency list of an edge type. */
export class StoredList extends StoredTable {
  /** The vertices in one part. */
  readonly partSize: number;
  /** The vertices on the aligned side. */
  readonly vertexCount = once(() => this.#readVertexCount());
  /** The edges in each part. */
  readonly edgeCounts = once(async () =>
    mapAll(indexes(await this.partCount()), (part) => this.edgeCount(part)),
  );
  readonly #edgeCounts = new Map<number, () => Promise<number>>();

  /** `aligned` gives the vertex count where an old archive has no file for it. */
  constructor(
    files: Snapshot,
    readonly info: EdgeInfo,
    readonly type: AdjListType,
    private readonly aligned?: StoredVertices,
  ) {
    super(files, EDGE_INDEX);
    this.partSize = info.getAlignedChunkSize(type);
  }

  async partCount(): Promise<number> {
    return Math.ceil((await this.vertexCount()) / this.partSize);
  }

  async edgeCount(part: number): Promise<number> {
    checkInRange('vertex chunk', part, await this.partCount());
    const count = this.#edgeCounts.get(part) ?? once(() => this.#readEdgeCount(part));
    this.#edgeCounts.set(part, count);
    return count();
  }

  async count(): Promise<number> {
    return (await this.edgeCounts()).reduce((sum, edges) => sum + edges, 0);
  }

  async *chunks(): AsyncGenerator<ChunkAddress> {
    let first = 0;
    for (const [part, edges] of (await this.edgeCounts()).entries()) {
      yield* await this.chunksOfPart(part, first);
      first += edges;
    }
  }

  /** `first` is the index to give the part's first edge. */
  async chunksOfPart(part: number, first = 0): Promise<ChunkAddress[]> {
    const [edges, size] = [await this.edgeCount(part), this.info.chunkSize];
    return Array.from({ length: Math.ceil(edges / size) }, (_, chunk) => ({
      part,
      chunk,
      rows: rowsInChunk(edges, size, chunk),
      first: first + chunk * size,
    }));
  }

  chunkSetOf(name: string): ChunkSet {
    const { info, type } = this;
    if (name === SRC_INDEX || name === DST_INDEX) return adjListChunkSet(info, type);
    const holds = ({ properties }: PropertyGroup) => properties.some((property) => property.name === name);
    const group = info.getPropertyGroups(type).find(holds) ?? info.getPropertyGroup(name);
    return edgeGroupChunkSet(info, type, group);
  }

  /** A part's offsets as stored. There is one more than it has vertices, unless the chunk is padded to full size. */
  async readOffsets(part: number): Promise<Float64Array> {
    const edges = await this.edgeCount(part);
    const vertices = rowsInChunk(await this.vertexCount(), this.partSize, part);
    const chunkSet = offsetChunkSet(this.info, this.type);
    const batches = await this.#readWhole(chunkSet, part);
    const damaged = (reason: string) =>
      new GraphArError('CORRUPT', reason, { file: this.files.display(chunkSet.path(part)) });
    const offsets = new Float64Array(countRows(batches));
    if (offsets.length !== vertices + 1 && offsets.length !== this.partSize + 1) {
      throw damaged(`the chunk has ${offsets.length} offsets for ${vertices} vertices`);
    }
    const pairs = words(getInt64s(concatBatches(batches), OFFSET));
    for (let row = 0; row < offsets.length; row++) {
      offsets[row] = readInt64(pairs, row);
      if (row > 0 && offsets[row] < offsets[row - 1]) throw damaged(`the offsets fall at row ${row}`);
    }
    if (offsets[0] === 0 && offsets[vertices] === edges && offsets.at(-1) === edges) return offsets;
    throw damaged(
      `the offsets go from ${offsets[0]} to ${offsets[vertices]}, but the part has ${edges} edges`,
    );
  }

  async #readVertexCount(): Promise<number> {
    const path = this.info.getVerticesNumFilePath(this.type);
    const count = await this.files.readCountIfPresent(path);
    if (count !== undefined) return count;
    // GraphAr 0.4 and older wrote no vertex count here, so its absence is an error only if the list has no files.
    const isThere = (await this.files.list(folderOf(path), { recursive: true })).length > 0;
    if (isThere && this.aligned) return this.aligned.count();
    return this.files.readCount(path);
  }

  async #readEdgeCount(part: number): Promise<number> {
    const path = this.info.getEdgesNumFilePath(part, this.type);
    const count = await this.files.readCountIfPresent(path);
    if (count !== undefined) return count;
    return (await this.#lacksEdgeCounts()) ? this.#countEdges(part) : this.files.readCount(path);
  }

  /** GraphAr 0.4 and older wrote no edge counts at all. */
  readonly #lacksEdgeCounts = once(async () => {
    const folder = folderOf(this.info.getEdgesNumPathPrefix(this.type));
    const names = await this.files.list(folder, { recursive: true });
    const hasChunks = names.some((name) => /chunk\d+$/.test(name));
    return hasChunks && !names.some((name) => name.startsWith('edge_count'));
  });

  /** Counts a part's edges without a count file: by its last offset, or else by its chunks, full but for the last. */
  async #countEdges(part: number): Promise<number> {
    if (this.info.getAdjList(this.type).ordered) {
      const last = (await this.#readWhole(offsetChunkSet(this.info, this.type), part)).at(-1);
      return last ? Number(getInt64s(last, OFFSET).at(-1)) : 0;
    }
    const chunkSet = adjListChunkSet(this.info, this.type);
    const names = await this.files.list(folderOf(chunkSet.path(0, part)));
    const last = names.reduce((max, name) => Math.max(max, Number(/^chunk(\d+)$/.exec(name)?.[1] ?? -1)), -1);
    if (last < 0) return 0;
    return last * this.info.chunkSize + countRows(await this.#readWhole(chunkSet, last, part));
  }

  async #readWhole(chunkSet: ChunkSet, chunk: number, part?: number): Promise<Batch[]> {
    const path = chunkSet.path(chunk, part);
    const source = bytesSource(await this.files.read(path));
    return decodeChunk(chunkFile(chunkSet, { file: this.files.display(path), source }));
  }
}
