// Reads an archive as tables whose edges name their vertices by key. Every export starts here.
import {
  type Batch,
  batchOf,
  type Column,
  concatBatches,
  type Field,
  getColumn,
  type Int32Column,
  isDataType,
  PIECE_BYTES,
  PIECE_ROWS,
  rebatch,
  typeName,
} from '../column/index.js';
import { castBatch, castColumn } from '../convert/index.js';
import { GraphArError, quote } from '../errors.js';
import type { KeyedEdges, KeyedEnd, KeyedGraph, KeyedVertices, OutgoingEdges } from '../formats/index.js';
import { checkEndIds, isKeyType } from '../index/index.js';
import {
  DST_INDEX,
  type EdgeInfo,
  edgeName,
  fieldOf,
  fieldsOf,
  idField,
  LABEL,
  labelColumn,
  type PropertyField,
  SRC_INDEX,
  VERTEX_INDEX,
} from '../info/index.js';
import { type FoundEdges, lookUpEdges } from '../reader/query/index.js';
import {
  decodePieces,
  labelList,
  type StoredGraph,
  type StoredList,
  type StoredTable,
  type StoredVertices,
} from '../reader/table/index.js';
import { buffersOf, type Context, free } from '../runtime/index.js';
import { textAt } from '../text/index.js';
import { findUnfitKey, KeysById } from './keys-by-id.js';

interface OpenVertices extends KeyedVertices {
  /** They are absent if the id is the key, or if no edge type needs them. */
  readonly keys?: KeysById;
}

interface OpenEnd extends KeyedEnd {
  readonly vertices?: OpenVertices;
  readonly idColumn: string;
}

/** Reads the keys of every vertex type, and keeps those that edges need in memory as far as they fit. */
export async function keyedGraph(graph: StoredGraph, context: Context): Promise<KeyedGraph> {
  const { info } = graph;
  const vertices: OpenVertices[] = [];
  for (const { type } of info.vertices) {
    const isEnd = info.edges.some(({ srcType, dstType }) => srcType === type || dstType === type);
    const room = vertices.reduce((left, { keys }) => left - (keys?.heldBytes ?? 0), context.keyLimit);
    vertices.push(await openVertices(graph.vertices(type), isEnd ? room : undefined, context));
  }
  const edges: KeyedEdges[] = [];
  for (const edge of info.edges) edges.push(await openEdges(graph, edge, vertices, context));
  return { name: info.name, vertices, edges };
}

/** `room` is the memory for the keys, if edges need them. */
async function openVertices(
  stored: StoredVertices,
  room: number | undefined,
  context: Context,
): Promise<OpenVertices> {
  const { info } = stored;
  const properties: Field[] = await withItemTypes(stored, fieldsOf(info), context);
  const unique = await readUniqueKeys(stored, context);
  const key = properties.find(({ name }) => name === unique?.name) ?? idField(VERTEX_INDEX);
  const values = [key, ...properties.filter((field) => field !== key)];
  const labels: Field[] = info.labels.length > 0 ? [{ name: LABEL, type: 'list<string>' }] : [];
  return {
    info,
    subject: info.type,
    count: await stored.count(),
    key,
    keys: unique && room !== undefined ? await KeysById.read(unique, room, context) : undefined,
    fields: [...values, ...labels],
    properties,
    keyRows: () => scan(stored, [key.name], context),
    async *propertyRows(fields) {
      const names = fields.map(({ name }) => name);
      for await (const batch of scan(stored, names, context)) yield castBatch(batch, fields);
    },
    async *rows() {
      const names = [...values.map(({ name }) => name), ...info.labels.map(labelColumn)];
      for await (const batch of scan(stored, names, context)) {
        const lists = labels.map(({ name }) => [name, labelList(batch, info.labels)] as const);
        yield batchOf(batch.length, [...castBatch(batch, values).columns, ...lists]);
      }
    },
  };
}

async function openEdges(
  graph: StoredGraph,
  info: EdgeInfo,
  all: readonly OpenVertices[],
  context: Context,
): Promise<KeyedEdges> {
  const list = graph.list(info);
  const properties: Field[] = await withItemTypes(list, fieldsOf(info), context);
  const openEnd = (type: string, name: string, idColumn: string): OpenEnd => {
    const vertices = all.find(({ subject }) => subject === type);
    if (!vertices)
      context.warn(`${info.title} ends at ${quote(type)}, which the graph lacks, so it has ids there`);
    const field = vertices?.keys ? { ...vertices.key, name: endName(name, properties) } : idField(idColumn);
    return { field, vertices, idColumn };
  };
  const ends = [openEnd(info.srcType, 'src', SRC_INDEX), openEnd(info.dstType, 'dst', DST_INDEX)];
  async function* idRows(fields: readonly Field[]) {
    const names = [SRC_INDEX, DST_INDEX, ...fields.map(({ name }) => name)];
    for await (const batch of scan(list, names, context)) yield withTypes(batch, fields);
  }
  return {
    info,
    subject: edgeName(info),
    count: await list.count(),
    src: ends[0],
    dst: ends[1],
    fields: [...ends.map(({ field }) => field), ...properties],
    properties,
    rows: () => keyedRows(list, ends, properties, context),
    idRows,
    startingAt: async (vertices) =>
      outgoing(await lookUpEdges(graph.edges(info), vertices, 'out', context.signal), properties),
  };
}

function outgoing(found: FoundEdges, properties: readonly Field[]): OutgoingEdges {
  return {
    degrees: found.degrees,
    async read(start, end) {
      const degrees = found.degrees.subarray(start, end);
      const count = degrees.reduce((sum, degree) => sum + degree, 0);
      if (count === 0) return batchOf(0, []);
      const [owners, ranks] = [new Int32Array(count), new Int32Array(count)];
      for (let row = 0, edge = 0; row < degrees.length; row++) {
        for (let rank = 0; rank < degrees[row]; rank++, edge++) {
          owners[edge] = start + row;
          ranks[edge] = rank;
        }
      }
      const names = [DST_INDEX, ...properties.map(({ name }) => name)];
      return withTypes(await found.read(names, { owners, ranks }), properties);
    },
  };
}

/** The batch with these columns cast to their declared types, and its other columns as they are. */
function withTypes(batch: Batch, fields: readonly Field[]): Batch {
  return batchOf(batch.length, [...batch.columns, ...castBatch(batch, fields).columns]);
}

async function* keyedRows(
  list: StoredList,
  ends: readonly OpenEnd[],
  properties: readonly Field[],
  context: Context,
): AsyncGenerator<Batch> {
  const names = [SRC_INDEX, DST_INDEX, ...properties.map(({ name }) => name)];
  // Long keys take many times the room of their ids.
  const keyBytes = ends.reduce((sum, { vertices }) => sum + (vertices?.keys?.keyBytes ?? 0), 0);
  const maxRows = Math.min(PIECE_ROWS, Math.ceil(PIECE_BYTES / keyBytes));
  const narrowIds = ends.every(({ vertices }) => vertices?.keys);
  const batches = () => scan(list, names, context, { maxRows, narrowIds });
  async function* idsOf(end: OpenEnd) {
    for await (const batch of batches()) yield checkedIds(list, batch, end);
  }
  const takers = [];
  for (const end of ends) takers.push(await end.vertices?.keys?.prepare(idsOf(end)));

  for await (const batch of batches()) {
    const keys: [string, Column][] = [];
    for (const [side, end] of ends.entries()) {
      const ids = checkedIds(list, batch, end);
      keys.push([end.field.name, (await takers[side]?.(ids)) ?? getColumn(batch, end.idColumn)]);
    }
    const rows = batchOf(batch.length, [...keys, ...castBatch(batch, properties).columns]);
    // Ids that a worker decoded have buffers to themselves, which nothing needs any more.
    free(
      buffersOf(batch).map((buffer) => new Uint8Array(buffer)),
      rows,
    );
    yield rows;
  }
}

/** The ids of one end, which must all be those of vertices if the graph has their type. */
function checkedIds(list: StoredList, batch: Batch, { idColumn, vertices }: OpenEnd): Int32Array {
  if (!vertices) return new Int32Array(0);
  const stored = getColumn(batch, idColumn);
  const refuse = (row: number) => {
    throw new GraphArError('CORRUPT', 'no vertex has this id; `graphar check` names the chunk', {
      file: list.files.display(list.chunkSetOf(idColumn).folder),
      column: idColumn,
      value: String(textAt(stored, row)),
    });
  };
  const { values } = castColumn(stored, 'int32', refuse) as Int32Column;
  checkEndIds(values, vertices.count, refuse);
  return values;
}

/** Decodes on the workers, and cuts batches of over `maxRows` into ones with memory of their own. */
async function* scan(
  table: StoredTable,
  names: readonly string[],
  { signal, workers }: Context,
  { maxRows = PIECE_ROWS, narrowIds = false } = {},
): AsyncGenerator<Batch> {
  for await (const batch of decodePieces(
    table.pieces(names, { signal, narrowIds }),
    workers.threads,
    workers,
  )) {
    if (batch.length <= maxRows) yield batch;
    else for (const slice of rebatch([batch], maxRows)) yield concatBatches([slice]);
  }
}

/** Where the YAML says only "a list", the first chunk tells of what. */
async function withItemTypes(table: StoredTable, fields: PropertyField[], context: Context) {
  const untyped = fields.filter((field) => field.untyped).map(({ name }) => name);
  if (untyped.length === 0) return fields;
  for await (const { columns } of scan(table, untyped, context)) {
    return fields.map(({ name, type, nullable }): Field => {
      const column = columns.get(name);
      const stored = column ? typeName(column) : type;
      return { name, type: isDataType(stored) ? stored : type, nullable };
    });
  }
  return fields;
}

/** Many programs take names that differ only in case for the same. */
function endName(name: string, taken: readonly Field[]): string {
  return taken.some((field) => field.name.toLowerCase() === name) ? endName(`${name}_`, taken) : name;
}

/** A type's primary key with its values by id. If it cannot name every vertex, gives nothing and warns why. */
async function readUniqueKeys(stored: StoredVertices, context: Context) {
  const { info } = stored;
  const giveUp = (why: string) => {
    context.warn(`${info.title} ${why}, so its vertices are named by their ids, in ${VERTEX_INDEX}`);
    return undefined;
  };
  const primary = info.properties.filter(({ isPrimary }) => isPrimary).map(fieldOf);
  if (primary.length === 0) return giveUp('has no primary key');
  if (primary.length > 1) return giveUp('has several primary properties');
  const [{ name, type }] = primary;
  if (!isKeyType(type)) return giveUp(`has a primary key of type ${type}`);

  async function* columns() {
    for await (const batch of scan(stored, [name], context)) yield getColumn(batch, name);
  }
  const keys = { subject: info.type, type, count: await stored.count(), columns };
  const unfit = await findUnfitKey(keys, context);
  if (unfit === undefined) return { ...keys, name };
  return giveUp(unfit === null ? 'has a null primary key' : `has the primary key ${quote(unfit)} twice`);
}
