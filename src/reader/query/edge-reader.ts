import type { RecordBatch, Table } from 'apache-arrow';
import { READ_RULES, type ReadOptions, Snapshot } from '../../archive/index.js';
import { batchOf, int64Column, toInt64, widen } from '../../column/index.js';
import { toTable } from '../../convert/arrow/to-arrow.js';
import type { PlainOptions, PlainRow } from '../../convert/index.js';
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
import { checkOptions, FLAG, once, TEXTS } from '../../runtime/index.js';
import { Folder } from '../../store/index.js';
import { checkInRange, StoredEdges, type StoredList } from '../table/index.js';
import { chosenColumns, isMany, toVertexIds, type VertexId } from './arguments.js';
import { type ReadField, recordBatchAsRead, tableAsRead } from './arrow-output.js';
import { findKeys, requireKeys } from './lookup/find-keys.js';
import { type Direction, directionOf, lookUpEdges } from './lookup/found-edges.js';
import {
  COLUMN_RULES,
  type ColumnOptions,
  DIRECTION_RULES,
  type DirectionOptions,
  type NameIn,
  type NeighborOptions,
  PLAIN_RULES,
  propertyNames,
  SCAN_RULES,
  type ScanOptions,
  type Selected,
} from './options.js';
import { PlainEdges, PlainVertices, verticesAtEnd } from './plain-table.js';
import { readAll } from './scan/read-all.js';
import { scanTable } from './scan/scan.js';
import type { VertexKey } from './vertex-reader.js';

/** For reads of more than one file. */
export interface EdgeIndexOptions {
  /** Starts the table with `_graphArEdgeIndex`, which numbers its rows from 0. Default: true. */
  readonly addIndex?: boolean;
}

const ENDS = [SRC_INDEX, DST_INDEX];

/** A vertex at the other end of an edge, and that edge. */
export interface Neighbor<Vertex = PlainRow, Edge = PlainRow> {
  readonly vertex: Vertex;
  readonly edge: Edge;
}

/** What an Arrow table of edges may hold. It has the ids of the ends, where a row has their keys. */
type EdgeColumn<Row> =
  | Exclude<NameIn<Row>, '_src' extends keyof Row ? '_src' | '_dst' : 'src' | 'dst'>
  | typeof SRC_INDEX
  | typeof DST_INDEX
  | typeof EDGE_INDEX;

type FarRow<Way, Src, Dst> = Way extends 'in' ? Src : Dst;

/**
 * Reads one edge type from one of its adjacency lists, in the order in which that list stores the edges. `Row`, `Src`
 * and `Dst` are the types of the plain objects for an edge and for the vertices at its ends.
 */
export class EdgeReader<Row extends object = object, Src extends object = object, Dst extends object = Src> {
  readonly #edges: () => Promise<StoredEdges>;

  /** `prefix` is the folder or URL of the graph's data. `GraphReader.edges` is the usual way to get one. */
  constructor(
    prefix: string | URL,
    info: EdgeInfo,
    adjListType: AdjListType,
    options?: ReadOptions & PlainOptions,
  );
  /** @internal */
  constructor(
    stored: StoredEdges,
    info: EdgeInfo,
    adjListType: AdjListType,
    options?: ReadOptions & PlainOptions,
  );
  constructor(
    prefix: string | URL | StoredEdges,
    readonly info: EdgeInfo,
    readonly adjListType: AdjListType,
    private readonly options: ReadOptions & PlainOptions = {},
  ) {
    checkOptions('EdgeReader', options, { ...READ_RULES, ...PLAIN_RULES });
    info.getAdjList(adjListType);
    this.#edges = once(async () =>
      prefix instanceof StoredEdges
        ? prefix
        : new StoredEdges(await Snapshot.open(new Folder(prefix, options.store), options), info),
    );
  }

  /** The first edge from the vertex with one key to that with another, if there is one. An undirected edge is found either way round. */
  async get<Name extends NameIn<Row> = NameIn<Row>>(
    src: VertexKey | readonly VertexKey[],
    dst: VertexKey | readonly VertexKey[],
    options: ColumnOptions<Name> = {},
  ): Promise<Selected<Row, Name> | undefined> {
    checkOptions('get', options, COLUMN_RULES);
    const { signal } = options;
    const [edges, plain] = [await this.#edges(), await this.#plain(options)];
    const from = await findKeys(verticesAtEnd(edges, 'src'), [src], signal);
    const [to] = await findKeys(verticesAtEnd(edges, 'dst'), [dst], signal);
    if (from[0] < 0 || to < 0) return undefined;
    const found = await lookUpEdges(edges, from, undefined, signal);
    const rank = (await found.neighbors()).indexOf(to);
    if (rank < 0) return undefined;
    const [row] = await plain.take(found, { owners: Int32Array.of(0), ranks: Int32Array.of(rank) });
    return row as Selected<Row, Name>;
  }

  /** Streams the edges that pass `where`. By default with the keys of the ends, as `src` and `dst`, and every property. */
  async *rows<Name extends NameIn<Row> = NameIn<Row>>(
    options: ScanOptions<Name, NameIn<Row>> = {},
  ): AsyncGenerator<Selected<Row, Name>> {
    checkOptions('rows', options, SCAN_RULES);
    for await (const rows of (await this.#plain(options)).scan(options)) {
      for (const row of rows) yield row as Selected<Row, Name>;
    }
  }

  /** Each edge of the vertex that has a key, with the vertex at its other end. A key that no vertex has is an error. */
  neighborRows<
    Way extends Direction = 'out',
    Name extends NameIn<FarRow<Way, Src, Dst>> = NameIn<FarRow<Way, Src, Dst>>,
    EdgeName extends NameIn<Row> = NameIn<Row>,
  >(
    key: VertexKey | readonly VertexKey[],
    options?: NeighborOptions<Name, EdgeName> & { readonly direction?: Way },
  ): Promise<Neighbor<Selected<FarRow<Way, Src, Dst>, Name>, Selected<Row, EdgeName>>[]>;
  async neighborRows(key: unknown, options: NeighborOptions = {}): Promise<Neighbor<unknown, unknown>[]> {
    checkOptions('neighborRows', options, { ...DIRECTION_RULES, ...COLUMN_RULES, edgeColumns: TEXTS });
    const { direction, columns, edgeColumns, signal } = options;
    const stored = await this.#edges();
    const ends = [verticesAtEnd(stored, 'src'), verticesAtEnd(stored, 'dst')];
    const [near, far] = directionOf(this.info, direction) === 'in' ? ends.reverse() : ends;
    const plainVertices = new PlainVertices(far, { columns, signal, bigint: this.options.bigint });
    const plainEdges = await this.#plain({ columns: edgeColumns, signal });
    const found = await lookUpEdges(stored, await requireKeys(near, [key], signal), direction, signal);
    const [vertices, edges] = await Promise.all([
      found.neighbors().then((ids) => plainVertices.take(ids)),
      plainEdges.take(found),
    ]);
    return vertices.map((vertex, at) => ({ vertex, edge: edges[at] }));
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
  async *scan(options: ScanOptions<EdgeColumn<Row>> = {}): AsyncGenerator<RecordBatch> {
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
    options: DirectionOptions & ColumnOptions<EdgeColumn<Row>> = {},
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

  async #plain(options: ColumnOptions): Promise<PlainEdges> {
    return new PlainEdges(await this.#edges(), await this.#stored(), {
      ...options,
      bigint: this.options.bigint,
    });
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
