import { GraphArError, quote } from '../errors.js';
import { edgeName } from '../info/index.js';
import { EdgeTable } from './edges/edge-table.js';
import type { EdgeInput, VertexInput } from './input.js';
import type { WriteJob } from './job.js';
import type { WriteReport } from './options.js';
import { VertexTable } from './vertices/vertex-table.js';

export interface GraphInput {
  readonly vertices: readonly VertexInput[];
  readonly edges: readonly EdgeInput[];
}

/** The one write path: stages the chunks, offsets and counts of these vertices and edges. */
export async function writeTables(job: WriteJob, input: GraphInput): Promise<WriteReport> {
  const keys = endpointKeys(input);
  const vertices = new Map(
    input.vertices.map((one) => [one.info.type, new VertexTable(job, one, keys(one.info.type))]),
  );
  const edges = input.edges.map((one) => new EdgeTable(job, one, vertices));

  for (const table of vertices.values()) await table.load();
  for (const [at, table] of edges.entries()) await table.write(`edges-${at}`);
  // Only now are the vertex counts final.
  for (const table of [...vertices.values(), ...edges]) await table.finish();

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
function endpointKeys({ vertices, edges }: GraphInput): (type: string) => string[] {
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
