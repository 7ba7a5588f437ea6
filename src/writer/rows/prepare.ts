// The work on one piece of input that needs no other piece, and so runs on any thread.
import {
  batchOf,
  type Field,
  type Piece,
  type SortColumns,
  type SourceBatch,
  sortBatch,
} from '../../column/index.js';
import { DST_INDEX, SRC_INDEX } from '../../info/index.js';
import { defineTask, discard, force, pauser, type Task } from '../../runtime/index.js';
import type { WriteJob } from '../job.js';
import type { Sorter } from '../sort/sorter.js';
import type { FaultLog, RowLog } from './fault-log.js';
import { labelFlags } from './labels.js';
import { RowChecker, type RowFaults, type VertexLookup } from './row-checker.js';

interface PieceInput {
  readonly piece: Piece;
  readonly describeAll: boolean;
}

/** The columns to take from a table of vertices. Those named in `keys` may not be null. */
interface RowColumns {
  readonly fields: readonly Field[];
  readonly keys?: readonly string[];
  readonly labels?: readonly string[];
}

/** The columns to take from a table of edges. */
interface EdgeColumns {
  readonly fields: readonly Field[];
  readonly src: VertexLookup;
  readonly dst: VertexLookup;
}

/** Decodes and casts each piece. Bad rows go to the log, and are left out. */
export function prepareRows(
  job: WriteJob,
  pieces: AsyncIterable<Piece>,
  columns: RowColumns,
  log: RowLog,
): AsyncGenerator<SourceBatch> {
  return runAndLog(job, pieces, prepareRowsTask, columns, log);
}

/**
 * Decodes and casts each piece of edges, turns the ends into ids, and adds the edges to every sorter.
 * `onRows` hears how many there have been so far.
 */
export async function sortEdges(
  job: WriteJob,
  pieces: AsyncIterable<Piece>,
  columns: EdgeColumns,
  sorters: readonly Pick<Sorter, 'by' | 'add'>[],
  log: FaultLog,
  onRows?: (rows: number) => void,
): Promise<number> {
  const orders = sorters.map(({ by }) => by);
  let rows = 0;
  const prepared = runAndLog(job, pieces, prepareEdgesTask, { ...columns, orders }, log);
  for await (const { length, sorted } of prepared) {
    // After a bad key the write will fail, and the rest is read only to count the others.
    if (!log.keys.hasFaults) for (const [at, sorter] of sorters.entries()) await sorter.add(sorted[at]);
    rows += length;
    onRows?.(rows);
  }
  log.keys.throwIfAny();
  return rows;
}

const prepareRowsTask = defineTask(
  'prepareRows',
  async ({ piece, describeAll, fields, keys = [], labels = [] }: RowColumns & PieceInput) => {
    const checker = new RowChecker(await force(piece));
    const columns = fields.map(
      (field) => [field.name, checker.cast(field, keys.includes(field.name))] as const,
    );
    const rows = checker.keep(batchOf(checker.source.length, [...columns, ...labelFlags(checker, labels)]));
    return { rows, faults: checker.faults(describeAll) };
  },
);

const prepareEdgesTask = defineTask(
  'prepareEdges',
  async (input: EdgeColumns & PieceInput & { orders: readonly SortColumns[] }) => {
    const checker = new RowChecker(await force(input.piece));
    const properties = input.fields.map((field) => [field.name, checker.cast(field)] as const);
    const [src, dst] = checker.bothEndIds(input.src, input.dst);
    const ends = [[SRC_INDEX, src] as const, [DST_INDEX, dst] as const];
    const batch = checker.keep(batchOf(checker.source.length, [...ends, ...properties]));
    discard([checker.source, batch]);
    const sorted = input.orders.map((by) => sortBatch(batch, by));
    return { rows: { length: batch.length, sorted }, faults: checker.faults(input.describeAll) };
  },
);

async function* runAndLog<Input, Rows>(
  job: WriteJob,
  pieces: AsyncIterable<Piece>,
  task: Task<Input & PieceInput, { rows: Rows; faults: RowFaults }>,
  input: Input,
  log: RowLog,
): AsyncGenerator<Rows> {
  const pause = pauser();
  const shared = { ...input, describeAll: log.wantsEveryRow };
  for await (const { rows, faults } of job.mapPieces(pieces, task, shared)) {
    await log.add(faults);
    yield rows;
    // While results are ready, this thread would never hear that a worker needs more work.
    await pause();
  }
}
