// What a job reads: the counterpart of the write path's `TableSource`.
import type { DataType } from '../../column/index.js';
import type { ErrorPlace, GraphArError } from '../../errors.js';
import type { Source, SourceColumn } from '../../formats/index.js';
import type { EdgeInput, VertexInput } from '../../writer/index.js';

/** Rows that the cluster can read, for one vertex or edge type. */
export interface SqlRows {
  /**
   * A query for `position`, which rises with the rows' order; `piece`, below 2^40, which is the same for a
   * run of rows that one task reads in order; and whatever `columns` and `checks` refer to.
   */
  readonly select: string;
  /** By the name of a property, of an endpoint column or `:LABEL`. A property that is not here is null. */
  readonly columns: ReadonlyMap<string, SqlColumn>;
  /** What can be wrong with a row before it is cast. */
  readonly checks: readonly Check[];
  /** Whether the rows of a piece may be spread over several tasks, as after a join. */
  readonly isShuffled?: boolean;
  /** The positions are 0, 1, 2 and so on, all in one piece. */
  readonly isNumbered?: boolean;
  place(position: bigint): ErrorPlace;
}

export interface SqlColumn {
  /** A SQL expression. */
  readonly value: string;
  readonly type: DataType;
}

export type KeyCode = 'NULL_KEY' | 'MISSING_ENDPOINT';

/** One way for a row to be bad. */
export interface Check {
  /** A SQL condition that is true of a bad row. */
  readonly when: string;
  readonly column?: string;
  /** An expression for the offending value, as text. */
  readonly value?: string;
  /** Bad keys are counted; any other fault is an error by itself. */
  readonly fault: KeyCode | ((place: ErrorPlace) => GraphArError);
}

export interface SparkVertices extends Pick<VertexInput, 'info' | 'trustKeys'> {
  /** The sources, in order. There are none if the only vertices are those that edges create. */
  readonly rows: readonly SqlRows[];
}

export interface SparkEdges extends Pick<EdgeInput, 'info' | 'src' | 'dst'> {
  readonly rows: readonly SqlRows[];
}

export interface SparkInput {
  readonly vertices: readonly SparkVertices[];
  readonly edges: readonly SparkEdges[];
}

/** An input table as the cluster reads it. */
export interface SparkTable {
  /** What planning sees. It reads the tops of files in Node, and leaves every whole pass to Spark. */
  readonly source: Source;
  /** The same files as a local run reads them. A table or a query of the cluster has none. */
  readonly local?: Source;
  /** Like `Source.read`. The query's own columns are `piece`, `position` and names that begin with `in_`. */
  read(columns: readonly SourceColumn[]): Promise<SqlRows>;
}
