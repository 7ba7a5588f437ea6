import { defineTask } from '../../runtime/index.js';
import type { CsrBlock } from './blocks.js';

interface TrianglePass {
  readonly block: CsrBlock;
  readonly pivots: CsrBlock;
  readonly vertexCount: number;
}

/** The marks are all zero between calls, and are reused to save allocations. A weak reference frees them later. */
let scratch: WeakRef<Int32Array> | undefined;

/**
 * Finds the triangles u → v → w, u → w with u in `block` and v in `pivots`; w may lie anywhere. Gives, for each
 * edge of the block, how many of them it is in.
 */
export const closeTriangles = defineTask('closeTriangles', ({ block, pivots, vertexCount }: TrianglePass) => {
  const kept = scratch?.deref();
  const marks = kept?.length === vertexCount ? kept : new Int32Array(vertexCount);
  scratch = new WeakRef(marks);
  const { offsets, targets } = block;
  const counts = new Int32Array(targets.length);
  for (let row = 0; row + 1 < offsets.length; row++) {
    if (offsets[row + 1] - offsets[row] > 1)
      closeAt(targets, offsets[row], offsets[row + 1], pivots, marks, counts);
  }
  return counts;
});

/** Counts the triangles of one vertex u, whose ascending targets lie from `start` up to `end`. */
function closeAt(
  targets: Int32Array,
  start: number,
  end: number,
  pivots: CsrBlock,
  marks: Int32Array,
  counts: Int32Array,
): void {
  const { first, offsets, targets: onward } = pivots;
  const last = first + offsets.length - 2;
  let edge = start;
  while (edge < end && targets[edge] < first) edge++;
  if (edge === end || targets[edge] > last) return;

  // A mark's lowest bit says that the vertex is a target of u, and its other bits count the triangles that end there.
  // That keeps branches out of the inner loop.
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
    counts[edge] = found;
  }
  for (let at = start; at < end; at++) {
    counts[at] += marks[targets[at]] >> 1;
    marks[targets[at]] = 0;
  }
}
