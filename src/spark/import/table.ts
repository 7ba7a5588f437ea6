import type { Source, SourceColumn } from '../../formats/index.js';
import type { SqlRows } from '../job/rows.js';

/** An input table as the cluster reads it. */
export interface SparkTable {
  /** What planning sees. It reads the tops of files in Node, and leaves every whole pass to Spark. */
  readonly source: Source;
  /** Like `Source.read`. The query's own columns are `piece`, `position` and names that begin with `in_`. */
  read(columns: readonly SourceColumn[]): Promise<SqlRows>;
}
