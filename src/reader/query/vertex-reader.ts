import type { RecordBatch, Table } from 'apache-arrow';
import { READ_RULES, type ReadOptions, Snapshot } from '../../archive/index.js';
import type { PlainOptions } from '../../convert/index.js';
import { isBuffer } from '../../convert/index.js';
import {
  fieldOf,
  idField,
  LABEL,
  type PropertyGroup,
  VERTEX_INDEX,
  type VertexInfo,
} from '../../info/index.js';
import { checkOptions, once } from '../../runtime/index.js';
import { Folder } from '../../store/index.js';
import { type ChunkAddress, StoredVertices } from '../table/index.js';
import { chosenColumns, isMany, toVertexIds, type VertexId } from './arguments.js';
import { type ReadField, recordBatchAsRead, tableAsRead } from './arrow-output.js';
import { findKeys } from './lookup/find-keys.js';
import { takeVertices } from './lookup/take.js';
import {
  COLUMN_RULES,
  type ColumnOptions,
  LOOKUP_RULES,
  type LookupOptions,
  type NameIn,
  PLAIN_RULES,
  propertyNames,
  SCAN_RULES,
  type ScanOptions,
  type Selected,
} from './options.js';
import { PlainVertices, storedVertexNames, withLabelList } from './plain-table.js';
import { readAll } from './scan/read-all.js';
import { scanTable } from './scan/scan.js';

/** A primary key. Text is read as the key's type, so `'933'` finds 933. */
export type VertexKey = number | bigint | string | boolean | Date;

/** What an Arrow table of vertices may hold. */
type VertexColumn<Row> = NameIn<Row> | typeof VERTEX_INDEX | typeof LABEL;

/**
 * Reads one vertex type, as plain objects of the type `Row` or as Arrow tables. Tables start with
 * `_graphArVertexIndex`, the vertex's internal id.
 */
export class VertexReader<Row extends object = object> {
  readonly #stored: () => Promise<StoredVertices>;

  /** `prefix` is the folder or URL of the graph's data. `GraphReader.vertices` is the usual way to get one. */
  constructor(prefix: string | URL, info: VertexInfo, options?: ReadOptions & PlainOptions);
  /** @internal */
  constructor(stored: StoredVertices, info: VertexInfo, options?: ReadOptions & PlainOptions);
  constructor(
    prefix: string | URL | StoredVertices,
    readonly info: VertexInfo,
    private readonly options: ReadOptions & PlainOptions = {},
  ) {
    checkOptions('VertexReader', options, { ...READ_RULES, ...PLAIN_RULES });
    this.#stored = once(async () =>
      prefix instanceof StoredVertices
        ? prefix
        : new StoredVertices(await Snapshot.open(new Folder(prefix, options.store), options), info),
    );
  }

  /** The vertex that has a primary key, if one does. A key of several columns is an array of their values. */
  async get<Name extends NameIn<Row> = NameIn<Row>>(
    key: VertexKey | readonly VertexKey[],
    options: ColumnOptions<Name> = {},
  ): Promise<Selected<Row, Name> | undefined> {
    checkOptions('get', options, COLUMN_RULES);
    const plain = await this.#plain(options);
    const ids = await findKeys(await this.#stored(), [key], options.signal);
    return ids[0] < 0 ? undefined : ((await plain.take(ids))[0] as Selected<Row, Name>);
  }

  /** Streams the vertices that pass `where`, in order of id. By default with every property, and `:LABEL` if the type has labels. */
  async *rows<Name extends NameIn<Row> = NameIn<Row>>(
    options: ScanOptions<Name, NameIn<Row>> = {},
  ): AsyncGenerator<Selected<Row, Name>> {
    checkOptions('rows', options, SCAN_RULES);
    for await (const rows of (await this.#plain(options)).scan(options)) {
      for (const row of rows) yield row as Selected<Row, Name>;
    }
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
  async *scan(options: ScanOptions<VertexColumn<Row>> = {}): AsyncGenerator<RecordBatch> {
    checkOptions('scan', options, SCAN_RULES);
    const names = this.#columns(options);
    const fields = await this.#fields(names, options.where !== undefined || Boolean(options.offset));
    for await (const batch of scanTable(await this.#stored(), storedVertexNames(this.info, names), options))
      yield recordBatchAsRead(withLabelList(this.info, batch, names), fields);
  }

  /** The id of the vertex that has a primary key, if one does. */
  findByKey(key: VertexKey, options?: LookupOptions): Promise<number | undefined>;
  /** The same for each of several keys. */
  findByKey(
    keys: Iterable<VertexKey | readonly VertexKey[]>,
    options?: LookupOptions,
  ): Promise<(number | undefined)[]>;
  async findByKey(keys: VertexKey | Iterable<VertexKey | readonly VertexKey[]>, options: LookupOptions = {}) {
    checkOptions('findByKey', options, LOOKUP_RULES);
    const isList = isMany(keys) && !isBuffer(keys);
    const given = isList ? [...keys] : [keys];
    const found = await findKeys(await this.#stored(), given, options.signal);
    const ids = Array.from(found, (id) => (id < 0 ? undefined : id));
    return isList ? ids : ids[0];
  }

  /** A row for each id, in the order asked. By default with the id and every property. */
  async readByIds(
    ids: VertexId | Iterable<VertexId>,
    options: ColumnOptions<VertexColumn<Row>> = {},
  ): Promise<Table> {
    checkOptions('readByIds', options, COLUMN_RULES);
    const [own, names] = [toVertexIds(ids), this.#columns(options)];
    const fields = await this.#fields(names, true);
    const batch = await takeVertices(
      await this.#stored(),
      own,
      storedVertexNames(this.info, names),
      options.signal,
    );
    return tableAsRead([withLabelList(this.info, batch, names)], fields);
  }

  async #plain(options: ColumnOptions): Promise<PlainVertices> {
    return new PlainVertices(await this.#stored(), { ...options, bigint: this.options.bigint });
  }

  async #table(names: readonly string[], chunks?: ChunkAddress[]): Promise<Table> {
    const fields = await this.#fields(names, Boolean(chunks?.[0].first));
    const batches = await readAll(
      await this.#stored(),
      storedVertexNames(this.info, names),
      chunks,
      this.options,
    );
    const derived = batches.map((batch) => withLabelList(this.info, batch, names));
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
}
