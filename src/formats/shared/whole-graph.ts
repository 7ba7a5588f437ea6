// What a format gives when its files hold a whole graph.
import type { Field, TableSource } from '../../column/index.js';

export interface WholeGraph {
  readonly vertices: readonly { readonly type: string; readonly table: ParsedTable }[];
  readonly edges: readonly ParsedEdges[];
  /** Called once the graph is written, with the number of vertices that only an edge named. */
  onWritten?(createdVertices: number): void;
}

interface ParsedEdges {
  readonly srcType: string;
  readonly edgeType: string;
  readonly dstType: string;
  /** Default: true. */
  readonly directed?: boolean;
  readonly table: ParsedTable;
}

export interface ParsedTable extends TableSource {
  /** The key comes first; for edges, the keys of the two ends do. */
  readonly fields: readonly Field[];
}
