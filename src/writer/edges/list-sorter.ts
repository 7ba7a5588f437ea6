import { type Batch, type Field, getInt32s, int32Bounds, type Piece } from '../../column/index.js';
import { type EdgeInfo, edgeName, sortColumns } from '../../info/index.js';
import type { ExistingList, ListPlan } from '../input.js';
import type { WriteJob } from '../job.js';
import { FaultLog } from '../rows/fault-log.js';
import { sortEdges } from '../rows/prepare.js';
import { RESOLVED_ENDS } from '../rows/row-checker.js';
import type { SortColumns } from '../sort/merge.js';
import { Sorter } from '../sort/sorter.js';
import { type KeptChunks, ListSink } from './list-sink.js';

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
  readonly #sorter: Sorter;
  /** In each part of an existing list that gets edges, the first vertex that does. */
  readonly #firstTouched = new Map<number, number>();
  #rows = 0;

  constructor(
    private readonly job: WriteJob,
    private readonly info: EdgeInfo,
    readonly plan: ListPlan,
    private readonly budget: number,
  ) {
    this.alignedBy = info.getAdjList(plan.type).alignedBy;
    this.sink = new ListSink(job, info, plan);
    this.properties = plan.chunkSets.flatMap(({ kind, fields }) => (kind === 'edge group' ? fields : []));
    this.by = sortColumns(this.alignedBy);
    this.#sorter = this.#newSorter();
  }

  /** Takes edges that are grouped for this list. */
  async add(grouped: Batch): Promise<void> {
    const ids = getInt32s(grouped, this.by[0]);
    if (ids.length > 0) this.idLimit = Math.max(this.idLimit, int32Bounds(ids, 0, ids.length)[1] + 1);
    this.#rows += grouped.length;
    if (this.plan.existing) this.#noteTouched(ids);
    await this.#sorter.add(grouped);
  }

  async write(): Promise<void> {
    const kept = new Map<number, KeptChunks>();
    const old = this.plan.existing && (await this.#reopen(this.plan.existing, kept));
    await this.sink.write(this.#reporting(this.#sorter.sorted(old)), kept);
  }

  #newSorter(): Sorter {
    return new Sorter(this.by, this.plan.existing ? this.budget / 2 : this.budget, this.job.context);
  }

  #noteTouched(ids: Int32Array): void {
    const size = this.info.getAlignedChunkSize(this.plan.type);
    for (const id of ids) {
      const part = Math.floor(id / size);
      if (id % size < (this.#firstTouched.get(part) ?? size)) this.#firstTouched.set(part, id % size);
    }
  }

  /** In each part that gets edges, keeps the chunks before the first new edge, and sorts the rest again. */
  async #reopen(existing: ExistingList, kept: Map<number, KeptChunks>): Promise<Sorter> {
    const { ordered } = this.info.getAdjList(this.plan.type);
    for (const [part, vertex] of this.#firstTouched) {
      if (!existing.edgeCounts[part]) continue;
      const offsets = ordered ? await existing.readOffsets(part) : undefined;
      const position = offsets?.[vertex] ?? existing.edgeCounts[part];
      kept.set(part, { chunks: Math.floor(position / this.info.chunkSize), offsets });
    }
    async function* pieces(): AsyncGenerator<Piece> {
      for (const [part, { chunks }] of kept) yield* existing.pieces(part, chunks);
    }

    const sorter = this.#newSorter();
    const columns = { fields: this.properties, ...RESOLVED_ENDS };
    const log = new FaultLog(`the archive's ${this.info.title}`);
    this.#rows += await sortEdges(this.job, pieces(), columns, [sorter], log);
    return sorter;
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
