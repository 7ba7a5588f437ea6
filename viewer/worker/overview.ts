import { unlessLost } from '../../src/archive/file-reader.js';
import { edgeName } from '../../src/info/fields.js';
import { readableNames } from '../../src/reader/query/plain-table.js';
import type { StoredList } from '../../src/reader/table/stored-list.js';
import type { StoredVertices } from '../../src/reader/table/stored-vertices.js';
import { countOrNull } from '../../src/reader/table/summary.js';
import { mapAll } from '../../src/runtime/concurrency.js';
import { type Archive, describeError } from './open.js';

export type Overview = Awaited<ReturnType<typeof overview>>;
export type VertexType = Overview['vertices'][number];
export type EdgeType = Overview['edges'][number];

/** The count is null for a type that has no data, or whose counts cannot be read. Then `damage` says why. */
export interface Size {
  readonly count: number | null;
  readonly damage?: string;
}

/** The definition with its counts, the largest types first. `columns` are the properties that can be read. */
export async function overview({ graph: { info, stored }, opened }: Archive) {
  const vertices = await mapAll(info.vertices, async (vertex) => ({
    ...(await describe(stored.vertices(vertex.type))),
    name: vertex.type,
    key: vertex.getPrimaryKey(),
    labels: vertex.labels,
  }));
  const edges = await mapAll(info.edges, async (edge) => {
    const { srcType, edgeType, dstType, directed, adjLists } = edge;
    return {
      ...(await describe(stored.list(edge))),
      name: edgeName(edge),
      srcType,
      edgeType,
      dstType,
      directed,
      adjLists,
    };
  });
  return {
    ...opened,
    name: info.name,
    vertices: vertices.sort(largestFirst),
    edges: edges.sort(largestFirst),
  };
}

async function describe(table: StoredVertices | StoredList) {
  const { chunkSize, properties } = table.info;
  return { ...(await sizeOf(table)), chunkSize, properties, columns: readableNames(table.info) };
}

export async function sizeOf(table: StoredVertices | StoredList): Promise<Size> {
  try {
    return { count: await countOrNull(table) };
  } catch (error) {
    unlessLost(error);
    return { count: null, damage: describeError(error) };
  }
}

function largestFirst(one: Size, other: Size): number {
  return (other.count ?? 0) - (one.count ?? 0);
}
