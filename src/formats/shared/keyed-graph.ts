// What a format is given to write: a graph as tables whose edges name their vertices by key.
import type { Batch, Field } from '../../column/index.js';
import type { EdgeInfo, VertexInfo } from '../../info/index.js';

export interface KeyedGraph {
  readonly vertices: readonly KeyedVertices[];
  readonly edges: readonly KeyedEdges[];
}

export interface KeyedTable {
  /** The vertex type, or the edge type as `SRC:EDGE:DST`. */
  readonly subject: string;
  readonly count: number;
  /** The columns of `rows`, in order. */
  readonly fields: readonly Field[];
  /** Those of `fields` that are properties. */
  readonly properties: readonly Field[];
  /** Each call is one pass, which holds a chunk at a time. */
  rows(): AsyncIterable<Batch>;
}

/** Rows in order of id: the key, the other properties, and a list `:LABEL` if the type has labels. */
export interface KeyedVertices extends KeyedTable {
  readonly info: VertexInfo;
  /** Unique and never null: the primary key, or else `_graphArVertexIndex`. */
  readonly key: Field;
  /** Like `rows`, but only the key is read. */
  keyRows(): AsyncIterable<Batch>;
}

/** Rows of the source's key, the destination's key, and the properties. */
export interface KeyedEdges extends KeyedTable {
  readonly info: EdgeInfo;
  readonly src: KeyedEnd;
  readonly dst: KeyedEnd;
  /** Like `rows`, but with ids for ends, in `_graphArSrcIndex` and `_graphArDstIndex`, and only these properties. */
  idRows(properties: readonly Field[]): AsyncIterable<Batch>;
  /** Finds the edges that start at the vertices with these ids. */
  startingAt(vertices: Int32Array): Promise<OutgoingEdges>;
}

export interface OutgoingEdges {
  /** The number of edges of each vertex that was asked for. */
  readonly degrees: ArrayLike<number>;
  /** The edges of those vertices from `start` up to `end`, vertex by vertex: `_graphArDstIndex` and the properties. */
  read(start: number, end: number): Promise<Batch>;
}

export interface KeyedEnd {
  /** Its column in the edges' rows. */
  readonly field: Field;
  /** Absent if the graph lacks the type; then the column holds ids. */
  readonly vertices?: KeyedVertices;
}
