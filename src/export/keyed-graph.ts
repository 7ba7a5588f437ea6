// A graph as other systems want it: tables whose edges name vertices by key. Every export format starts here.

import {
  type Batch,
  batchOf,
  type Column,
  type Field,
  getColumn,
  type Int64Column,
  isDataType,
  PIECE_ROWS,
  readInt64,
  takeColumn,
  typeName,
  words,
} from '../column/index.js';
import { castBatch } from '../convert/index.js';
import { GraphArError, quote } from '../errors.js';
import type { EdgeInfo, GraphInfo, VertexInfo } from '../info/index.js';
import {
  DST_INDEX,
  edgeName,
  fieldsOf,
  idField,
  LABEL,
  labelColumn,
  type PropertyField,
  SRC_INDEX,
  VERTEX_INDEX,
} from '../info/index.js';
import type { StoredGraph, StoredList, StoredTable, StoredVertices } from '../reader/table/index.js';
import { labelList } from '../reader/table/index.js';
import { type CallOptions, type ResourceOptions, warn } from '../runtime/index.js';
import { readUniqueKeys } from './unique-keys.js';

export interface KeyedGraph {
  readonly info: GraphInfo;
  readonly stored: StoredGraph;
  readonly vertices: readonly KeyedVertices[];
  readonly edges: readonly KeyedEdges[];
}

export interface KeyedTable {
  /** The vertex type, or the edge type as `SRC:EDGE:DST`. */
  readonly subject: string;
  readonly count: number;
  /** The columns of `rows`, in order. */
  readonly fields: readonly Field[];
  /** Those of `fields` that are properties. */
  readonly properties: readonly Field[];
  /** Each call is one pass, which holds a chunk at a time. */
  rows(): AsyncIterable<Batch>;
}

/** Rows in order of id: the key, the other properties, and a list `:LABEL` if the type has labels. */
export interface KeyedVertices extends KeyedTable {
  readonly info: VertexInfo;
  /** Unique and never null: the primary key, or else `_graphArVertexIndex`. */
  readonly key: Field;
}

/** Rows of the source's key, the destination's key, and the properties. */
export interface KeyedEdges extends KeyedTable {
  readonly info: EdgeInfo;
  readonly src: KeyedEnd;
  readonly dst: KeyedEnd;
}

export interface KeyedEnd {
  /** Its column in the edges' rows. */
  readonly field: Field;
  /** Absent if the graph lacks the type; then the column holds ids. */
  readonly vertices?: KeyedVertices;
}

interface OpenVertices extends KeyedVertices {
  /** By id. Absent where the id is the key, or no edge type needs them. */
  readonly keys?: Column;
}

type Options = CallOptions & ResourceOptions;

/** Reads the keys of every vertex type, and keeps in memory those that edges need. */
export async function keyedGraph(graph: StoredGraph, options: Options): Promise<KeyedGraph> {
  const { info } = graph;
  const vertices: OpenVertices[] = [];
  for (const { type } of info.vertices) {
    const isEnd = info.edges.some(({ srcType, dstType }) => srcType === type || dstType === type);
    vertices.push(await openVertices(graph.vertices(type), isEnd, options));
  }
  const edges: KeyedEdges[] = [];
  for (const edge of info.edges) edges.push(await openEdges(graph.list(edge), vertices, options));
  return { info, stored: graph, vertices, edges };
}

async function openVertices(stored: StoredVertices, isEnd: boolean, options: Options): Promise<OpenVertices> {
  const { info } = stored;
  const properties = await withItemTypes(stored, fieldsOf(info), options);
  const unique = await readUniqueKeys(stored, options);
  const key = properties.find(({ name }) => name === unique?.name) ?? idField(VERTEX_INDEX);
  const values = [key, ...properties.filter((field) => field !== key)];
  const labels: Field[] = info.labels.length > 0 ? [{ name: LABEL, type: 'list<string>' }] : [];
  return {
    info,
    subject: info.type,
    count: await stored.count(),
    key,
    keys: isEnd ? unique?.keys() : undefined,
    fields: [...values, ...labels],
    properties,
    async *rows() {
      const names = [...values.map(({ name }) => name), ...info.labels.map(labelColumn)];
      for await (const batch of stored.scan(names, { signal: options.signal, maxRows: PIECE_ROWS })) {
        const lists = labels.map(({ name }) => [name, labelList(batch, info.labels)] as const);
        yield batchOf(batch.length, [...castBatch(batch, values).columns, ...lists]);
      }
    },
  };
}

async function openEdges(
  list: StoredList,
  all: readonly OpenVertices[],
  options: Options,
): Promise<KeyedEdges> {
  const { info } = list;
  const properties = await withItemTypes(list, fieldsOf(info), options);
  const openEnd = (type: string, name: string, idColumn: string) => {
    const vertices = all.find(({ subject }) => subject === type);
    if (!vertices)
      warn(options, `${info.title} ends at ${quote(type)}, which the graph lacks, so it has ids there`);
    const field = vertices?.keys ? { ...vertices.key, name: freeName(name, properties) } : idField(idColumn);
    return { field, vertices, idColumn };
  };
  const ends = [openEnd(info.srcType, 'src', SRC_INDEX), openEnd(info.dstType, 'dst', DST_INDEX)];
  return {
    info,
    subject: edgeName(info),
    count: await list.count(),
    src: ends[0],
    dst: ends[1],
    fields: [...ends.map(({ field }) => field), ...properties],
    properties,
    async *rows() {
      const names = [SRC_INDEX, DST_INDEX, ...properties.map(({ name }) => name)];
      // A text chunk decodes as one batch, whose keys could be many times its size.
      for await (const batch of list.scan(names, { signal: options.signal, maxRows: PIECE_ROWS })) {
        const keys = ends.map(
          ({ field, vertices, idColumn }) => [field.name, keysOf(list, batch, idColumn, vertices)] as const,
        );
        yield batchOf(batch.length, [...keys, ...castBatch(batch, properties).columns]);
      }
    },
  };
}

function keysOf(list: StoredList, batch: Batch, idColumn: string, vertices?: OpenVertices): Column {
  const ids = getColumn(batch, idColumn) as Int64Column;
  if (!vertices) return ids;
  const { count, keys } = vertices;
  const pairs = words(ids.values);
  const rows = new Int32Array(ids.length);
  for (let row = 0; row < rows.length; row++) {
    const id = readInt64(pairs, row);
    rows[row] = id;
    if (id >= 0 && id < count) continue;
    throw new GraphArError('CORRUPT', 'no vertex has this id; `graphar check` names the chunk', {
      file: list.files.display(list.chunkSetOf(idColumn).folder),
      column: idColumn,
      value: String(ids.values[row]),
    });
  }
  return keys ? takeColumn(keys, rows) : ids;
}

/** Where the YAML says only "a list", the first chunk tells of what. */
async function withItemTypes(
  table: StoredTable,
  fields: PropertyField[],
  options: Options,
): Promise<Field[]> {
  const untyped = fields.filter((field) => field.untyped).map(({ name }) => name);
  if (untyped.length === 0) return fields;
  for await (const { columns } of table.scan(untyped, { signal: options.signal })) {
    return fields.map(({ name, type, nullable }) => {
      const column = columns.get(name);
      const stored = column ? typeName(column) : type;
      return { name, type: isDataType(stored) ? stored : type, nullable };
    });
  }
  return fields;
}

/** Many programs take names that differ only in case for the same. */
function freeName(name: string, taken: readonly Field[]): string {
  return taken.some((field) => field.name.toLowerCase() === name) ? freeName(`${name}_`, taken) : name;
}
