// With edges oriented from lower degree to higher, a triangle is u → v → w, u → w in just one way. A batch of
// vertices is held in memory while all edges stream past it, and counts the triangles whose v it holds: so each
// is found once, wherever u and w lie. (Hu, Tao and Chung, "Massive graph triangulation", 2013.)
import { PIECE_ROWS } from '../../column/index.js';
import { mapAhead } from '../../runtime/index.js';
import { tally as addDegrees } from '../degrees.js';
import type { AnalysisJob } from '../job.js';
import { type Block, orientedBlocks, type StoredBlock } from './blocks.js';
import { Checkpoint, Fingerprint, type Tally } from './checkpoint.js';
import { closeTriangles } from './close.js';

/** A batch's share of the memory budget. Two may be alive at once, until the older one is collected. */
const BATCH_SHARE = 0.1;
/** A batch's offsets and targets. One that is `slight` takes less memory than decoding a chunk does. */
const BATCH_SIZES = { least: 2 ** 10, slight: 2 ** 20, most: 2 ** 30 };
/** Few enough batches to pass over all edges for each, and enough that an interruption loses little. */
const SOME_BATCHES = 16;
const BLOCKS_IN_BATCH = 4;

/** The triangles in all, and those at each vertex. `folder` is where the progress is kept, if anywhere. */
export async function trianglesOf(
  job: AnalysisJob,
  folder?: string | URL,
): Promise<{ count: number; values: Float64Array }> {
  // A degree, a count, a mark for each thread, and a copy of the count on its way to the checkpoint.
  job.reserve(8 + 8 + 4 * job.context.workers.threads + (folder === undefined ? 0 : 8));
  const tally = { next: 0, counts: new Float64Array(job.vertexCount) };
  // Between two vertex types, every cycle has an even length.
  if (job.src === job.dst) await countInto(tally, job, folder);
  return { count: tally.counts.reduce((sum, count) => sum + count, 0) / 3, values: tally.counts };
}

async function countInto(tally: Tally, job: AnalysisJob, folder?: string | URL): Promise<void> {
  const { vertexCount } = job;
  const { workers } = job.context;
  const [degrees, fingerprint] = [new Float64Array(vertexCount), new Fingerprint()];
  for await (const ends of job.edges('degrees')) {
    addDegrees(ends.src, degrees);
    addDegrees(ends.dst, degrees);
    if (folder !== undefined) fingerprint.add(ends);
  }
  const checkpoint = folder === undefined ? undefined : new Checkpoint(folder, vertexCount, fingerprint);
  await checkpoint?.restore(tally);
  if (tally.next === vertexCount) return;
  // A folder that cannot be written should fail now, not after the first batch.
  await checkpoint?.save(tally);

  const size = batchSize(job, checkpoint !== undefined);
  const blocks = await orientedBlocks(job, degrees, Math.min(PIECE_ROWS, Math.ceil(size / BLOCKS_IN_BATCH)));
  const batches = groupBlocks(
    blocks.filter(({ end }) => end > tally.next),
    size,
  );
  let [steps, rows] = [0, 0];
  for (const members of batches) {
    const batch = await loadBatch(members, tally.next, workers.threads > 1);
    const close = async ({ load, edges }: StoredBlock) => {
      const block = await load();
      return { block, shares: await workers.run(closeTriangles, { block, batch, vertexCount }, 64 * edges) };
    };
    for await (const { block, shares } of mapAhead(blocks, { count: workers.threads + 1 }, close)) {
      credit(block, shares, tally.counts);
      rows += shares.length;
      await job.report(
        'triangles',
        Math.round(rows / batches.length),
        ++steps / (batches.length * blocks.length),
      );
    }
    tally.next = members === batches.at(-1) ? vertexCount : members[members.length - 1].end;
    await checkpoint?.save(tally);
  }
}

function batchSize(
  { context: { budget }, vertexCount, edgeCount }: AnalysisJob,
  hasCheckpoint: boolean,
): number {
  const share = (vertexCount + edgeCount) / SOME_BATCHES;
  const affordable = Math.max(
    (budget * BATCH_SHARE) / Int32Array.BYTES_PER_ELEMENT,
    Math.min(share, BATCH_SIZES.slight),
  );
  return Math.max(
    BATCH_SIZES.least,
    Math.min(affordable, hasCheckpoint ? share : Infinity, BATCH_SIZES.most),
  );
}

function groupBlocks(blocks: readonly StoredBlock[], size: number): StoredBlock[][] {
  const batches: StoredBlock[][] = [];
  let edges = 0;
  for (const block of blocks) {
    const batch = batches.at(-1);
    edges += block.edges;
    if (batch && edges + block.end - batch[0].first <= size) batch.push(block);
    else {
      batches.push([block]);
      edges = block.edges;
    }
  }
  return batches;
}

/** The blocks as one, less the vertices below `next`, which an earlier run with other blocks has done. */
async function loadBatch(members: readonly StoredBlock[], next: number, isShared: boolean): Promise<Block> {
  const allocate = (length: number) =>
    new Int32Array(new ((isShared && globalThis.SharedArrayBuffer) || ArrayBuffer)(4 * length));
  const { first } = members[0];
  const offsets = allocate(members[members.length - 1].end - first + 1);
  const targets = allocate(members.reduce((sum, { edges }) => sum + edges, 0));
  let [row, length] = [0, 0];
  for (const member of members) {
    const block = await member.load();
    offsets.fill(length, row, block.first - first);
    row = block.first - first;
    for (let at = 0; at < block.offsets.length; at++) offsets[row++] = length + block.offsets[at];
    targets.set(block.targets, length);
    length += block.targets.length;
  }
  const done = Math.max(0, next - first);
  return { first: first + done, offsets: offsets.subarray(done), targets };
}

/** A triangle has two edges from u, one to each of its other vertices. */
function credit({ first, offsets, targets }: Block, shares: Int32Array, counts: Float64Array): void {
  for (let row = 0; row + 1 < offsets.length; row++) {
    let sum = 0;
    for (let edge = offsets[row]; edge < offsets[row + 1]; edge++) {
      if (shares[edge] === 0) continue;
      counts[targets[edge]] += shares[edge];
      sum += shares[edge];
    }
    counts[first + row] += sum / 2;
  }
}
