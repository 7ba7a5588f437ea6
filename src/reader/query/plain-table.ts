// Stored vertices and edges as plain objects. An edge names its ends by their keys.
import {
  type Batch,
  batchOf,
  type Column,
  type Field,
  getColumn,
  getInt64s,
  type Int32Column,
  PIECE_ROWS,
  rebatch,
  selectColumns,
} from '../../column/index.js';
import {
  castColumn,
  type PlainOptions,
  type PlainRow,
  plainRows,
  type RowSchema,
} from '../../convert/index.js';
import { GraphArError, quote, throwIfAborted } from '../../errors.js';
import {
  DST_INDEX,
  type EdgeInfo,
  isUserType,
  LABEL,
  labelColumn,
  SRC_INDEX,
  type TypeInfo,
  VERTEX_INDEX,
  type VertexInfo,
} from '../../info/index.js';
import { isObject, suggest } from '../../runtime/index.js';
import { labelList, type StoredEdges, type StoredList, type StoredVertices } from '../table/index.js';
import { chosenColumns, isMany } from './arguments.js';
import { findKeys, lookupKeyName, takeKeys } from './lookup/find-keys.js';
import type { FoundEdges, Picks } from './lookup/found-edges.js';
import { takeVertices } from './lookup/take.js';
import type { ColumnOptions, ScanOptions } from './options.js';
import { type Condition, MAX_DEPTH } from './scan/condition.js';
import { scanTable } from './scan/scan.js';

/** Objects are made this many at a time, so that they are collected while they are young. */
const OBJECTS_AT_ONCE = 1024;
const SIDES = ['src', 'dst'] as const;
const ID_COLUMNS = [SRC_INDEX, DST_INDEX];

/** The keys of a vertex's row. */
export function vertexRowNames(info: VertexInfo): string[] {
  return [...readableNames(info), ...(info.labels.length > 0 ? [LABEL] : [])];
}

/** A property of a user type has no known encoding. */
export function readableNames({ properties }: TypeInfo): string[] {
  return properties.filter(({ dataType }) => !isUserType(dataType)).map(({ name }) => name);
}

/** An edge's row calls its ends `src` and `dst`. If a property has either name, both get a leading underscore. */
export function endRowNames(info: EdgeInfo): string[] {
  let names: string[] = [...SIDES];
  while (names.some((name) => info.containProperty(name))) names = names.map((name) => `_${name}`);
  return names;
}

/** `:LABEL` is stored as a column for each label. */
export function storedVertexNames(info: VertexInfo, names: readonly string[]): string[] {
  return names.flatMap((name) => (name === LABEL ? info.labels.map(labelColumn) : [name]));
}

/** The columns `names`, from those that `storedVertexNames` gives for them. */
export function withLabelList(info: VertexInfo, batch: Batch, names: readonly string[]): Batch {
  const derived = names.includes(LABEL) ? [[LABEL, labelList(batch, info.labels)] as const] : [];
  return selectColumns(batchOf(batch.length, [...batch.columns, ...derived]), names);
}

/** Some columns of a vertex type, as plain objects. */
export class PlainVertices {
  readonly #names: readonly string[];
  readonly #storedNames: readonly string[];
  readonly #schema: RowSchema;

  constructor(
    private readonly vertices: StoredVertices,
    private readonly options: ColumnOptions & PlainOptions,
  ) {
    const { info } = vertices;
    this.#names = chosenColumns(options.columns, vertexRowNames(info));
    this.#storedNames = storedVertexNames(info, this.#names);
    const fields = this.#names.filter((name) => name !== LABEL).map((name) => vertices.field(name));
    const labels = this.#names.includes(LABEL) ? info.labels : undefined;
    this.#schema = {
      fields: fields.filter(hasKnownType),
      primaryKey: this.#names.find((name) => name === info.getPrimaryKey()),
      labels,
    };
  }

  async take(ids: Int32Array): Promise<PlainRow[]> {
    return this.#rows(await takeVertices(this.vertices, ids, this.#storedNames, this.options.signal));
  }

  async *scan(options: ScanOptions): AsyncGenerator<PlainRow[]> {
    for await (const batch of scanTable(this.vertices, this.#storedNames, options)) {
      for (const some of rebatch([batch], OBJECTS_AT_ONCE)) yield this.#rows(some);
    }
  }

  #rows(batch: Batch): PlainRow[] {
    throwIfAborted(this.options.signal);
    return plainRows(withLabelList(this.vertices.info, batch, this.#names), this.options, this.#schema);
  }
}

/** Some columns of an edge type, as plain objects. */
export class PlainEdges {
  readonly #ends: readonly string[];
  readonly #names: readonly string[];
  readonly #storedNames: readonly string[];
  readonly #schema: RowSchema;

  constructor(
    private readonly edges: StoredEdges,
    private readonly list: StoredList,
    private readonly options: ColumnOptions & PlainOptions,
  ) {
    const ends = endRowNames(edges.info);
    this.#ends = ends;
    this.#names = chosenColumns(options.columns, [...ends, ...readableNames(edges.info)]);
    this.#storedNames = [...new Set(this.#names.map((name) => ID_COLUMNS[ends.indexOf(name)] ?? name))];
    const fields = this.#names.map((name) => this.#field(name));
    this.#schema = {
      fields: fields.filter(hasKnownType),
      ends: ends.every((name) => this.#names.includes(name)) ? ends : undefined,
      directed: edges.info.directed,
    };
  }

  async take(found: FoundEdges, picks?: Picks): Promise<PlainRow[]> {
    return this.#rows(await this.#withKeys(await found.read(this.#storedNames, picks)));
  }

  async *scan(options: ScanOptions): AsyncGenerator<PlainRow[]> {
    const where = options.where && (await this.#onIds(options.where));
    for await (const batch of scanTable(this.list, this.#storedNames, { ...options, where })) {
      for (const piece of rebatch([batch], PIECE_ROWS)) {
        for (const some of rebatch([await this.#withKeys(piece)], OBJECTS_AT_ONCE)) yield this.#rows(some);
      }
    }
  }

  #rows(batch: Batch): PlainRow[] {
    throwIfAborted(this.options.signal);
    return plainRows(batch, this.options, this.#schema);
  }

  #field(name: string): Field {
    const vertices = this.#verticesAt(name);
    if (vertices) return { name, type: vertices.field(lookupKeyName(vertices)).type };
    const { info } = this.edges;
    if (info.containProperty(name) || ID_COLUMNS.includes(name)) return this.list.field(name);
    const choices = suggest(name, [...this.#ends, ...readableNames(info)]);
    throw new GraphArError('INVALID_ARGUMENT', `${info.title} has no property ${quote(name)}; ${choices}`);
  }

  /** The vertices whose keys a column holds, if it is an end. */
  #verticesAt(name: string): StoredVertices | undefined {
    return this.#ends.includes(name) ? verticesAtEnd(this.edges, SIDES[this.#ends.indexOf(name)]) : undefined;
  }

  async #withKeys(batch: Batch): Promise<Batch> {
    const read = async (name: string): Promise<[string, Column]> => {
      const vertices = this.#verticesAt(name);
      if (!vertices) return [name, getColumn(batch, name)];
      const ids = castColumn(getColumn(batch, ID_COLUMNS[this.#ends.indexOf(name)]), 'int32');
      return [name, await takeKeys(vertices, (ids as Int32Column).values, this.options.signal)];
    };
    return batchOf(batch.length, await Promise.all(this.#names.map(read)));
  }

  /** The condition with each test of an end's key turned into one of its id. A malformed one is left to the scan. */
  async #onIds(condition: Condition, depth = 0): Promise<Condition> {
    if (!isObject(condition) || depth > MAX_DEPTH) return condition;
    const inner = (one: Condition) => this.#onIds(one, depth + 1);
    if ('not' in condition) return { ...condition, not: await inner(condition.not) };
    if ('and' in condition && Array.isArray(condition.and))
      return { ...condition, and: await Promise.all(condition.and.map(inner)) };
    if ('or' in condition && Array.isArray(condition.or))
      return { ...condition, or: await Promise.all(condition.or.map(inner)) };
    if (!('column' in condition)) return condition;
    const vertices = this.#verticesAt(condition.column);
    if (!vertices) return condition;
    const ids = await idsByKey(vertices, condition, this.options.signal);
    return { column: ID_COLUMNS[this.#ends.indexOf(condition.column)], in: ids };
  }
}

/** An old definition does not say what a list holds. */
function hasKnownType(field: Field): boolean {
  return !('untyped' in field);
}

/** The vertex type at one end, which has the keys. */
export function verticesAtEnd({ ends, info }: StoredEdges, side: 'src' | 'dst'): StoredVertices {
  const vertices = ends[side];
  if (vertices) return vertices;
  const reason = `the keys of ${quote(info[`${side}Type`])} are unknown; open a graph that lists that type with GraphReader`;
  throw new GraphArError('INVALID_ARGUMENT', reason);
}

/** The ids of the vertices whose keys pass the tests. Only `eq` and `in` can use the key index. */
async function idsByKey(
  vertices: StoredVertices,
  { column: _, ...tests }: Extract<Condition, { column: string }>,
  signal?: AbortSignal,
): Promise<number[]> {
  const keys = tests.eq === undefined ? tests.in : [tests.eq];
  if (Object.keys(tests).length === 1 && isMany(keys))
    return [...(await findKeys(vertices, [...keys], signal))].filter((id) => id >= 0);
  const where = { column: lookupKeyName(vertices), ...tests };
  const ids: number[] = [];
  for await (const batch of scanTable(vertices, [VERTEX_INDEX], { where, signal })) {
    for (const id of getInt64s(batch, VERTEX_INDEX)) ids.push(Number(id));
  }
  return ids;
}
