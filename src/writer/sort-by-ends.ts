import { type Batch, concatBatches, type Field, firstWhere, getInt32s, sliceBatch } from '../column/index.js';
import { sortColumns } from '../info/index.js';
import type { NamedTable } from './graph-tables.js';
import type { Endpoint, VertexInput } from './input.js';
import type { WriteJob } from './job.js';
import { FaultLog } from './rows/fault-log.js';
import { sortEdges } from './rows/prepare.js';
import type { VertexLookup } from './rows/row-checker.js';
import { Sorter } from './sort/sorter.js';
import { followIds } from './vertices/follow-ids.js';
import { VertexKeys } from './vertices/vertex-keys.js';

/** A column that names vertices which the archive has. */
export interface StoredEnd extends Endpoint, Pick<VertexInput, 'info' | 'existing'> {
  readonly count: number;
}

/**
 * Sorts rows that name existing vertices or edges, once for each alignment. The keys become ids, in the columns
 * that an adjacency list has. Rows that name one vertex have no `dst`. `subject` names the rows in errors.
 */
export async function sortByEnds(
  job: WriteJob,
  rows: { subject: string; table: NamedTable; fields: readonly Field[]; src: StoredEnd; dst?: StoredEnd },
  alignments: readonly ('src' | 'dst')[],
): Promise<SortedRows[]> {
  const { subject, table, fields, src: from, dst: to = from } = rows;
  const src = await loadLookup(job, from);
  const sharesKeys =
    from.info.type === to.info.type && from.key === to.key && from.origin?.ids === to.origin?.ids;
  const dst = sharesKeys ? { ...src, column: to.column } : await loadLookup(job, to);
  const sorters = alignments.map(
    (alignedBy) => new Sorter(sortColumns(alignedBy), job.sortingBytes / alignments.length, job.context),
  );
  const log = new FaultLog(subject, job, { hasEnds: true });
  const source = table.source([...new Set([from.column, to.column]), ...fields.map(({ name }) => name)]);
  await sortEdges(job, source.pieces(), { fields, src, dst }, sorters, log);
  return sorters.map((sorter) => new SortedRows(sorter));
}

async function loadLookup(
  job: WriteJob,
  { column, key, count, info, existing, origin }: StoredEnd,
): Promise<VertexLookup> {
  if (key === undefined)
    return { column, count, translation: await followIds(job, { info, existing }, origin) };
  const keys = new VertexKeys(job.context, info, [key]);
  await keys.load(existing);
  return { column, table: keys.index(key).table };
}

/** Sorted rows, taken a range of ids at a time. */
class SortedRows {
  readonly #batches: AsyncIterator<Batch>;
  #rest?: Batch;

  constructor(private readonly sorter: Sorter) {
    this.#batches = sorter.sorted();
  }

  /** The rows not yet taken whose id is below `end`, or nothing if there are none. */
  async takeBelow(end: number): Promise<Batch | undefined> {
    const taken: Batch[] = [];
    for (;;) {
      const batch: Batch | undefined = this.#rest ?? (await this.#batches.next()).value;
      if (!batch) break;
      const ids = getInt32s(batch, this.sorter.by[0]);
      const cut = firstWhere(0, ids.length, (row) => ids[row] >= end);
      if (cut > 0) taken.push(sliceBatch(batch, 0, cut));
      this.#rest = cut < ids.length ? sliceBatch(batch, cut, ids.length) : undefined;
      if (this.#rest) break;
    }
    return taken.length > 0 ? concatBatches(taken) : undefined;
  }
}
