import type { Direction } from '../reader/query/index.js';
import type { AnalysisJob } from './job.js';

/** Every stored edge is counted, so a self-loop adds two to `both`. */
export async function degreesOf(job: AnalysisJob, direction: Direction): Promise<Float64Array> {
  const degrees = new Float64Array(job.vertexCount);
  for await (const { src, dst } of job.edges('degrees')) {
    if (direction !== 'in') addDegrees(src, degrees);
    if (direction !== 'out') addDegrees(dst, degrees);
  }
  return degrees;
}

export function addDegrees(vertices: Int32Array, counts: Float64Array): void {
  for (let at = 0; at < vertices.length; at++) counts[vertices[at]]++;
}
