import type { RecordBatch, Table } from 'apache-arrow';
import { READ_RULES, type ReadOptions, Snapshot } from '../../archive/index.js';
import { batchOf, int64Column, toInt64, widen } from '../../column/index.js';
import { toTable } from '../../convert/arrow/to-arrow.js';
import { castColumn } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import {
  type AdjListType,
  DST_INDEX,
  EDGE_INDEX,
  type EdgeInfo,
  idField,
  OFFSET,
  type PropertyGroup,
  rowsInChunk,
  SRC_INDEX,
} from '../../info/index.js';
import { checkOptions, FLAG, once } from '../../runtime/index.js';
import { Folder } from '../../store/index.js';
import { checkInRange, StoredEdges, type StoredList } from '../table/index.js';
import { chosenColumns, isMany, toVertexIds, type VertexId } from './arguments.js';
import { type ReadField, recordBatchAsRead, tableAsRead } from './arrow-output.js';
import { lookUpEdges } from './lookup/found-edges.js';
import {
  COLUMN_RULES,
  type ColumnOptions,
  DIRECTION_RULES,
  type DirectionOptions,
  propertyNames,
  SCAN_RULES,
  type ScanOptions,
} from './options.js';
import { readAll } from './scan/read-all.js';
import { scanTable } from './scan/scan.js';

/** For reads of more than one file. */
export interface EdgeIndexOptions {
  /** Starts the table with `_graphArEdgeIndex`, which numbers its rows from 0. Default: true. */
  readonly addIndex?: boolean;
}

const ENDS = [SRC_INDEX, DST_INDEX];

/** Reads one edge type from one of its adjacency lists, in the order in which that list stores the edges. */
export class EdgeReader {
  readonly #edges: () => Promise<StoredEdges>;

  /** `prefix` is the folder or URL of the graph's data. `GraphReader.edges` is the usual way to get one. */
  constructor(prefix: string | URL, info: EdgeInfo, adjListType: AdjListType, options?: ReadOptions);
  /** @internal */
  constructor(stored: StoredEdges, info: EdgeInfo, adjListType: AdjListType, options?: ReadOptions);
  constructor(
    prefix: string | URL | StoredEdges,
    readonly info: EdgeInfo,
    readonly adjListType: AdjListType,
    private readonly options: ReadOptions = {},
  ) {
    checkOptions('EdgeReader', options, READ_RULES);
    info.getAdjList(adjListType);
    this.#edges = once(async () =>
      prefix instanceof StoredEdges
        ? prefix
        : new StoredEdges(await Snapshot.open(new Folder(prefix, options.store), options), info),
    );
  }

  /** How many vertices the side has that the list is aligned by. */
  async readVerticesNumber(): Promise<number> {
    return (await this.#stored()).vertexCount();
  }

  /** How many vertex chunks, or parts, the list has. */
  async readVertexChunkNumber(): Promise<number> {
    return (await this.#stored()).partCount();
  }

  /** How many edges there are: in all, or in one vertex chunk. */
  async readEdgesNumber(vertexChunk?: number): Promise<number> {
    const stored = await this.#stored();
    return vertexChunk === undefined ? stored.count() : stored.edgeCount(vertexChunk);
  }

  /** Where each vertex's edges start within its vertex chunk, then where the last one's end. */
  async readOffset(vertexChunk: number): Promise<Table> {
    const stored = await this.#stored();
    const offsets = await stored.readOffsets(vertexChunk);
    const vertices = rowsInChunk(await stored.vertexCount(), stored.partSize, vertexChunk);
    const values = toInt64(offsets.subarray(0, vertices + 1));
    return toTable([batchOf(values.length, [[OFFSET, int64Column(values)]])], [idField(OFFSET)]);
  }

  /** One chunk of source and destination ids. */
  async readAdjListChunk(vertexChunk: number, chunk: number): Promise<Table> {
    return this.#chunk(ENDS, vertexChunk, chunk);
  }

  /** The source and destination ids of one vertex chunk. */
  async readAdjListForVertexChunk(vertexChunk: number, options?: EdgeIndexOptions): Promise<Table> {
    return this.#table(ENDS, options, vertexChunk);
  }

  /** The source and destination ids of every edge. */
  async readAllAdjList(options?: EdgeIndexOptions): Promise<Table> {
    return this.#table(ENDS, options);
  }

  /** One chunk of one group. */
  async readEdgePropertyChunk(group: PropertyGroup, vertexChunk: number, chunk: number): Promise<Table> {
    return this.#chunk(this.#names([group]), vertexChunk, chunk);
  }

  /** One group, for one vertex chunk. */
  async readEdgePropertyGroupForVertexChunk(
    group: PropertyGroup,
    vertexChunk: number,
    options?: EdgeIndexOptions,
  ): Promise<Table> {
    return this.#table(this.#names([group]), options, vertexChunk);
  }

  /** One group, for every edge. */
  async readEdgePropertyGroup(group: PropertyGroup, options?: EdgeIndexOptions): Promise<Table> {
    return this.#table(this.#names([group]), options);
  }

  /** Several groups side by side, for one vertex chunk. */
  async readMultipleEdgePropertyGroupsForVertexChunk(
    groups: readonly PropertyGroup[],
    vertexChunk: number,
    options?: EdgeIndexOptions,
  ): Promise<Table> {
    return this.#table(this.#names(groups), options, vertexChunk);
  }

  /** Several groups side by side, for every edge. */
  async readMultipleEdgePropertyGroups(
    groups: readonly PropertyGroup[],
    options?: EdgeIndexOptions,
  ): Promise<Table> {
    return this.#table(this.#names(groups), options);
  }

  /** Every property, for one vertex chunk. */
  async readAllEdgePropertyGroupsForVertexChunk(
    vertexChunk: number,
    options?: EdgeIndexOptions,
  ): Promise<Table> {
    return this.#table(this.#names(), options, vertexChunk);
  }

  /** Every property of every edge. */
  async readAllEdgePropertyGroups(options?: EdgeIndexOptions): Promise<Table> {
    return this.#table(this.#names(), options);
  }

  /** Ids and properties, for one vertex chunk. */
  async readEdgesForVertexChunk(vertexChunk: number, options?: EdgeIndexOptions): Promise<Table> {
    return this.#table([...ENDS, ...this.#names()], options, vertexChunk);
  }

  /** Ids and properties of every edge. */
  async readEdges(options?: EdgeIndexOptions): Promise<Table> {
    return this.#table([...ENDS, ...this.#names()], options);
  }

  /** Streams the edges that pass `where`. By default the columns are the two ids and every property. */
  async *scan(options: ScanOptions = {}): AsyncGenerator<RecordBatch> {
    checkOptions('scan', options, SCAN_RULES);
    const stored = await this.#stored();
    const names = chosenColumns(options.columns, [...ENDS, ...this.#names()]);
    const fields = await this.#fields(names);
    for await (const batch of scanTable(stored, names, options)) yield recordBatchAsRead(batch, fields);
  }

  /** The id at the other end of each of a vertex's edges. Like all look-ups, it reads the list that suits it. */
  neighbors(id: VertexId, options?: DirectionOptions): Promise<BigInt64Array>;
  /** The same for each of several vertices. */
  neighbors(ids: Iterable<VertexId>, options?: DirectionOptions): Promise<BigInt64Array[]>;
  async neighbors(ids: VertexId | Iterable<VertexId>, options: DirectionOptions = {}) {
    checkOptions('neighbors', options, DIRECTION_RULES);
    const found = await this.#find(ids, options);
    const all = widen(await found.neighbors());
    if (!isMany(ids)) return all;
    let end = 0;
    return Array.from(found.degrees, (degree) => {
      end += degree;
      return all.subarray(end - degree, end);
    });
  }

  /** How many edges a vertex has. In both directions, a loop counts twice. */
  degree(id: VertexId, options?: DirectionOptions): Promise<number>;
  /** The same for each of several vertices. */
  degree(ids: Iterable<VertexId>, options?: DirectionOptions): Promise<number[]>;
  async degree(ids: VertexId | Iterable<VertexId>, options: DirectionOptions = {}) {
    checkOptions('degree', options, DIRECTION_RULES);
    const { degrees } = await this.#find(ids, options);
    return isMany(ids) ? Array.from(degrees) : degrees[0];
  }

  /** The edges of a vertex, or of each of several in turn. By default with the two ids and every property. */
  async readEdgesOf(
    ids: VertexId | Iterable<VertexId>,
    options: DirectionOptions & ColumnOptions = {},
  ): Promise<Table> {
    checkOptions('readEdgesOf', options, { ...DIRECTION_RULES, ...COLUMN_RULES });
    const found = await this.#find(ids, options);
    const names = chosenColumns(options.columns, [...ENDS, ...this.#names()]);
    if (names.includes(EDGE_INDEX)) {
      const reason = 'differs from list to list, so only a scan gives it';
      throw new GraphArError('INVALID_ARGUMENT', reason, { column: EDGE_INDEX });
    }
    const fields = await this.#fields(names);
    const { length, columns } = await found.read(names);
    const widened = [...columns].map(
      ([name, column]) => [name, ENDS.includes(name) ? castColumn(column, 'int64') : column] as const,
    );
    return tableAsRead([batchOf(length, widened)], fields);
  }

  async #find(ids: VertexId | Iterable<VertexId>, options: DirectionOptions) {
    const own = toVertexIds(ids);
    return lookUpEdges(await this.#edges(), own, options.direction, options.signal);
  }

  async #stored(): Promise<StoredList> {
    return (await this.#edges()).list(this.adjListType);
  }

  async #fields(names: readonly string[]): Promise<ReadField[]> {
    const [edges, list] = [await this.#edges(), await this.#stored()];
    const ids = new Map([
      [SRC_INDEX, edges.idSource('src')],
      [DST_INDEX, edges.idSource('dst')],
    ]);
    return names.map((name) => ({ ...list.field(name), origin: { ids: ids.get(name) } }));
  }

  #names(groups = this.info.propertyGroups): string[] {
    return propertyNames(this.info, groups);
  }

  async #chunk(names: readonly string[], part: number, chunk: number): Promise<Table> {
    const stored = await this.#stored();
    const chunks = await stored.chunksOfPart(part);
    checkInRange(`chunk in vertex chunk ${part} numbered`, chunk, chunks.length);
    const fields = await this.#fields(names);
    return tableAsRead(await readAll(stored, names, [chunks[chunk]], this.options), fields);
  }

  async #table(columns: readonly string[], options: EdgeIndexOptions = {}, part?: number): Promise<Table> {
    checkOptions('EdgeReader', options, { addIndex: FLAG });
    const stored = await this.#stored();
    const names = options.addIndex === false ? columns : [EDGE_INDEX, ...columns];
    const fields = await this.#fields(names);
    const chunks = part === undefined ? undefined : await stored.chunksOfPart(part);
    return tableAsRead(await readAll(stored, names, chunks, this.options), fields);
  }
}
