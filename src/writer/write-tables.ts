import { EdgeTypeWriter } from './edges/edge-type-writer.js';
import type { EdgeInput, VertexInput } from './input.js';
import type { WriteJob } from './job.js';
import type { WriteReport } from './options.js';
import { VertexTypeWriter } from './vertices/vertex-type-writer.js';
import { endpointKeys, writeReportOf } from './write-rules.js';

export interface WriteInput {
  readonly vertices: readonly VertexInput[];
  readonly edges: readonly EdgeInput[];
}

/** Stages the chunks, offsets and counts of these vertices and edges. */
export async function writeTables(job: WriteJob, input: WriteInput): Promise<WriteReport> {
  const keys = endpointKeys(input.vertices, input.edges);
  const vertices = new Map(
    input.vertices.map((one) => [one.info.type, new VertexTypeWriter(job, one, keys(one.info.type))]),
  );
  const edges = input.edges.map((one) => new EdgeTypeWriter(job, one, vertices));

  // Edges may create vertices. If they do not, a type's last rows need not wait in memory for them.
  const mayGrow = job.options.onMissingEndpoint === 'create';
  for (const writer of vertices.values()) {
    await writer.load();
    if (!mayGrow) await writer.finish();
  }
  for (const [at, writer] of edges.entries()) await writer.write(`edges-${at}`);
  for (const writer of [...(mayGrow ? vertices.values() : []), ...edges]) await writer.finish();
  return writeReportOf([...vertices.values()], edges, job.tally);
}
