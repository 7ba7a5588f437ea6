// The input of `writeTables`. Import, transform and the public writers all turn their data into it.

import type { Field, TableSource } from '../column/index.js';
import type { Origin } from '../convert/index.js';
import {
  type AdjListType,
  type ChunkSet,
  type EdgeInfo,
  VERTEX_INDEX,
  type VertexInfo,
} from '../info/index.js';

/** Vertices in the order of their ids: a column per property, and perhaps `:LABEL` or a column per label. */
export interface VertexInput {
  readonly info: VertexInfo;
  /** Absent when the type's only vertices are those that edges create. */
  readonly source?: TableSource;
  /** The chunks to write. By default all. */
  readonly chunkSets?: readonly ChunkSet[];
  /** Skips the search for duplicate keys, which saves the memory of an index. */
  readonly trustKeys?: boolean;
  /** Present if a caller's edges name these vertices by id. */
  readonly ids?: GivenIds;
}

/** The ids that a caller has for new vertices. */
export interface GivenIds {
  /** The source has them in `_graphArVertexIndex`. Otherwise they are its row numbers. */
  readonly hasColumn: boolean;
  readonly origin?: Origin;
}

export const ID_FIELD: Field = { name: VERTEX_INDEX, type: 'int32', nullable: false };

/**
 * The column that names one end of an edge. It holds values of the vertex property `key`; or, without one,
 * internal ids, and then `count` is the number of vertices, unless their type is among the inputs.
 */
export interface Endpoint {
  readonly column: string;
  readonly key?: string;
  readonly count?: number;
  /** What is known of a caller's column of ids. */
  readonly origin?: Origin;
}

/** Edges in any order: two endpoint columns, and a column per property. */
export interface EdgeInput {
  readonly info: EdgeInfo;
  readonly source: TableSource;
  readonly src: Endpoint;
  readonly dst: Endpoint;
  /** The lists to write. By default all of each. */
  readonly lists?: readonly ListPlan[];
}

export interface ListPlan {
  readonly type: AdjListType;
  /** The offsets and counts are written only if these include the chunk set of the ids. */
  readonly chunkSets: readonly ChunkSet[];
}

export function fractionRead(source: TableSource, rows: number): number | undefined {
  return source.rows ? Math.min(1, rows / source.rows) : source.fraction?.();
}

/** The properties and labels that these chunk sets need of a vertex table. */
export function inputColumns(
  info: VertexInfo,
  chunkSets: readonly ChunkSet[],
): { fields: Field[]; labels: readonly string[] } {
  return {
    fields: chunkSets.flatMap(({ kind, fields }) => (kind === 'labels' ? [] : fields)),
    labels: chunkSets.some(({ kind }) => kind === 'labels') ? info.labels : [],
  };
}
