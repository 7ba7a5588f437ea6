import { type Batch, batchOf, getInt32s, int32Column } from '../../column/index.js';
import { DST_INDEX, SRC_INDEX } from '../../info/index.js';
import { sortBatches } from '../../writer/index.js';
import type { EdgeEnds } from '../ends.js';
import type { AnalysisJob } from '../job.js';

/** The oriented edges of consecutive vertices from `first` on, in compressed sparse rows. */
export interface CsrBlock {
  readonly first: number;
  readonly offsets: Int32Array;
  readonly targets: Int32Array;
}

/** A block of the vertices `first` up to `end`, in memory or on disk. */
export interface LoadableBlock {
  readonly first: number;
  readonly end: number;
  readonly edges: number;
  load(): Promise<CsrBlock>;
}

const ORDER = [SRC_INDEX, DST_INDEX] as const;
/** These shares of the memory budget are small, because the vertices, the codec and garbage need the rest. */
const SHARES = { sorting: 0.1, kept: 0.1 };

/**
 * Points each edge at its end of higher degree, and drops repeats and self-loops. No vertex is then left with
 * more than √(2 × edges) targets, however large a hub it was. A block has about `size` offsets and targets.
 */
export async function orientedBlocks(
  job: AnalysisJob,
  degrees: Float64Array,
  size: number,
): Promise<LoadableBlock[]> {
  async function* oriented(): AsyncGenerator<Batch> {
    for await (const ends of job.edges('sort')) yield orient(ends, degrees);
  }
  const batches = sortBatches(oriented(), ORDER, job.context.budget * SHARES.sorting, job.context);

  const blocks: LoadableBlock[] = [];
  let room = job.context.budget * SHARES.kept;
  const store = async (block: CsrBlock) => {
    const { first, offsets, targets } = block;
    room -= offsets.byteLength + targets.byteLength;
    const load = room >= 0 ? keptInMemory(block) : await job.context.spill.put(block);
    blocks.push({ first, end: first + offsets.length - 1, edges: targets.length, load });
  };
  const builder = new BlockBuilder(size, Math.ceil(Math.sqrt(2 * job.edgeCount)));
  let rows = 0;
  for await (const sorted of batches) {
    for (const block of builder.add(getInt32s(sorted, SRC_INDEX), getInt32s(sorted, DST_INDEX)))
      await store(block);
    rows += sorted.length;
    await job.report('merge', rows, rows / job.edgeCount);
  }
  if (rows > 0) await store(builder.take());
  return blocks;
}

/** This closure is made outside `orientedBlocks`, where it would keep spilled blocks in memory too. */
function keptInMemory(block: CsrBlock): () => Promise<CsrBlock> {
  return async () => block;
}

function orient({ src, dst }: EdgeEnds, degrees: Float64Array): Batch {
  let length = 0;
  for (let edge = 0; edge < src.length; edge++) {
    const one = src[edge];
    const other = dst[edge];
    if (one === other) continue;
    const isForward = (degrees[other] - degrees[one] || other - one) > 0;
    src[length] = isForward ? one : other;
    dst[length++] = isForward ? other : one;
  }
  return batchOf(length, [
    [SRC_INDEX, int32Column(src.subarray(0, length))],
    [DST_INDEX, int32Column(dst.subarray(0, length))],
  ]);
}

/** Cuts sorted edges into blocks between one vertex and the next. */
class BlockBuilder {
  readonly #offsets: Int32Array;
  readonly #targets: Int32Array;
  #first = 0;
  #vertex = -1;
  #length = 0;

  constructor(
    private readonly size: number,
    maxTargets: number,
  ) {
    this.#offsets = new Int32Array(size + 1);
    this.#targets = new Int32Array(size + maxTargets);
  }

  /** Gives the blocks that these edges complete. */
  add(src: Int32Array, dst: Int32Array): CsrBlock[] {
    const full: CsrBlock[] = [];
    for (let edge = 0; edge < src.length; edge++) {
      const vertex = src[edge];
      if (vertex !== this.#vertex) {
        if (this.#length > 0 && this.#length + vertex - this.#first >= this.size) full.push(this.take());
        if (this.#length === 0) [this.#first, this.#vertex] = [vertex, vertex - 1];
        while (this.#vertex < vertex) this.#offsets[++this.#vertex - this.#first] = this.#length;
      } else if (dst[edge] === this.#targets[this.#length - 1]) continue;
      this.#targets[this.#length++] = dst[edge];
    }
    return full;
  }

  take(): CsrBlock {
    const offsets = this.#offsets.slice(0, this.#vertex - this.#first + 2);
    const targets = this.#targets.slice(0, this.#length);
    offsets[offsets.length - 1] = this.#length;
    this.#length = 0;
    return { first: this.#first, offsets, targets };
  }
}
