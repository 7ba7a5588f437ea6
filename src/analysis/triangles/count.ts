// With edges oriented from lower degree to higher, a triangle is u → v → w, u → w in just one way. Each pass holds
// the edges of some vertices, its pivots, in memory while all edges stream past, and counts the triangles whose v is
// a pivot. So each triangle is found once. (Hu, Tao and Chung, "Massive graph triangulation", 2013.)
import { PIECE_ROWS } from '../../column/index.js';
import { allocateWords } from '../../index/index.js';
import { mapAhead } from '../../runtime/index.js';
import { addDegrees } from '../degrees.js';
import type { AnalysisJob } from '../job.js';
import { type CsrBlock, type LoadableBlock, orientedBlocks } from './blocks.js';
import { Checkpoint, Fingerprint, type TriangleCounts } from './checkpoint.js';
import { closeTriangles } from './close.js';

/** The pivots' share of the memory budget. Those of two passes may be alive at once, until a collection. */
const PIVOT_SHARE = 0.1;
/** Bounds on the offsets and targets of a pass's pivots. Up to `slight`, they take less memory than a chunk does. */
const PIVOT_SIZES = { least: 2 ** 10, slight: 2 ** 20, most: 2 ** 30 };
/** Each pass reads every edge, so there should be few; but an interruption loses the pass that is under way. */
const TARGET_PASSES = 16;
const BLOCKS_IN_PASS = 4;

/** The triangles in all, and those at each vertex. `folder` is where the progress is kept, if anywhere. */
export async function trianglesOf(
  job: AnalysisJob,
  folder?: string | URL,
): Promise<{ count: number; values: Float64Array }> {
  // A vertex needs its degree, its count, a mark on each thread, and a copy of its count for the checkpoint.
  job.reserve(8 + 8 + 4 * job.context.workers.threads + (folder === undefined ? 0 : 8));
  const counted = { next: 0, counts: new Float64Array(job.vertexCount) };
  // Between two vertex types, every cycle has an even length.
  if (job.src === job.dst) await countInto(counted, job, folder);
  return { count: counted.counts.reduce((sum, count) => sum + count, 0) / 3, values: counted.counts };
}

async function countInto(counted: TriangleCounts, job: AnalysisJob, folder?: string | URL): Promise<void> {
  const { vertexCount } = job;
  const { workers } = job.context;
  const [degrees, fingerprint] = [new Float64Array(vertexCount), new Fingerprint()];
  for await (const ends of job.edges('degrees')) {
    addDegrees(ends.src, degrees);
    addDegrees(ends.dst, degrees);
    if (folder !== undefined) fingerprint.add(ends);
  }
  const checkpoint = folder === undefined ? undefined : new Checkpoint(folder, vertexCount, fingerprint);
  await checkpoint?.restore(counted);
  if (counted.next === vertexCount) return;
  // A folder that cannot be written should fail now, not after the first pass.
  await checkpoint?.save(counted);

  const size = pivotSize(job, checkpoint !== undefined);
  const blocks = await orientedBlocks(job, degrees, Math.min(PIECE_ROWS, Math.ceil(size / BLOCKS_IN_PASS)));
  const uncounted = blocks.filter(({ end }) => end > counted.next);
  const passes = groupBlocks(uncounted, size);
  let [steps, rows] = [0, 0];
  for (const members of passes) {
    const pivots = await loadPivots(members, counted.next);
    const close = async ({ load, edges }: LoadableBlock) => {
      const block = await load();
      const edgeCounts = await workers.run(closeTriangles, { block, pivots, vertexCount }, 64 * edges);
      return { block, edgeCounts };
    };
    for await (const { block, edgeCounts } of mapAhead(blocks, { count: workers.threads + 1 }, close)) {
      addToVertices(block, edgeCounts, counted.counts);
      rows += edgeCounts.length;
      const fraction = ++steps / (passes.length * blocks.length);
      await job.report('triangles', Math.round(rows / passes.length), fraction);
    }
    counted.next = members === passes.at(-1) ? vertexCount : members[members.length - 1].end;
    await checkpoint?.save(counted);
  }
}

function pivotSize({ context, vertexCount, edgeCount }: AnalysisJob, hasCheckpoint: boolean): number {
  const share = (vertexCount + edgeCount) / TARGET_PASSES;
  const budgeted = (context.budget * PIVOT_SHARE) / Int32Array.BYTES_PER_ELEMENT;
  const affordable = Math.max(budgeted, Math.min(share, PIVOT_SIZES.slight));
  const size = hasCheckpoint ? Math.min(affordable, share) : affordable;
  return Math.max(PIVOT_SIZES.least, Math.min(size, PIVOT_SIZES.most));
}

function groupBlocks(blocks: readonly LoadableBlock[], size: number): LoadableBlock[][] {
  const passes: LoadableBlock[][] = [];
  let edges = 0;
  for (const block of blocks) {
    const pivots = passes.at(-1);
    edges += block.edges;
    if (pivots && edges + block.end - pivots[0].first <= size) pivots.push(block);
    else {
      passes.push([block]);
      edges = block.edges;
    }
  }
  return passes;
}

/** Joins the blocks into one. It leaves out the vertices below `next`, which a checkpoint has counted already. */
async function loadPivots(members: readonly LoadableBlock[], next: number): Promise<CsrBlock> {
  const { first } = members[0];
  const offsets = allocateWords(members[members.length - 1].end - first + 1);
  const targets = allocateWords(members.reduce((sum, { edges }) => sum + edges, 0));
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

/** Adds each edge's triangles to its ends. A triangle has two edges from u, so the sum for u is halved. */
function addToVertices(
  { first, offsets, targets }: CsrBlock,
  edgeCounts: Int32Array,
  counts: Float64Array,
): void {
  for (let row = 0; row + 1 < offsets.length; row++) {
    let sum = 0;
    for (let edge = offsets[row]; edge < offsets[row + 1]; edge++) {
      if (edgeCounts[edge] === 0) continue;
      counts[targets[edge]] += edgeCounts[edge];
      sum += edgeCounts[edge];
    }
    counts[first + row] += sum / 2;
  }
}
