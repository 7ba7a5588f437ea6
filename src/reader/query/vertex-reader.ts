import type { RecordBatch, Table } from 'apache-arrow';
import { READ_RULES, type ReadOptions, Snapshot } from '../../archive/index.js';
import { type Batch, batchOf, selectColumns } from '../../column/index.js';
import { isBuffer } from '../../convert/index.js';
import {
  fieldOf,
  idField,
  LABEL,
  labelColumn,
  type PropertyGroup,
  VERTEX_INDEX,
  type VertexInfo,
} from '../../info/index.js';
import { checkOptions, once } from '../../runtime/index.js';
import { Folder } from '../../store/index.js';
import { type ChunkAddress, labelList, StoredVertices } from '../table/index.js';
import { chosenColumns, isMany, toVertexIds, type VertexId } from './arguments.js';
import { type ReadField, recordBatchAsRead, tableAsRead } from './arrow-output.js';
import { findKeys } from './lookup/find-keys.js';
import { takeVertices } from './lookup/take.js';
import {
  COLUMN_RULES,
  type ColumnOptions,
  LOOKUP_RULES,
  type LookupOptions,
  propertyNames,
  SCAN_RULES,
  type ScanOptions,
} from './options.js';
import { readAll } from './scan/read-all.js';
import { scanTable } from './scan/scan.js';

/** A primary key. Text is read as the key's type, so `'933'` finds 933. */
export type VertexKey = number | bigint | string | boolean | Date;

/** Reads one vertex type. Tables start with `_graphArVertexIndex`, the vertex's internal id. */
export class VertexReader {
  readonly #stored: () => Promise<StoredVertices>;

  /** `prefix` is the folder or URL of the graph's data. `GraphReader.vertices` is the usual way to get one. */
  constructor(prefix: string | URL, info: VertexInfo, options?: ReadOptions);
  /** @internal */
  constructor(stored: StoredVertices, info: VertexInfo, options?: ReadOptions);
  constructor(
    prefix: string | URL | StoredVertices,
    readonly info: VertexInfo,
    private readonly options: ReadOptions = {},
  ) {
    checkOptions('VertexReader', options, READ_RULES);
    this.#stored = once(async () =>
      prefix instanceof StoredVertices
        ? prefix
        : new StoredVertices(await Snapshot.open(new Folder(prefix, options.store), options), info),
    );
  }

  /** How many vertices there are. */
  async readVerticesNumber(): Promise<number> {
    return (await this.#stored()).count();
  }

  /** One chunk of one group. */
  async readVertexPropertyChunk(group: PropertyGroup, chunk: number): Promise<Table> {
    const address = await (await this.#stored()).address(chunk);
    return this.#table([VERTEX_INDEX, ...propertyNames(this.info, [group])], [address]);
  }

  /** One group, for all vertices. */
  async readVertexPropertyGroup(group: PropertyGroup): Promise<Table> {
    return this.readMultipleVertexPropertyGroups([group]);
  }

  /** Several groups side by side, for all vertices. */
  async readMultipleVertexPropertyGroups(groups: readonly PropertyGroup[]): Promise<Table> {
    return this.#table([VERTEX_INDEX, ...propertyNames(this.info, groups)]);
  }

  /** Every property of every vertex. */
  async readAllVertexPropertyGroups(): Promise<Table> {
    return this.readMultipleVertexPropertyGroups(this.info.propertyGroups);
  }

  /** Each vertex's labels, as a list in the column `:LABEL`. */
  async readVertexLabels(): Promise<Table> {
    return this.#table([VERTEX_INDEX, LABEL]);
  }

  /** Streams the vertices that pass `where`, in order of id. By default with the id and every property. */
  async *scan(options: ScanOptions = {}): AsyncGenerator<RecordBatch> {
    checkOptions('scan', options, SCAN_RULES);
    const names = this.#columns(options);
    const fields = await this.#fields(names, options.where !== undefined || Boolean(options.offset));
    for await (const batch of scanTable(await this.#stored(), this.#storedNames(names), options))
      yield recordBatchAsRead(this.#derive(batch, names), fields);
  }

  /** The id of the vertex that has a primary key, if one does. */
  findByKey(key: VertexKey, options?: LookupOptions): Promise<number | undefined>;
  /** The same for each of several keys. */
  findByKey(keys: Iterable<VertexKey>, options?: LookupOptions): Promise<(number | undefined)[]>;
  async findByKey(keys: VertexKey | Iterable<VertexKey>, options: LookupOptions = {}) {
    checkOptions('findByKey', options, LOOKUP_RULES);
    const isList = isMany(keys) && !isBuffer(keys);
    const given = isList ? [...keys] : [keys];
    const found = await findKeys(await this.#stored(), given, options.signal);
    const ids = Array.from(found, (id) => (id < 0 ? undefined : id));
    return isList ? ids : ids[0];
  }

  /** A row for each id, in the order asked. By default with the id and every property. */
  async readByIds(ids: VertexId | Iterable<VertexId>, options: ColumnOptions = {}): Promise<Table> {
    checkOptions('readByIds', options, COLUMN_RULES);
    const [own, names] = [toVertexIds(ids), this.#columns(options)];
    const fields = await this.#fields(names, true);
    const batch = await takeVertices(await this.#stored(), own, this.#storedNames(names), options.signal);
    return tableAsRead([this.#derive(batch, names)], fields);
  }

  async #table(names: readonly string[], chunks?: ChunkAddress[]): Promise<Table> {
    const fields = await this.#fields(names, Boolean(chunks?.[0].first));
    const batches = await readAll(await this.#stored(), this.#storedNames(names), chunks, this.options);
    const derived = batches.map((batch) => this.#derive(batch, names));
    return tableAsRead(derived, fields);
  }

  #columns({ columns }: ColumnOptions): readonly string[] {
    return chosenColumns(columns, [VERTEX_INDEX, ...this.info.properties.map(({ name }) => name)]);
  }

  async #fields(names: readonly string[], isSelection: boolean): Promise<ReadField[]> {
    const ids = (await this.#stored()).asIdSource;
    const origin = { isSelection };
    return names.map((name) => {
      if (name === VERTEX_INDEX) return { ...idField(name), origin: { ids } };
      if (name === LABEL) return { name, type: 'list<string>', nullable: false, origin };
      return { ...fieldOf(this.info.getProperty(name)), origin };
    });
  }

  /** `:LABEL` is stored as a column for each label. */
  #storedNames(names: readonly string[]): string[] {
    return names.flatMap((name) => (name === LABEL ? this.info.labels.map(labelColumn) : [name]));
  }

  #derive(batch: Batch, names: readonly string[]): Batch {
    const derived = names.includes(LABEL) ? [[LABEL, labelList(batch, this.info.labels)] as const] : [];
    return selectColumns(batchOf(batch.length, [...batch.columns, ...derived]), names);
  }
}
