import {
  type Batch,
  batchOf,
  firstWhere,
  getInt32s,
  int64Column,
  sliceBatch,
  words,
  writeInt64,
} from '../../column/index.js';
import { type EdgeInfo, OFFSET, offsetChunkSet, sortColumns } from '../../info/index.js';
import { ChunkSeries, putChunk } from '../chunk-writer.js';
import type { ListPlan } from '../input.js';
import type { WriteJob } from '../job.js';
import { checkOffsetChunkSize } from '../write-rules.js';

/** The ids in one cache line. */
const STRIDE = 16;

/** The edges at the start of a part that are not written again. They fill whole chunks, or are all that it has. */
export interface KeptEdges {
  readonly edges: number;
  /** How many of them each vertex of an ordered list has. The sink takes the array over. */
  readonly degrees?: Float64Array;
}

interface OpenPart {
  readonly index: number;
  /** How many edges each of its vertices has. Only an ordered list needs them. */
  readonly degrees?: Float64Array;
  readonly chunks: ChunkSeries;
  edges: number;
}

/** Cuts the sorted edges of one list into parts and chunks, with their offsets and counts. */
export class ListSink {
  /** The edges in each part that has been written. */
  readonly edgeCounts = new Map<number, number>();
  readonly #partSize: number;
  readonly #alignedColumn: string;
  readonly #hasTopology: boolean;
  readonly #hasOffsets: boolean;
  #part?: OpenPart;

  constructor(
    private readonly job: WriteJob,
    private readonly info: EdgeInfo,
    private readonly plan: ListPlan,
  ) {
    const { ordered, alignedBy } = info.getAdjList(plan.type);
    this.#partSize = info.getAlignedChunkSize(plan.type);
    [this.#alignedColumn] = sortColumns(alignedBy);
    this.#hasTopology = plan.chunkSets.some(({ kind }) => kind === 'adjacency list');
    this.#hasOffsets = ordered && this.#hasTopology;
    if (this.#hasOffsets) checkOffsetChunkSize(info, plan.type);
  }

  /** Writes the parts that the batches have edges of. The caller must not use the batches again. */
  async write(sorted: AsyncIterable<Batch> | Iterable<Batch>): Promise<void> {
    for await (const batch of sorted) {
      const ids = getInt32s(batch, this.#alignedColumn);
      for (let start = 0; start < batch.length; ) {
        const index = Math.floor(ids[start] / this.#partSize);
        const end = firstWhere(start, batch.length, (row) => ids[row] >= (index + 1) * this.#partSize);
        const part = this.#part?.index === index ? this.#part : await this.#startPart(index);
        if (part.degrees) addToDegrees(ids.subarray(start, end), index * this.#partSize, part.degrees);
        part.edges += end - start;
        await part.chunks.push(sliceBatch(batch, start, end));
        start = end;
      }
    }
    await this.#endPart();
  }

  /** Writes one part, whose edges after the `kept` ones are in the batches. There may be none. */
  async writePart(
    index: number,
    sorted: AsyncIterable<Batch> | Iterable<Batch>,
    kept?: KeptEdges,
  ): Promise<void> {
    await this.#startPart(index, kept);
    await this.write(sorted);
  }

  /** Writes the parts without edges from `firstPart` on, and the vertex count. Edges may create vertices, so this comes last. */
  async finish(vertexCount: number, firstPart = 0): Promise<void> {
    if (!this.#hasTopology) return;
    for (let index = firstPart; index * this.#partSize < vertexCount; index++)
      if (!this.edgeCounts.has(index)) await this.writePart(index, []);
    await this.job.putCount(this.info.getVerticesNumFilePath(this.plan.type), vertexCount);
  }

  async #startPart(index: number, kept: KeptEdges = { edges: 0 }): Promise<OpenPart> {
    await this.#endPart();
    const degrees = this.#hasOffsets ? (kept.degrees ?? new Float64Array(this.#partSize)) : undefined;
    const { chunkSize } = this.info;
    const options = { part: index, firstChunk: Math.ceil(kept.edges / chunkSize), isHandedOver: true };
    const chunks = new ChunkSeries(this.job, this.plan.chunkSets, chunkSize, options);
    this.#part = { index, degrees, chunks, edges: kept.edges };
    return this.#part;
  }

  async #endPart(): Promise<void> {
    const part = this.#part;
    if (!part) return;
    this.#part = undefined;
    await part.chunks.end();
    this.edgeCounts.set(part.index, part.edges);
    if (this.#hasTopology)
      await this.job.putCount(this.info.getEdgesNumFilePath(part.index, this.plan.type), part.edges);
    if (part.degrees) await this.#putOffsets(part.index, part.degrees);
  }

  async #putOffsets(index: number, degrees: Float64Array): Promise<void> {
    const offsets = new BigInt64Array(degrees.length + 1);
    const pairs = words(offsets);
    for (let vertex = 1, edges = 0; vertex < offsets.length; vertex++) {
      edges += degrees[vertex - 1];
      writeInt64(pairs, vertex, edges);
    }
    const chunkSet = offsetChunkSet(this.info, this.plan.type);
    const batch = batchOf(offsets.length, [[OFFSET, int64Column(offsets)]]);
    await putChunk(this.job, chunkSet, chunkSet.path(index), batch);
  }
}

/** The ids are sorted, so most of them need not be read. */
function addToDegrees(ids: Int32Array, firstId: number, degrees: Float64Array): void {
  for (let start = 0, end = 0; start < ids.length; start = end) {
    const id = ids[start];
    while (end + STRIDE < ids.length && ids[end + STRIDE] === id) end += STRIDE;
    while (end < ids.length && ids[end] === id) end++;
    degrees[id - firstId] += end - start;
  }
}
