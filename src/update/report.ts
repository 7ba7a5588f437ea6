import type { WriteReport } from '../writer/index.js';

/** What an update did to one type. */
export interface ChangeCounts {
  readonly added: number;
  /** Upserted rows that gave a stored row another value or other labels. */
  readonly changed: number;
  /** Upserted rows that were stored already. */
  readonly unchanged: number;
  /** For an edge type, the edges of deleted vertices are included. */
  readonly removed: number;
  /** Rows to delete that matched nothing. */
  readonly notFound: number;
  /** How many vertices or edges the type has afterwards. */
  readonly count: number;
}

/** What an update did to one vertex type. */
export interface VertexChangeCounts extends ChangeCounts {
  /** The last vertices take the ids of deleted ones, so that ids stay dense. */
  readonly moved: readonly { readonly from: number; readonly to: number }[];
}

/** What an update did. It lists the types that it looked at. */
export interface UpdateReport extends Omit<WriteReport, 'vertices' | 'edges'> {
  /** `repeated` says that the batch was committed before, and so no table was read. */
  readonly outcome: 'committed' | 'unchanged' | 'repeated' | 'dry run';
  /** The archive's version afterwards, if it has versions. */
  readonly version?: number;
  readonly vertices: Readonly<Record<string, VertexChangeCounts>>;
  /** By `SRC:EDGE:DST`. */
  readonly edges: Readonly<Record<string, ChangeCounts>>;
}
