import { GraphArError, quote } from '../errors.js';
import { edgeName } from '../info/index.js';
import { EdgeTypeWriter } from './edges/edge-type-writer.js';
import type { EdgeInput, VertexInput } from './input.js';
import type { WriteJob } from './job.js';
import type { WriteReport } from './options.js';
import { VertexTypeWriter } from './vertices/vertex-type-writer.js';

export interface WriteInput {
  readonly vertices: readonly VertexInput[];
  readonly edges: readonly EdgeInput[];
}

/** Stages the chunks, offsets and counts of these vertices and edges. */
export async function writeTables(job: WriteJob, input: WriteInput): Promise<WriteReport> {
  const keys = endpointKeys(input);
  const vertices = new Map(
    input.vertices.map((one) => [one.info.type, new VertexTypeWriter(job, one, keys(one.info.type))]),
  );
  const edges = input.edges.map((one) => new EdgeTypeWriter(job, one, vertices));

  for (const writer of vertices.values()) await writer.load();
  for (const [at, writer] of edges.entries()) await writer.write(`edges-${at}`);
  // Edges may create vertices, so the counts are final only now.
  for (const writer of [...vertices.values(), ...edges]) await writer.finish();

  const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);
  return {
    vertices: Object.fromEntries([...vertices].map(([type, { count }]) => [type, count])),
    edges: Object.fromEntries(edges.map(({ info, count }) => [edgeName(info), count])),
    skippedEdges: sum(edges.map(({ skipped }) => skipped)),
    createdVertices: sum([...vertices.values()].map(({ created }) => created)),
    badRows: sum([...vertices.values(), ...edges].map(({ badRows }) => badRows)),
  };
}

/** For a vertex type, the properties by which edges name its vertices. */
function endpointKeys({ vertices, edges }: WriteInput): (type: string) => string[] {
  const ends = edges.flatMap(({ info, src, dst }) => [
    { edge: info, type: info.srcType, key: src.key },
    { edge: info, type: info.dstType, key: dst.key },
  ]);
  for (const { edge, type, key } of ends) {
    if (key === undefined || vertices.some(({ info }) => info.type === type)) continue;
    throw new GraphArError('SCHEMA_MISMATCH', `${edge.title} needs the vertices of type ${quote(type)}`);
  }
  return (wanted) => ends.flatMap(({ type, key }) => (type === wanted && key !== undefined ? [key] : []));
}
