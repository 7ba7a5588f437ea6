import { defineTask } from '../../runtime/index.js';
import type { Block } from './blocks.js';

/** All zero between calls. Kept, since fresh memory is dear; weakly, so that it goes when the count has ended. */
let scratch: WeakRef<Int32Array> | undefined;

/**
 * Finds the triangles u → v → w, u → w with u in `block` and v in `batch`; w may lie anywhere. Gives, for each
 * edge of the block, how many of them it is in.
 */
export const closeTriangles = defineTask(
  'closeTriangles',
  ({ block, batch, vertexCount }: { block: Block; batch: Block; vertexCount: number }): Int32Array => {
    const kept = scratch?.deref();
    const marks = kept?.length === vertexCount ? kept : new Int32Array(vertexCount);
    scratch = new WeakRef(marks);
    const { offsets, targets } = block;
    const shares = new Int32Array(targets.length);
    for (let row = 0; row + 1 < offsets.length; row++) {
      if (offsets[row + 1] - offsets[row] > 1)
        closeAt(targets, offsets[row], offsets[row + 1], batch, marks, shares);
    }
    return shares;
  },
);

/** For the one vertex whose targets, which ascend, go from `start` to `end`. */
function closeAt(
  targets: Int32Array,
  start: number,
  end: number,
  batch: Block,
  marks: Int32Array,
  shares: Int32Array,
): void {
  const { first, offsets, targets: onward } = batch;
  const last = first + offsets.length - 2;
  let edge = start;
  while (edge < end && targets[edge] < first) edge++;
  if (edge === end || targets[edge] > last) return;

  // A mark's lowest bit says that the vertex is a target, and the rest counts its hits: no branch to mispredict.
  for (let at = start; at < end; at++) marks[targets[at]] = 1;
  for (; edge < end && targets[edge] <= last; edge++) {
    const row = targets[edge] - first;
    let found = 0;
    for (let at = offsets[row], stop = offsets[row + 1]; at < stop; at++) {
      const vertex = onward[at];
      const mark = marks[vertex];
      marks[vertex] = (mark + ((mark & 1) << 1)) | 0;
      found = (found + (mark & 1)) | 0;
    }
    shares[edge] = found;
  }
  for (let at = start; at < end; at++) {
    shares[at] += marks[targets[at]] >> 1;
    marks[targets[at]] = 0;
  }
}
