// A new group's rows come in any order and may leave some out; these put them where their vertices or edges are.

import type { Field, TableSource } from '../column/index.js';
import {
  type Batch,
  concatBatches,
  firstWhere,
  nullBatch,
  selectColumns,
  sliceBatch,
  takeBatch,
} from '../column/index.js';
import { sortColumns } from '../info/index.js';
import type { StoredVertices } from '../reader/table/index.js';
import type { FaultLog, WriteJob } from '../writer/index.js';
import { idsOf, type Lookup, mergeRuns, prepareEdges, Sorter, VertexTable } from '../writer/index.js';
import { existingVertices } from './existing.js';

/** How a column names the archive's vertices: by the property `key`, or by id. */
export async function lookupIn(
  job: WriteJob,
  stored: StoredVertices,
  column: string,
  key?: string,
): Promise<Lookup> {
  const count = await stored.count();
  if (key === undefined) return { column, count };
  const table = new VertexTable(job, { info: stored.info, existing: await existingVertices(stored) }, [key]);
  await table.load();
  return { column, table: table.keyTable(key) };
}

/** The rows with ids for their ends, sorted once for each alignment. */
export async function sortRows(
  job: WriteJob,
  source: TableSource,
  task: { fields: readonly Field[]; src: Lookup; dst: Lookup; alignments: readonly ('src' | 'dst')[] },
  log: FaultLog,
): Promise<SortedRows[]> {
  const orders = task.alignments.map(sortColumns);
  const sorters = orders.map((by) => new Sorter(by, job.sortingBytes / orders.length, job.context));
  const describeAll = job.options.onBadRow !== undefined;
  for await (const { runs, faults } of job.mapPieces(source.pieces(), prepareEdges, {
    ...task,
    describeAll,
  })) {
    await log.add(faults);
    for (const [at, sorter] of sorters.entries()) await sorter.add(runs[at]);
  }
  log.throwIfDoomed();
  return sorters.map(
    (sorter, at) =>
      new SortedRows(mergeRuns(sorter.takeRuns(), orders[at], job.context.workers), orders[at][0]),
  );
}

/** Sorted rows, taken a range of ids at a time. */
class SortedRows {
  #rest?: Batch;

  constructor(
    private readonly batches: AsyncIterator<Batch>,
    private readonly idColumn: string,
  ) {}

  /** The rows not yet taken whose id is below `end`; nothing if there are none. */
  async takeBelow(end: number): Promise<Batch | undefined> {
    const taken: Batch[] = [];
    for (;;) {
      const batch: Batch | undefined = this.#rest ?? (await this.batches.next()).value;
      if (!batch) break;
      const ids = idsOf(batch, this.idColumn);
      const cut = firstWhere(0, ids.length, (row) => ids[row] >= end);
      if (cut > 0) taken.push(sliceBatch(batch, 0, cut));
      this.#rest = cut < ids.length ? sliceBatch(batch, cut, ids.length) : undefined;
      if (this.#rest) break;
    }
    return taken.length > 0 ? concatBatches(taken) : undefined;
  }
}

/** `length` rows of the fields: row `i` of `rows` at `places[i]`, and nulls elsewhere. */
export function placeRows(
  rows: Batch | undefined,
  places: Int32Array,
  length: number,
  fields: readonly Field[],
): Batch {
  if (!rows) return nullBatch(fields, length);
  const order = new Int32Array(length).fill(rows.length);
  for (let row = 0; row < places.length; row++) order[places[row]] = row;
  const values = selectColumns(
    rows,
    fields.map(({ name }) => name),
  );
  return takeBatch(concatBatches([values, nullBatch(fields, 1)]), order);
}
