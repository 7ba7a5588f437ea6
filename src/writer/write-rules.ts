// What holds for every write, whether this process or a Spark cluster produces the chunks.
import type { Field } from '../column/index.js';
import { GraphArError, quote } from '../errors.js';
import { type AdjListType, type EdgeInfo, edgeName, type VertexInfo } from '../info/index.js';
import type { EdgeInput, VertexInput } from './input.js';
import type { WriteReport } from './options.js';

/** An offset chunk has a row for every vertex that a chunk could hold, however few there are. */
const MAX_ORDERED_CHUNK_SIZE = 2 ** 26;

export const NOT_NULLABLE = 'the property is not nullable';

export function unknownLabel(label: string): string {
  return `the vertex type has no label ${quote(label)}`;
}

/** For a vertex type, the properties by which edges name its vertices. */
export function endpointKeys(
  vertices: readonly VertexInput[],
  edges: readonly Omit<EdgeInput, 'source'>[],
): (type: string) => string[] {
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

/** The primary key among `fields` to check for duplicates. Several primary keys are unique only together. */
export function keysToCheck({ info, trustKeys }: VertexInput, fields: readonly Field[]): string[] {
  const primary = info.properties.filter(({ isPrimary }) => isPrimary);
  if (primary.length !== 1 || trustKeys) return [];
  return fields.map(({ name }) => name).filter((name) => name === primary[0].name);
}

/** A property that cannot be null, and so rules out creating a vertex from `key` alone. */
export function neededBeside(
  key: string,
  fields: readonly Field[],
  keys: readonly string[],
): Field | undefined {
  return fields.find(({ name, nullable }) => name !== key && (nullable === false || keys.includes(name)));
}

export function cannotCreate(info: VertexInfo, needed: Field, value: string): GraphArError {
  const reason = `no vertex has this key, and none can be made without its ${quote(needed.name)}`;
  return new GraphArError('MISSING_ENDPOINT', `in ${info.title}, ${reason}`, { value });
}

export function checkOffsetChunkSize(info: EdgeInfo, type: AdjListType): void {
  const size = info.getAlignedChunkSize(type);
  if (!info.getAdjList(type).ordered || size <= MAX_ORDERED_CHUNK_SIZE) return;
  const limit = `the vertex chunks of an ordered list hold at most ${MAX_ORDERED_CHUNK_SIZE}`;
  throw new GraphArError('LIMIT_EXCEEDED', `${info.title} has a vertex chunk size of ${size}; ${limit}`);
}

export function writeReportOf(
  vertices: readonly { info: VertexInfo; count: number }[],
  edges: readonly { info: EdgeInfo; count: number }[],
  { skippedEdges = 0, createdVertices = 0, badRows = 0 } = {},
): WriteReport {
  return {
    vertices: Object.fromEntries(vertices.map(({ info, count }) => [info.type, count])),
    edges: Object.fromEntries(edges.map(({ info, count }) => [edgeName(info), count])),
    skippedEdges,
    createdVertices,
    badRows,
  };
}
