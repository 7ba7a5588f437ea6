import {
  type Batch,
  batchOf,
  type Column,
  type Field,
  getColumn,
  int32Column,
  sortBatch,
} from '../../column/index.js';
import type { Origin } from '../../convert/index.js';
import { GraphArError, locate, quote } from '../../errors.js';
import { REPEATED_KEY } from '../../index/index.js';
import { fieldsOf, LABEL, labelColumn, VERTEX_INDEX, type VertexInfo } from '../../info/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { textAt } from '../../text/index.js';
import {
  AddedIds,
  cannotCreate,
  checkVertexCount,
  type Endpoint,
  FaultLog,
  followIds,
  ID_FIELD,
  type IdTranslation,
  keysToCheck,
  labelFlags,
  neededBeside,
  RowChecker,
  Sorter,
  type WriteJob,
} from '../../writer/index.js';
import { givenFields, LACKS_PROPERTY, readChange } from '../change-rows.js';
import type { VertexChange } from '../changes.js';
import type { VertexChangeCounts } from '../report.js';
import { SortedRows } from '../sorted-rows.js';
import { existingVertices } from '../stored.js';
import { withKeysAtHand } from './look-ahead.js';
import { BY_VERTEX_ID, VertexChunks, type VertexValues } from './vertex-chunks.js';
import { unfoundKeys, VertexIds } from './vertex-ids.js';

/** Updates one vertex type. It finds the vertices that rows name, gives new ones their ids, and has the chunks written. */
export class VertexUpdate {
  readonly #values: VertexValues[] = [];
  /** The properties whose values no two vertices may share. */
  readonly #uniqueKeys: Set<string>;
  readonly #translations = new Map<Origin['ids'], IdTranslation | undefined>();
  #appended?: AddedIds;
  #created?: { key: string; first: number };
  #matched = 0;
  #notFound = 0;

  /** `ends` lists the ends of edges that name these vertices. */
  private constructor(
    private readonly job: WriteJob,
    readonly ids: VertexIds,
    private readonly ends: readonly Endpoint[],
  ) {
    const { info } = ids;
    this.#uniqueKeys = new Set([
      ...ends.flatMap(({ key }) => key ?? []),
      ...keysToCheck({ info }, fieldsOf(info)),
    ]);
  }

  static async open(
    job: WriteJob,
    graph: StoredGraph,
    info: VertexInfo,
    ends: readonly Endpoint[],
  ): Promise<VertexUpdate> {
    const stored = await existingVertices(graph, info.type);
    return new VertexUpdate(job, new VertexIds(job, info, stored, (await stored?.count()) ?? 0), ends);
  }

  /** Reads the type's tables, the deletes first. `sortingBytes` is the memory in which their rows may wait. */
  async read(changes: readonly VertexChange[], sortingBytes: number): Promise<void> {
    const given = changes.filter(({ table }) => table.fields.length > 0 || table.has(VERTEX_INDEX));
    for (const change of given) if (change.kind === 'delete') await this.#delete(change);
    for (const change of given) if (change.kind !== 'delete') await this.#put(change, sortingBytes);
  }

  /** The draft ids of the vertices that a column names, or -1. With `isStored`, it looks at the graph as it was. */
  async find(
    checker: RowChecker,
    { column, key, origin }: Endpoint,
    { isStored = false } = {},
  ): Promise<Int32Array> {
    const { ids } = this;
    if (key !== undefined) {
      try {
        const values = getColumn(checker.source, column);
        return await (isStored ? ids.findStored(key, values) : ids.find(key, values));
      } catch (error) {
        throw locate(error, { file: checker.source.file, column });
      }
    }
    const translation = await this.#translation(origin);
    const limit = ids.storedCount + (isStored ? 0 : ids.added);
    const given = checker.cast({ ...ID_FIELD, name: column }, true) as { values: Int32Array };
    return given.values.map((value) => {
      const id = translation ? (translation[value] ?? 0) - 1 : value;
      return id < 0 || id >= limit || (!isStored && ids.renumbering?.[id] === -1) ? -1 : id;
    });
  }

  /** Takes the keys that edges have added to those of the new vertices. Each becomes a vertex with nothing else. */
  takeCreated(key: string): void {
    const { ids, job } = this;
    const index = ids.addedKeys(key);
    if (index.size === ids.added) return;
    const needed = neededBeside(key, fieldsOf(ids.info), [...this.#uniqueKeys]);
    if (needed) throw cannotCreate(ids.info, needed, textAt(index.keys(ids.added), 0) ?? '');
    this.#created ??= { key, first: ids.added };
    job.tally.createdVertices += index.size - ids.added;
    ids.added = index.size;
    checkVertexCount(ids.info, ids.count);
  }

  /** Stages the chunks that change. `removals` gathers the files that are no longer needed. */
  async write(removals: Set<string>): Promise<VertexChangeCounts> {
    const changed = await new VertexChunks(this.job, this.ids, this.#values, this.#created).write(removals);
    const { added, removed, count, moved } = this.ids;
    return {
      added,
      changed,
      unchanged: this.#matched - changed,
      removed,
      notFound: this.#notFound,
      count,
      moved,
    };
  }

  async #delete(change: VertexChange): Promise<void> {
    const { job, ids } = this;
    const end = this.#keyColumn(change);
    const log = new FaultLog(ids.info.title, job);
    const deleted = new Uint8Array(ids.storedCount);
    const batches = readChange(job, change, ids.info, [end.column]);
    const keyColumns = end.key === undefined ? [] : [{ column: end.column, key: end.key, ids }];
    for await (const batch of withKeysAtHand(job.context, batches, keyColumns, false)) {
      const checker = new RowChecker(batch);
      const found = await this.find(checker, end, { isStored: true });
      checker.rejectNulls(end.column);
      for (const [row, id] of found.entries()) {
        if (checker.isRejected(row)) continue;
        if (id < 0) this.#notFound++;
        else if (deleted[id]) checker.reject(row, 'DUPLICATE_KEY', REPEATED_KEY, end.column);
        else deleted[id] = 1;
      }
      await log.add(checker.faults(log.wantsEveryRow));
    }
    log.keys.throwIfAny();
    ids.remove(deleted);
  }

  async #put(change: VertexChange, sortingBytes: number): Promise<void> {
    const { job, ids } = this;
    const { info } = ids;
    const { kind, table } = change;
    const end = kind === 'append' ? undefined : this.#keyColumn(change);
    const fields = givenFields(change, info);
    if (end) this.#checkKeysStay(end, fields);
    if (end?.key !== undefined && kind === 'upsert') this.#uniqueKeys.add(end.key);
    const labels = kind !== 'extend' && table.has(LABEL) ? info.labels : [];
    if (kind === 'append' && table.has(LABEL) && labels.length === 0)
      job.context.warn(`${info.title} has no labels; ${LABEL} is left out`);
    const appended = kind === 'append' ? this.#followAppended(change) : undefined;
    const idColumns = end?.column === VERTEX_INDEX || appended?.given.hasColumn ? [VERTEX_INDEX] : [];

    const subject = kind === 'extend' ? `the new group of ${info.title}` : info.title;
    const log = new FaultLog(subject, job, { hasEnds: kind === 'extend' });
    const sorter = new Sorter(BY_VERTEX_ID, sortingBytes, job.context);
    const seen = new Uint8Array(end ? ids.storedCount : 0);
    const badRowsBefore = job.tally.badRows;
    const names = fields.map(({ name }) => name);
    const batches = readChange(job, change, info, [...idColumns, ...names]);
    const keys = names.filter((name) => name === end?.key || this.#uniqueKeys.has(name));
    const keyColumns = keys.map((key) => ({ column: key, key, ids }));
    for await (const batch of withKeysAtHand(job.context, batches, keyColumns, kind !== 'extend')) {
      const checker = new RowChecker(batch);
      const cast = (field: Field) =>
        [field.name, checker.cast(field, this.#uniqueKeys.has(field.name))] as const;
      const values = batchOf(batch.length, [...fields.map(cast), ...labelFlags(checker, labels)]);
      const givenIds = appended?.given.hasColumn ? [cast(ID_FIELD)] : [];
      const found = end
        ? await this.#match(checker, end, seen, kind === 'upsert')
        : new Int32Array(batch.length).fill(-1);
      await this.#add(checker, values, found);
      await log.add(checker.faults(log.wantsEveryRow));
      // After a bad key the update will fail, and the rest is read only to count the others.
      if (log.keys.hasFaults) continue;
      appended?.push(checker.keep(batchOf(batch.length, givenIds)));
      const rows = checker.keep(
        batchOf(batch.length, [...values.columns, [VERTEX_INDEX, int32Column(ids.finalIds(found))]]),
      );
      if (rows.length > 0) await sorter.add(sortBatch(rows, BY_VERTEX_ID));
    }
    log.keys.throwIfAny();
    if (appended) appended.leftOut = job.tally.badRows - badRowsBefore;
    this.#translations.clear();
    const set = [...names.filter((name) => name !== end?.key), ...labels.map(labelColumn)];
    const rows = new SortedRows(sorter.sorted(), BY_VERTEX_ID);
    this.#values.push({ rows, names: set });
  }

  /** The stored vertex that each row names, or -1. `seen` marks those that earlier rows named. */
  async #match(checker: RowChecker, end: Endpoint, seen: Uint8Array, mayAdd: boolean): Promise<Int32Array> {
    const found = await this.find(checker, end);
    checker.rejectNulls(end.column);
    for (const [row, id] of found.entries()) {
      if (checker.isRejected(row) || (id < 0 && mayAdd && end.key !== undefined)) continue;
      if (id < 0) checker.rejectUnknown(row, end);
      else if (seen[id] !== 0) checker.reject(row, 'DUPLICATE_KEY', REPEATED_KEY, end.column);
      else {
        seen[id] = 1;
        this.#matched++;
      }
    }
    return found;
  }

  /** Makes a new vertex of each good row that has no id in `found`, and puts its draft id there. */
  async #add(checker: RowChecker, values: Batch, found: Int32Array): Promise<void> {
    const { ids } = this;
    const isNew = (row: number) => found[row] < 0 && !checker.isRejected(row);
    const needed = fieldsOf(ids.info).find(
      ({ name, nullable }) => (nullable === false || this.#uniqueKeys.has(name)) && !values.columns.has(name),
    );
    if (!found.some((_, row) => isNew(row))) return;
    if (needed) {
      const { file } = checker.source;
      const reason = `a row makes a new vertex, but ${LACKS_PROPERTY}`;
      throw new GraphArError('SCHEMA_MISMATCH', reason, {
        file: file ?? ids.info.title,
        column: needed.name,
      });
    }
    for (const key of this.#uniqueKeys) {
      const taken = await ids.findKept(key, unfoundKeys(getColumn(values, key), found, checker));
      for (const [row, id] of taken.entries())
        if (id >= 0) checker.reject(row, 'DUPLICATE_KEY', REPEATED_KEY, key);
    }
    for (const key of this.#uniqueKeys) {
      const index = ids.addedKeys(key);
      let next = index.size;
      const numbers = index.add(unfoundKeys(getColumn(values, key), found, checker));
      for (const [row, number] of numbers.entries()) {
        if (number === next) next++;
        else if (number >= 0) checker.reject(row, 'DUPLICATE_KEY', REPEATED_KEY, key);
      }
    }
    for (let row = 0; row < found.length; row++) if (isNew(row)) found[row] = ids.storedCount + ids.added++;
    checkVertexCount(ids.info, ids.count);
    // With two indexes, one has numbered the row that the other rejects, so the row cannot be set aside.
    if ([...this.#uniqueKeys].some((key) => ids.addedKeys(key).size !== ids.added)) {
      const [first] = checker.faults(false).rows;
      throw new GraphArError(first.code, first.reason, first);
    }
  }

  /** The column by which a table names stored vertices. */
  #keyColumn({ kind, table, primaryKey, origins }: VertexChange): Endpoint {
    const { info } = this.ids;
    const key = primaryKey ?? info.getPrimaryKey();
    if (key !== undefined && table.fields.some(({ name }) => name === key)) return { column: key, key };
    if (table.has(VERTEX_INDEX)) return { column: VERTEX_INDEX, origin: origins?.get(VERTEX_INDEX) };
    const [only, another] = table.fields;
    if (kind === 'delete' && key !== undefined && !another && !info.containProperty(only.name))
      return { column: only.name, key };
    const reason = `the table needs the primary key${key === undefined ? '' : ` ${quote(key)}`} or ${VERTEX_INDEX} to say which vertices it means`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: info.title });
  }

  #checkKeysStay({ key }: Endpoint, fields: readonly Field[]): void {
    const { info } = this.ids;
    const other = fields.find(
      ({ name }) => name !== key && (name === info.getPrimaryKey() || this.#uniqueKeys.has(name)),
    );
    if (!other) return;
    const reason = 'a key cannot change, so a table that has this column must be matched by it';
    throw new GraphArError('INVALID_ARGUMENT', reason, { file: info.title, column: other.name });
  }

  /** Edges that name their ends by id may mean the caller's ids for the appended vertices. */
  #followAppended({ table, origins }: VertexChange): AddedIds | undefined {
    if (this.ends.every(({ key }) => key !== undefined)) return undefined;
    const hasColumn = table.has(VERTEX_INDEX);
    const origin = hasColumn ? origins?.get(VERTEX_INDEX) : [...(origins?.values() ?? [])][0];
    this.#appended = new AddedIds({ hasColumn, origin });
    return this.#appended;
  }

  async #translation(origin: Origin | undefined): Promise<IdTranslation | undefined> {
    const { info, stored, storedCount: count } = this.ids;
    if (!this.#translations.has(origin?.ids)) {
      const existing = stored && { count, source: stored.asIdSource };
      const find = (key: string, values: Column) => this.ids.find(key, values);
      const target = { info, existing, added: this.#appended, find };
      this.#translations.set(origin?.ids, await followIds(this.job, target, origin));
    }
    return this.#translations.get(origin?.ids);
  }
}
