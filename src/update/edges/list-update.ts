import {
  type Batch,
  batchOf,
  type Field,
  getInt32s,
  int32Bounds,
  int32Column,
  nullBatch,
  type SortColumns,
  sortBatch,
} from '../../column/index.js';
import {
  type AdjListType,
  type ChunkSet,
  type EdgeInfo,
  edgeChunkSets,
  edgeName,
  fieldsOf,
  rowsInChunk,
  sortColumns,
} from '../../info/index.js';
import type { StoredGraph, StoredList } from '../../reader/table/index.js';
import { indexes } from '../../runtime/index.js';
import { ListSink, putChunk, Sorter, sortBatches, type WriteJob } from '../../writer/index.js';
import { SortedRows } from '../sorted-rows.js';
import { existingList } from '../stored.js';
import { ACTION, ACTIONS, applyEdits, type EndRenumberings, type MatchRules, matchEdits } from './edits.js';
import { END_FIELDS, mapWindows, POSITION_FIELD, StoredPart } from './stored-part.js';

/** Updates one adjacency list. In each part that has edits, it writes the chunks from the first that they touch. */
export class ListUpdate {
  readonly alignedBy: 'src' | 'dst';
  readonly by: SortColumns;
  /** One past the largest aligned id of an edit. */
  #idLimit = 0;
  readonly #partSize: number;
  readonly #chunkSets: ChunkSet[];
  readonly #sink: ListSink;
  readonly #edits: Sorter;
  readonly #actions = new Set<number>();
  /** By part, the position of the first edge with a renumbered end. */
  readonly #firstRenumbered = new Map<number, number>();
  #renumberings: EndRenumberings = {};
  /** The stored parts that still have vertices. */
  #keptParts: number;
  #writtenRows = 0;

  private constructor(
    private readonly job: WriteJob,
    private readonly info: EdgeInfo,
    private readonly type: AdjListType,
    readonly stored: StoredList | undefined,
    private readonly storedCounts: readonly number[],
  ) {
    this.alignedBy = info.getAdjList(type).alignedBy;
    this.by = sortColumns(this.alignedBy);
    this.#partSize = info.getAlignedChunkSize(type);
    this.#chunkSets = edgeChunkSets(info, type);
    this.#sink = new ListSink(job, info, { type, chunkSets: this.#chunkSets });
    this.#edits = new Sorter(this.by, job.sortingBytes / 2 / info.adjLists.length, job.context);
    this.#keptParts = storedCounts.length;
  }

  static async open(
    job: WriteJob,
    graph: StoredGraph,
    info: EdgeInfo,
    type: AdjListType,
  ): Promise<ListUpdate> {
    const stored = await existingList(graph, info, type);
    return new ListUpdate(job, info, type, stored, (await stored?.edgeCounts()) ?? []);
  }

  get storedCount(): number {
    return this.storedCounts.reduce((sum, edges) => sum + edges, 0);
  }

  get count(): number {
    const counts = new Map([
      ...this.storedCounts.slice(0, this.#keptParts).entries(),
      ...this.#sink.edgeCounts,
    ]);
    return [...counts.values()].reduce((sum, edges) => sum + edges, 0);
  }

  /** Gives a verdict on each of the edits, which have draft ids. */
  async *match(
    edits: SortedRows,
    rules: MatchRules,
  ): AsyncGenerator<{ numbers: Int32Array; verdicts: Uint8Array }> {
    const fields = this.#fieldsWith([...rules.deleteKey, ...rules.setKey, ...rules.setNames]);
    const input = { by: this.by, rules, names: fields.map(({ name }) => name) };
    for (let next = await edits.peek(); next; next = await edits.peek()) {
      const [id] = next.first;
      const index = Math.floor(id / this.#partSize);
      const part = this.#part(index);
      const edges = part ? part.sorted(this.#chunkAt(await part.positionOf(id)), fields) : noEdges();
      yield* mapWindows(
        this.job,
        { edges, edits, end: (index + 1) * this.#partSize, onlyEdited: true },
        matchEdits,
        input,
      );
    }
  }

  /** Finds the edges of deleted and moved vertices, and makes edits that bring back those that stay. */
  async renumber(renumberings: EndRenumberings, vertexCount: number | undefined): Promise<void> {
    this.#renumberings = renumberings;
    const aligned = renumberings[this.alignedBy];
    const other = renumberings[this.alignedBy === 'src' ? 'dst' : 'src'];
    const fields = [...END_FIELDS, ...fieldsOf(this.info)];
    for (const index of indexes(this.storedCounts.length)) {
      const first = index * this.#partSize;
      if (!other && !aligned?.subarray(first, first + this.#partSize).some((id, at) => id !== first + at))
        continue;
      for await (const found of this.#part(index)?.renumbered(fields, renumberings) ?? []) {
        if (found.first !== undefined && !this.#firstRenumbered.has(index))
          this.#firstRenumbered.set(index, found.first);
        await this.add(found.moved, ACTIONS.moved);
      }
    }
    if (aligned && vertexCount !== undefined)
      this.#keptParts = Math.min(this.#keptParts, Math.ceil(vertexCount / this.#partSize));
  }

  /** Takes edits that have final ids, and a column for every property. */
  async add(rows: Batch, action: number): Promise<void> {
    const { length, columns } = rows;
    if (length === 0) return;
    this.#actions.add(action);
    this.#idLimit = Math.max(this.#idLimit, int32Bounds(getInt32s(rows, this.by[0]), 0, length)[1] + 1);
    const actions = int32Column(new Int32Array(length).fill(action));
    await this.#edits.add(sortBatch(batchOf(length, [...columns, [ACTION, actions]]), this.by));
  }

  /** Stages the parts that change. `removals` gathers the files that are no longer needed. */
  async write(rules: MatchRules, removals: Set<string>): Promise<void> {
    const edits = new SortedRows(this.#edits.sorted(), this.by);
    const partCount = Math.max(this.#keptParts, Math.ceil(this.#idLimit / this.#partSize));
    for (const index of indexes(partCount)) {
      const part = index < this.#keptParts ? this.#part(index) : undefined;
      const firstChunk = await this.#firstTouchedChunk(index, part, edits);
      if (firstChunk !== undefined) await this.#writePart(index, part, firstChunk, edits, rules);
      await this.#fillNewGroups(index, part?.edgeCount ?? 0, firstChunk);
    }
    for (const [index, edges] of this.storedCounts.entries()) {
      const left = index < this.#keptParts ? (this.#sink.edgeCounts.get(index) ?? edges) : 0;
      for (let chunk = Math.ceil(left / this.info.chunkSize); chunk * this.info.chunkSize < edges; chunk++)
        for (const chunkSet of this.#chunkSets) removals.add(chunkSet.path(chunk, index));
    }
  }

  /** Fits the parts to the number of vertices. Edges may create vertices, so this comes last. */
  async finish(given: number | undefined, removals: Set<string>): Promise<void> {
    const { info, type, stored, job } = this;
    const before = await stored?.vertexCount();
    const vertexCount = given ?? Math.max(this.#idLimit, before ?? 0);
    if (vertexCount !== before || this.#keptParts < this.storedCounts.length) {
      const last = this.#part(this.#keptParts - 1);
      if (last && !this.#sink.edgeCounts.has(last.index) && (await last.hasShortOffsets()))
        await this.#sink.writePart(last.index, [], await last.kept(last.edgeCount));
      await this.#sink.finish(vertexCount, this.#keptParts);
    } else if (this.#sink.edgeCounts.size === 0) return;

    for (let index = Math.ceil(vertexCount / this.#partSize); index < this.storedCounts.length; index++) {
      removals.add(info.getEdgesNumFilePath(index, type));
      if (info.getAdjList(type).ordered) removals.add(info.getAdjListOffsetFilePath(index, type));
    }
    // Early archives have no edge count files. An update writes some, so it must write the others too.
    if (!stored || (await stored.files.stat(info.getEdgesNumFilePath(0, type)))) return;
    for (const [index, edges] of this.storedCounts.slice(0, this.#keptParts).entries())
      if (!this.#sink.edgeCounts.has(index)) await job.putCount(info.getEdgesNumFilePath(index, type), edges);
  }

  /** Nothing, if the part stays as it is. */
  async #firstTouchedChunk(
    index: number,
    part: StoredPart | undefined,
    edits: SortedRows,
  ): Promise<number | undefined> {
    const [id = Number.POSITIVE_INFINITY] = (await edits.peek())?.first ?? [];
    const renumbered = part && this.#firstRenumbered.get(index);
    if (id >= (index + 1) * this.#partSize)
      return renumbered === undefined ? undefined : this.#chunkAt(renumbered);
    if (!part) return 0;
    // An unordered list takes new edges at its end.
    const onlyAdds = !this.#actions.has(ACTIONS.delete) && !this.#actions.has(ACTIONS.set);
    const edited =
      onlyAdds && !this.info.getAdjList(this.type).ordered ? part.edgeCount : await part.positionOf(id);
    return this.#chunkAt(Math.min(edited, renumbered ?? edited));
  }

  /** If the edits only set values, the edges stay in their places, and only the groups of those values are written. */
  async #writePart(
    index: number,
    part: StoredPart | undefined,
    firstChunk: number,
    edits: SortedRows,
    rules: MatchRules,
  ) {
    const { job, info, type } = this;
    const onlySets =
      this.#firstRenumbered.size === 0 && [...this.#actions].every((action) => action === ACTIONS.set);
    const isWritten = (chunkSet: ChunkSet) =>
      this.#isNew(chunkSet) || chunkSet.fields.some(({ name }) => rules.setNames.includes(name));
    const chunkSets = onlySets ? this.#chunkSets.filter(isWritten) : this.#chunkSets;
    const restoresOrder = onlySets && !(await part?.isSorted(firstChunk));
    const keys = [...rules.deleteKey, ...rules.setKey];
    const fields = this.#fieldsWith([
      ...keys,
      ...chunkSets.flatMap((one) => one.fields.map(({ name }) => name)),
    ]);
    const edges = part?.sorted(firstChunk, restoresOrder ? [...fields, POSITION_FIELD] : fields) ?? noEdges();
    const names = [...fields, ...(restoresOrder ? [POSITION_FIELD] : [])].map(({ name }) => name);
    const input = { by: this.by, rules, names, renumberings: this.#renumberings };
    let batches = mapWindows(job, { edges, edits, end: (index + 1) * this.#partSize }, applyEdits, input);
    if (restoresOrder)
      batches = sortBatches(
        batches,
        [POSITION_FIELD.name, POSITION_FIELD.name],
        job.sortingBytes / 4,
        job.context,
      );
    const sink = onlySets ? new ListSink(job, info, { type, chunkSets }) : this.#sink;
    await sink.writePart(index, this.#reporting(batches), await part?.kept(firstChunk * info.chunkSize));
  }

  /** A new group is null in the chunks that no edit touches, which are those before `endChunk`. */
  async #fillNewGroups(
    index: number,
    edges: number,
    endChunk = Math.ceil(edges / this.info.chunkSize),
  ): Promise<void> {
    for (const chunkSet of this.#chunkSets.filter((one) => this.#isNew(one))) {
      for (const chunk of indexes(endChunk)) {
        const nulls = nullBatch(chunkSet.fields, rowsInChunk(edges, this.info.chunkSize, chunk));
        await putChunk(this.job, chunkSet, chunkSet.path(chunk, index), nulls);
      }
    }
  }

  #isNew({ kind, fields }: ChunkSet): boolean {
    return kind === 'edge group' && !this.stored?.info.containProperty(fields[0].name);
  }

  #fieldsWith(names: readonly string[]): Field[] {
    return [...END_FIELDS, ...fieldsOf(this.info).filter(({ name }) => names.includes(name))];
  }

  #part(index: number): StoredPart | undefined {
    const edges = this.storedCounts[index];
    return this.stored && edges !== undefined
      ? new StoredPart(this.job, this.stored, index, edges)
      : undefined;
  }

  #chunkAt(position: number): number {
    return Math.floor(position / this.info.chunkSize);
  }

  async *#reporting(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
    for await (const batch of batches) {
      this.#writtenRows += batch.length;
      yield batch;
      this.job.context.report({ stage: 'write', subject: edgeName(this.info), rows: this.#writtenRows });
    }
  }
}

async function* noEdges(): AsyncGenerator<Batch> {}
