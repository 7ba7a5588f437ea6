// Numbers rows densely although no task sees them all. Each task numbers its own, and Node adds up their counts.
import { inlineRows, type Step } from './cluster.js';
import type { WorkFolder } from './work-folder.js';

/** This rises by one from row to row within a task. Its high bits hold the task's number. */
export const SEQUENCE = 'monotonically_increasing_id()';

export interface Numbered {
  /** A view of the rows, with `part` and `row`, which counts from the start in each part. */
  readonly view: string;
  /** The rows in each part that has any. */
  readonly counts: ReadonlyMap<number, number>;
}

interface Numbering {
  /** An expression that never falls from row to row. By default all rows are in part 0. */
  readonly part?: string;
  readonly start?: number;
}

/** Numbers saved rows that are in order by `piece`, and within a piece by `seq`, which has no gaps there. */
export async function numberSavedRows(
  { cluster }: WorkFolder,
  step: Step,
  saved: string,
  { part = '0L', start = 0 }: Numbering = {},
): Promise<Numbered> {
  const rows = `(SELECT *, ${part} AS part FROM ${saved})`;
  const runs = await cluster.run<{ part: bigint; piece: bigint; first: bigint; n: bigint }>(
    step,
    `SELECT part, piece, min(seq) AS first, count(*) AS n FROM ${rows} GROUP BY part, piece`,
  );
  const counts = new Map<number, number>();
  const shifts = runs
    .sort((one, other) => Number(one.piece - other.piece))
    .map(({ part, piece, first, n }) => {
      const before = counts.get(Number(part)) ?? 0;
      counts.set(Number(part), before + Number(n));
      return { part, piece, shift: BigInt(start + before) - first };
    });
  const lookup = `${inlineRows('part BIGINT, piece BIGINT, shift BIGINT', shifts)} /* from the counts above */`;
  const select = `SELECT /*+ BROADCAST(shifts) */ *, seq + shift AS row FROM ${rows} JOIN (${lookup}) AS shifts USING (part, piece)`;
  return { view: await cluster.define(step, 'numbered', select), counts };
}

/** Spark sorts by ranges, so even the edges of one vertex are shared among the tasks. */
export async function sortAndNumber(
  work: WorkFolder,
  step: Step,
  { columns, from, by }: { columns: readonly string[]; from: string; by: readonly string[] },
  numbering?: Numbering,
): Promise<Numbered> {
  const select = `SELECT ${columns.join(', ')}, CAST(spark_partition_id() AS BIGINT) AS piece, ${SEQUENCE} AS seq FROM (SELECT * FROM ${from} ORDER BY ${by.join(', ')})`;
  return numberSavedRows(work, step, await work.save(step, 'sorted', select), numbering);
}
