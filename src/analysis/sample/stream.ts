import { GraphArError, throwIfAborted } from '../../errors.js';
import { toVertexIds } from '../../reader/query/index.js';
import { checkInRange } from '../../reader/table/index.js';
import { pauser } from '../../runtime/index.js';
import { Random } from '../random.js';
import { type SampleRows, sampleBatch } from './batch.js';
import type { SamplePlan } from './plan.js';

/** The samples of all roots, a batch at a time. */
export async function* sampleRows(plan: SamplePlan): AsyncGenerator<SampleRows> {
  const { roots, maxRoots = Infinity, batchSize = 1024, seed = 0, signal, onProgress } = plan.options;
  const vertexCount = await plan.graph.vertices(plan.rootType).count();
  const given =
    roots && checkRoots(roots instanceof Int32Array ? roots.slice() : toVertexIds(roots), vertexCount);
  const candidates = given?.length ?? vertexCount;
  const total = Math.min(maxRoots, candidates);
  const [random, pause] = [new Random(seed, 'roots'), pauser()];

  for (let next = 0, done = 0; done < total; ) {
    throwIfAborted(signal);
    const batch = new Int32Array(Math.min(batchSize, total - done));
    // This is selection sampling: a candidate's chance is the roots still needed, divided by the candidates left.
    for (let length = 0; length < batch.length; next++) {
      if (random.below(candidates - next) < total - done - length)
        batch[length++] = given ? given[next] : next;
    }
    yield await sampleBatch(plan, batch);
    done += batch.length;
    onProgress?.({ stage: 'sample', subject: plan.rootType, rows: done, fraction: done / total });
    await pause();
  }
}

/** No root may come twice, because the rows of a sample name their root by its id. */
function checkRoots(roots: Int32Array, vertexCount: number): Int32Array {
  const sorted = roots.toSorted();
  for (const id of [...sorted.slice(0, 1), ...sorted.slice(-1)]) checkInRange('vertex', id, vertexCount);
  const repeat = sorted.find((id, at) => at > 0 && id === sorted[at - 1]);
  if (repeat === undefined) return roots;
  throw new GraphArError('INVALID_ARGUMENT', `the vertex with id ${repeat} is among the roots twice`);
}
