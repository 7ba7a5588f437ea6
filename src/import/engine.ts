import { GraphArError } from '../errors.js';
import type { openSource, Source, SourceColumn } from '../formats/index.js';
import type { Destination, WriteReport } from '../writer/index.js';
import type { Classifier, ImportPlan, PlannedColumn, RowKind } from './plan/plan.js';
import { sourceName } from './sources/names.js';
import type { FirstRows } from './sources/sample.js';

/** The steps of an import that read whole tables. They run on this machine or on a Spark cluster. */
export interface ImportEngine {
  /** Whether this process reads the rows, so that planning may do so too. */
  readonly isLocal: boolean;
  open: typeof openSource;
  /** The first rows of the columns at these positions. */
  firstRows(source: Source, positions: readonly number[]): Promise<FirstRows>;
  /** Whether every value of a column is a whole number in the range of int64. */
  holdsIntegers(source: Source, column: SourceColumn): Promise<boolean>;
  /** The kinds of row in a source, in order of first appearance. */
  findKinds(query: KindQuery): Promise<FoundKind[]>;
  /** Produces the chunks and commits them. `identity` lets an interrupted write be resumed. */
  write(plan: ImportPlan, destination: Destination, identity?: string): Promise<WriteReport>;
}

export interface KindQuery {
  readonly source: Source;
  readonly classifier: Classifier;
  /** The columns that the classifier names. */
  readonly columns: readonly PlannedColumn[];
  /** The positions of the columns that may be empty in some kinds of row. */
  readonly optional: readonly number[];
}

export interface FoundKind {
  readonly kind: RowKind;
  /** The optional columns in which any row of this kind has a value. */
  readonly filled: Set<number>;
}

/** Each distinct set of labels is a kind, so there can be far more kinds than types. */
export const MAX_KINDS = 100_000;

export function checkKindCount(count: number, source: Source): void {
  if (count <= MAX_KINDS) return;
  const reason = `the file has more than ${MAX_KINDS} different types or sets of labels`;
  throw new GraphArError('LIMIT_EXCEEDED', reason, { file: sourceName(source) });
}
