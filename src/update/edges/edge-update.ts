import {
  type Batch,
  batchBytes,
  batchOf,
  getColumn,
  getInt32s,
  int32Column,
  rowsWhere,
  sortBatch,
  takeBatch,
} from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { DST_INDEX, type EdgeInfo, fieldsOf, SRC_INDEX } from '../../info/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { mapAll, type Spilled } from '../../runtime/index.js';
import { FaultLog, RowChecker, Sorter, type WriteJob } from '../../writer/index.js';
import { LACKS_PROPERTY } from '../change-rows.js';
import type { ChangeCounts } from '../report.js';
import { SortedRows } from '../sorted-rows.js';
import type { VertexIds } from '../vertices/vertex-ids.js';
import { type EdgeRows, keyFields, type ResolvedEdgeChange, readEdges, valueFields } from './edge-rows.js';
import { ACTION, ACTIONS, EDIT_NUMBER, endRenumberings, type MatchRules, VERDICTS } from './edits.js';
import { ListUpdate } from './list-update.js';

/** A row has two edit numbers, one for each direction, and both must fit 32 bits. */
const MAX_MATCHED_ROWS = 2 ** 30;

/** A piece of a table that waits for its verdicts. `first` is the edit number of its first row. */
interface WaitingRows {
  readonly change: ResolvedEdgeChange;
  readonly first: number;
  readonly load: Spilled<EdgeRows>;
}

/**
 * Updates one edge type in two passes. The first matches the deletes and upserts with one list, to find their faults
 * and those that change nothing. The second merges the others, and the appended edges, into every list.
 */
export class EdgeUpdate {
  readonly #counts = { added: 0, changed: 0, unchanged: 0, notFound: 0 };
  /** In an undirected type, a row also means the edge that is stored the other way round. */
  readonly #isMirrored: boolean;

  private constructor(
    private readonly job: WriteJob,
    readonly info: EdgeInfo,
    private readonly lists: readonly ListUpdate[],
    private readonly ends: { readonly src?: VertexIds; readonly dst?: VertexIds },
  ) {
    this.#isMirrored = !info.directed && info.srcType === info.dstType;
  }

  static async open(
    job: WriteJob,
    graph: StoredGraph,
    info: EdgeInfo,
    ends: EdgeUpdate['ends'],
  ): Promise<EdgeUpdate> {
    const lists = await mapAll(info.adjLists, ({ type }) => ListUpdate.open(job, graph, info, type));
    return new EdgeUpdate(job, info, lists, ends);
  }

  get hasData(): boolean {
    return this.lists.every(({ stored }) => stored);
  }

  /** Stages the parts that change. `removals` gathers the files that are no longer needed. */
  async write(changes: readonly ResolvedEdgeChange[], removals: Set<string>): Promise<void> {
    const { job, info, ends } = this;
    const given = changes.filter(({ table }) => table.fields.length > 0 || table.has(SRC_INDEX));
    const matched = given.filter(({ kind }) => kind !== 'append');
    const rules = this.#rulesOf(matched);
    const { waiting, verdicts } = await this.#match(matched, rules);

    const renumberings = endRenumberings(ends.src?.renumbering, ends.dst?.renumbering);
    if (renumberings.src || renumberings.dst)
      for (const list of this.lists) await list.renumber(renumberings, ends[list.alignedBy]?.count);
    for (const change of matched) {
      const log = this.#logOf(change);
      for (const { first, load } of waiting.filter((one) => one.change === change))
        await this.#takeMatched(change, await load(), verdicts.subarray(first), log);
      log.keys.throwIfAny();
    }
    for (const change of given.filter(({ kind }) => kind === 'append')) {
      for await (const { edges } of readEdges(job, info, change, this.#logOf(change))) {
        this.#counts.added += edges.length;
        await this.#addEdits(edges, ACTIONS.add);
      }
    }
    for (const list of this.lists) await list.write(rules, removals);
  }

  /** Fits the lists to the final number of vertices. */
  async finish(removals: Set<string>): Promise<ChangeCounts> {
    for (const list of this.lists) {
      const ids = this.ends[list.alignedBy];
      const isUnchanged = list.stored && ids && ids.added + ids.removed === 0 && this.#counts.added === 0;
      await list.finish(isUnchanged ? undefined : ids?.count, removals);
    }
    const { added, changed, unchanged, notFound } = this.#counts;
    const { storedCount = 0, count = 0 } = this.lists[0] ?? {};
    return { added, changed, unchanged, removed: storedCount + added - count, notFound, count };
  }

  #rulesOf(matched: readonly ResolvedEdgeChange[]): MatchRules {
    const { info } = this;
    const [deletes, sets] = [true, false].map((isDelete) =>
      matched.find(({ kind }) => (kind === 'delete') === isDelete),
    );
    const keyOf = (change?: ResolvedEdgeChange) =>
      change ? keyFields(info, change).map(({ name }) => name) : [];
    const setKey = keyOf(sets);
    const setNames = (sets ? valueFields(info, sets) : [])
      .map(({ name }) => name)
      .filter((name) => !setKey.includes(name));
    return { deleteKey: keyOf(deletes), setKey, setsInOrder: sets?.kind === 'extend', setNames };
  }

  /** Reads the tables whose rows name stored edges, and finds the verdict on each of their edits. */
  async #match(changes: readonly ResolvedEdgeChange[], rules: MatchRules) {
    const { job, info } = this;
    const list = this.lists.find((_, at) => info.adjLists[at].ordered) ?? this.lists[0];
    const waiting: WaitingRows[] = [];
    if (!list) return { waiting, verdicts: new Uint8Array(0) };
    const sorter = new Sorter(list.by, job.sortingBytes / 4, job.context);
    let [first, heldBytes] = [0, 0];
    for (const change of changes) {
      for await (const rows of readEdges(job, info, change, this.#logOf(change))) {
        if (first / 2 + rows.edges.length > MAX_MATCHED_ROWS) {
          const reason = `one update may delete and upsert ${MAX_MATCHED_ROWS} edges of a type`;
          throw new GraphArError('LIMIT_EXCEEDED', reason, { file: info.title });
        }
        for (const edits of this.#editsToMatch(change, rows.edges, first))
          if (edits.length > 0) await sorter.add(sortBatch(edits, list.by));
        heldBytes += batchBytes(rows.source) + batchBytes(rows.edges);
        const load = heldBytes > job.sortingBytes / 8 ? await job.context.spill.put(rows) : held(rows);
        waiting.push({ change, first, load });
        first += 2 * rows.edges.length;
      }
    }
    const verdicts = new Uint8Array(first);
    for await (const found of list.match(new SortedRows(sorter.sorted(), list.by), rules))
      for (let at = 0; at < found.numbers.length; at++) verdicts[found.numbers[at]] = found.verdicts[at];
    return { waiting, verdicts };
  }

  /** The rows as edits with even numbers, and their mirror images with odd ones. */
  #editsToMatch({ kind }: ResolvedEdgeChange, edges: Batch, first: number): Batch[] {
    const [src, dst] = [getInt32s(edges, SRC_INDEX), getInt32s(edges, DST_INDEX)];
    const actions = int32Column(
      new Int32Array(edges.length).fill(kind === 'delete' ? ACTIONS.delete : ACTIONS.set),
    );
    return (this.#isMirrored && kind !== 'extend' ? [edges, mirrored(edges)] : [edges]).map((rows, side) => {
      const numbers = int32Column(src.map((_, row) => first + 2 * row + side));
      const edits = batchOf(rows.length, [...rows.columns, [ACTION, actions], [EDIT_NUMBER, numbers]]);
      return takeWhere(
        edits,
        (row) => src[row] >= 0 && dst[row] >= 0 && (side === 0 || src[row] !== dst[row]),
      );
    });
  }

  /** Reports the faults among a piece's verdicts, and gives the lists the edits that change something. */
  async #takeMatched(
    change: ResolvedEdgeChange,
    { source, edges }: EdgeRows,
    verdicts: Uint8Array,
    log: FaultLog,
  ) {
    const { kind, ends } = change;
    const checker = new RowChecker(source);
    const verdictOf = (row: number) => Math.max(verdicts[2 * row], verdicts[2 * row + 1]);
    const needed = fieldsOf(this.info).find(
      ({ name, nullable }) => nullable === false && !source.columns.has(name),
    );
    for (let row = 0; row < edges.length; row++) {
      const verdict = verdictOf(row);
      if (verdict === VERDICTS.repeated) checker.reject(row, 'DUPLICATE_KEY', REPEATED, ends[0].column);
      else if (verdict === VERDICTS.ambiguous)
        checker.reject(row, 'AMBIGUOUS_INPUT', AMBIGUOUS, ends[0].column);
      else if (verdict === VERDICTS.same) this.#counts.unchanged++;
      else if (verdict === VERDICTS.different) this.#counts.changed += kind === 'delete' ? 0 : 1;
      else if (kind === 'delete') this.#counts.notFound++;
      else if (kind === 'extend') throw this.#noSuchEdge(edges, row);
      else if (needed)
        checker.reject(
          row,
          'SCHEMA_MISMATCH',
          `the row makes a new edge, but ${LACKS_PROPERTY}: ${needed.name}`,
          ends[0].column,
        );
      else this.#counts.added++;
    }
    await log.add(checker.faults(log.wantsEveryRow));
    const action = kind === 'delete' ? ACTIONS.delete : ACTIONS.set;
    for (const [side, rows] of [edges, mirrored(edges)].entries()) {
      const differs = (row: number) =>
        verdicts[2 * row + side] === VERDICTS.different && !checker.isRejected(row);
      await this.#addEdits(takeWhere(rows, differs), action);
    }
    const isNew = (row: number) =>
      kind === 'upsert' && verdictOf(row) === VERDICTS.absent && !checker.isRejected(row);
    await this.#addEdits(takeWhere(edges, isNew), ACTIONS.add);
  }

  /** Gives the edits their final ids. A delete at a deleted vertex has nothing left to do. */
  async #addEdits(edges: Batch, action: number): Promise<void> {
    const { src, dst } = this.ends;
    const from = src?.finalIds(getInt32s(edges, SRC_INDEX)) ?? getInt32s(edges, SRC_INDEX);
    const to = dst?.finalIds(getInt32s(edges, DST_INDEX)) ?? getInt32s(edges, DST_INDEX);
    const all = batchOf(edges.length, [
      ...edges.columns,
      [SRC_INDEX, int32Column(from)],
      [DST_INDEX, int32Column(to)],
    ]);
    const edits = action === ACTIONS.delete ? takeWhere(all, (row) => from[row] >= 0 && to[row] >= 0) : all;
    for (const list of this.lists) await list.add(edits, action);
  }

  #logOf({ kind }: ResolvedEdgeChange): FaultLog {
    const { title } = this.info;
    return new FaultLog(kind === 'extend' ? `the new group of ${title}` : title, this.job, { hasEnds: true });
  }

  #noSuchEdge(edges: Batch, row: number): GraphArError {
    const ends = `from id ${getInt32s(edges, SRC_INDEX)[row]} to id ${getInt32s(edges, DST_INDEX)[row]}`;
    const reason = `the table has only new properties, so it must name existing edges, but it has more ${ends} than the archive`;
    return new GraphArError('SCHEMA_MISMATCH', reason, { file: this.info.title });
  }
}

const REPEATED = 'an earlier row means the same edge';
const AMBIGUOUS =
  'several parallel edges have these ends; name the properties that tell them apart with key (--edge-key)';

function mirrored(edges: Batch): Batch {
  const [src, dst] = [getColumn(edges, SRC_INDEX), getColumn(edges, DST_INDEX)];
  return batchOf(edges.length, [...edges.columns, [SRC_INDEX, dst], [DST_INDEX, src]]);
}

function takeWhere(batch: Batch, isTaken: (row: number) => boolean): Batch {
  return takeBatch(batch, rowsWhere(new Uint8Array(batch.length).map((_, row) => Number(isTaken(row)))));
}

function held(rows: EdgeRows): Spilled<EdgeRows> {
  return async () => rows;
}
