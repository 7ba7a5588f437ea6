import { type Batch, type Field, getInt32s, type SortColumns } from '../../column/index.js';
import { type EdgeInfo, edgeName, sortColumns } from '../../info/index.js';
import type { ListPlan } from '../input.js';
import type { WriteJob } from '../job.js';
import { Sorter } from '../sort/sorter.js';
import { ListSink } from './list-sink.js';

/**
 * Gathers the edges of one adjacency list, sorts them and has them written. An unordered list is sorted too:
 * its edges must be grouped by part anyway, and sorted ids compress far better.
 */
export class ListSorter {
  readonly alignedBy: 'src' | 'dst';
  readonly by: SortColumns;
  readonly sink: ListSink;
  readonly properties: readonly Field[];
  /** One past the largest aligned id. */
  idLimit = 0;
  #made?: Sorter;
  #rows = 0;

  constructor(
    private readonly job: WriteJob,
    private readonly info: EdgeInfo,
    readonly plan: ListPlan,
    /** Its share of the memory for sorting. */
    private readonly share: number,
  ) {
    this.alignedBy = info.getAdjList(plan.type).alignedBy;
    this.sink = new ListSink(job, info, plan);
    this.properties = plan.chunkSets.flatMap(({ kind, fields }) => (kind === 'edge group' ? fields : []));
    this.by = sortColumns(this.alignedBy);
  }

  /** The memory for sorting is known only once the vertices' keys are loaded. */
  get #sorter(): Sorter {
    this.#made ??= new Sorter(this.by, this.share * this.job.sortingBytes, this.job.context);
    return this.#made;
  }

  /** Takes over edges that are sorted for this list. */
  async add(sorted: Batch): Promise<void> {
    this.idLimit = Math.max(this.idLimit, (getInt32s(sorted, this.by[0]).at(-1) ?? -1) + 1);
    this.#rows += sorted.length;
    await this.#sorter.add(sorted);
  }

  write(): Promise<void> {
    return this.sink.write(this.#reporting(this.#sorter.sorted()));
  }

  async *#reporting(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
    const subject = edgeName(this.info);
    let rows = 0;
    for await (const batch of batches) {
      yield batch;
      rows += batch.length;
      this.job.context.report({ stage: 'write', subject, rows, fraction: rows / this.#rows });
    }
  }
}
