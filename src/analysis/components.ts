import type { EdgeEnds } from './ends.js';
import type { AnalysisJob } from './job.js';

/** Finds the components by union-find, in one pass over the edges. They are numbered from 0, in order of their first vertex. */
export async function componentsOf(job: AnalysisJob): Promise<{ count: number; values: Int32Array }> {
  job.reserve(Int32Array.BYTES_PER_ELEMENT);
  const parents = new Int32Array(job.vertexCount);
  for (let vertex = 0; vertex < parents.length; vertex++) parents[vertex] = vertex;
  for await (const ends of job.edges('components')) unite(ends, parents);

  // A parent comes before its children, so it has its component's number by the time that they need it.
  let count = 0;
  for (let vertex = 0; vertex < parents.length; vertex++) {
    parents[vertex] = parents[vertex] === vertex ? count++ : parents[parents[vertex]];
  }
  return { count, values: parents };
}

/** Joins the ends of each edge by Rem's algorithm, which climbs both trees and links to the lower parent. */
function unite({ src, dst }: EdgeEnds, parents: Int32Array): void {
  for (let edge = 0; edge < src.length; edge++) {
    let one = src[edge];
    let other = dst[edge];
    while (parents[one] !== parents[other]) {
      const oneParent = parents[one];
      const otherParent = parents[other];
      if (oneParent > otherParent) {
        parents[one] = otherParent;
        one = oneParent;
      } else {
        parents[other] = oneParent;
        other = otherParent;
      }
    }
  }
}
