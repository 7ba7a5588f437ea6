import {
  type Batch,
  batchOf,
  Cutter,
  firstWhere,
  getInt32s,
  int64Column,
  sliceBatch,
  words,
  writeInt64,
} from '../../column/index.js';
import { type EdgeInfo, OFFSET, offsetChunkSet, sortColumns } from '../../info/index.js';
import { buffersOf } from '../../runtime/index.js';
import type { ListPlan } from '../input.js';
import type { WriteJob } from '../job.js';
import { checkOffsetChunkSize } from '../write-rules.js';

/** The leading chunks of a part that stay as they are, and the part's offsets as they were. */
export interface KeptChunks {
  readonly chunks: number;
  readonly offsets?: Float64Array;
}

interface OpenPart {
  readonly index: number;
  readonly kept?: KeptChunks;
  /** How many edges each of its vertices has outside the kept chunks. Only an ordered list needs them. */
  readonly degrees?: Float64Array;
  chunk: number;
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
  readonly #cutter: Cutter;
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
    this.#cutter = new Cutter(info.chunkSize);
    if (this.#hasOffsets) checkOffsetChunkSize(info, plan.type);
  }

  /** Writes the parts that the batches have edges of. The caller must not use the batches again. */
  async write(sorted: AsyncIterable<Batch>, kept: ReadonlyMap<number, KeptChunks>): Promise<void> {
    for await (const batch of sorted) {
      const ids = getInt32s(batch, this.#alignedColumn);
      for (let start = 0; start < batch.length; ) {
        const index = Math.floor(ids[start] / this.#partSize);
        const end = firstWhere(start, batch.length, (row) => ids[row] >= (index + 1) * this.#partSize);
        const part = this.#part?.index === index ? this.#part : await this.#startPart(index, kept.get(index));
        if (part.degrees) addToDegrees(ids.subarray(start, end), index * this.#partSize, part.degrees);
        part.edges += end - start;
        for (const slices of this.#cutter.push(sliceBatch(batch, start, end)))
          await this.#putChunks(part, slices);
        start = end;
      }
    }
    await this.#endPart();
  }

  /** Writes the parts without edges, and the vertex count. Edges may create vertices, so this comes last. */
  async finish(vertexCount: number): Promise<void> {
    if (!this.#hasTopology || vertexCount === this.plan.existing?.vertexCount) return;
    const oldParts = this.plan.existing?.edgeCounts.length ?? 0;
    for (let index = Math.max(0, oldParts - 1); index * this.#partSize < vertexCount; index++) {
      if (this.edgeCounts.has(index)) continue;
      if (index < oldParts) await this.#padOffsets(index);
      else {
        await this.#startPart(index);
        await this.#endPart();
      }
    }
    await this.job.putCount(this.info.getVerticesNumFilePath(this.plan.type), vertexCount);
  }

  async #startPart(index: number, kept?: KeptChunks): Promise<OpenPart> {
    await this.#endPart();
    const chunk = kept?.chunks ?? 0;
    const degrees = this.#hasOffsets ? new Float64Array(this.#partSize) : undefined;
    this.#part = { index, kept, degrees, chunk, edges: chunk * this.info.chunkSize };
    return this.#part;
  }

  async #endPart(): Promise<void> {
    const part = this.#part;
    if (!part) return;
    this.#part = undefined;
    for (const slices of this.#cutter.flush()) await this.#putChunks(part, slices);
    this.edgeCounts.set(part.index, part.edges);
    if (this.#hasTopology)
      await this.job.putCount(this.info.getEdgesNumFilePath(part.index, this.plan.type), part.edges);
    if (!part.degrees) return;
    const { chunks = 0, offsets } = part.kept ?? {};
    await this.#putOffsets(part.index, part.degrees, offsets, chunks * this.info.chunkSize);
  }

  /** Some writers end the last offset chunk at the last vertex, which new vertices would overrun. */
  async #padOffsets(index: number): Promise<void> {
    const offsets = this.#hasOffsets ? await this.plan.existing?.readOffsets(index) : undefined;
    if (!offsets || offsets.length > this.#partSize) return;
    await this.#putOffsets(index, new Float64Array(this.#partSize), offsets, Number.POSITIVE_INFINITY);
  }

  /** A vertex's offset counts the edges before its own, both in the kept chunks and in the new ones. */
  async #putOffsets(
    index: number,
    degrees: Float64Array,
    old: Float64Array | undefined,
    keptRows: number,
  ): Promise<void> {
    const offsets = new BigInt64Array(degrees.length + 1);
    const pairs = words(offsets);
    for (let vertex = 1, written = 0; vertex < offsets.length; vertex++) {
      written += degrees[vertex - 1];
      const kept = old ? Math.min(keptRows, old[Math.min(vertex, old.length - 1)]) : 0;
      writeInt64(pairs, vertex, written + kept);
    }
    const chunkSet = offsetChunkSet(this.info, this.plan.type);
    await this.job.putChunk(chunkSet, chunkSet.path(index), [
      batchOf(offsets.length, [[OFFSET, int64Column(offsets)]]),
    ]);
  }

  async #putChunks(part: OpenPart, slices: readonly Batch[]): Promise<void> {
    const chunk = part.chunk++;
    // The first and last slices may share their buffers with another chunk, so only the others are handed over.
    const owned = buffersOf(slices.slice(1, -1));
    for (const chunkSet of this.plan.chunkSets)
      await this.job.putChunk(chunkSet, chunkSet.path(chunk, part.index), slices, { owned });
  }
}

function addToDegrees(ids: Int32Array, firstId: number, degrees: Float64Array): void {
  for (let row = 0; row < ids.length; row++) degrees[ids[row] - firstId]++;
}
