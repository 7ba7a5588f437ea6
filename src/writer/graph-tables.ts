import type { Field, TableSource } from '../column/index.js';
import type { Origin } from '../convert/index.js';
import { GraphArError, quote } from '../errors.js';
import {
  DST_INDEX,
  type GraphInfo,
  type GraphShape,
  isSameEdge,
  LABEL,
  SRC_INDEX,
  type TypeInfo,
  VERTEX_INDEX,
  type VertexInfo,
  vertexChunkSets,
} from '../info/index.js';
import type { Context } from '../runtime/index.js';
import type { EdgeDataOptions, VertexDataOptions } from './data-options.js';
import type { EdgeInput, Endpoint, VertexInput } from './input.js';
import type { WriteJob } from './job.js';
import { inIdOrder } from './vertices/in-id-order.js';
import type { WriteInput } from './write-tables.js';

/** A table whose columns are known before its rows are read: a caller's data, or files. */
export interface NamedTable {
  /** The columns, without GraphAr's own, each with the type that suits it. */
  readonly fields: readonly Field[];
  /** Whether the table has a column, which may be one of GraphAr's own, such as `:LABEL`. */
  has(name: string): boolean;
  /** The rows with these columns, and `:LABEL` if they have it. */
  source(names: readonly string[]): TableSource;
  /** The labels in `:LABEL`, in order of first appearance. It may read the whole table. */
  findLabels(): Promise<string[]>;
}

export interface NamedVertices<Table = NamedTable> extends VertexDataOptions {
  readonly type: string;
  readonly table: Table;
  /** By column name. Only a caller's table has them. */
  readonly origins?: ReadonlyMap<string, Origin>;
}

export interface NamedEdges<Table = NamedTable> extends EdgeDataOptions {
  readonly srcType: string;
  readonly edgeType: string;
  readonly dstType: string;
  readonly table: Table;
  /** By column name. Only a caller's table has them. */
  readonly origins?: ReadonlyMap<string, Origin>;
}

/** The key of a vertex type that exists only as the ends of edges. */
const CREATED_KEY = 'id';

/** A table for each type. It infers the graph that they make, and turns them into the input of `writeTables`. */
export class GraphTables {
  constructor(
    readonly vertices: readonly NamedVertices[],
    readonly edges: readonly NamedEdges[],
  ) {}

  /** The types and their columns. A vertex type needs a table, unless it is `known` or the edges may create it. */
  async shape(createsVertices: boolean, known: readonly string[] = []): Promise<GraphShape> {
    const vertices: GraphShape['vertices'][number][] = [];
    for (const { type, table, labels, primaryKey = table.fields[0]?.name ?? CREATED_KEY } of this.vertices) {
      const fields = table.fields.length > 0 ? table.fields : [{ name: primaryKey, type: 'string' } as const];
      vertices.push({ type, fields, primaryKey, labels: labels ?? (await table.findLabels()) });
    }
    const edges = this.edges.map((edge) => {
      const ends = endColumnNames(edge);
      for (const [side, type] of [edge.srcType, edge.dstType].entries()) {
        if (known.includes(type) || vertices.some((vertex) => vertex.type === type)) continue;
        if (!createsVertices)
          throw noData(`vertex type ${quote(type)}`, "or set onMissingEndpoint to 'create'");
        const key = edge.table.fields.find(({ name }) => name === ends[side]);
        const fields = [{ name: CREATED_KEY, type: key?.type ?? 'string' }];
        vertices.push({ type, fields, primaryKey: CREATED_KEY });
      }
      const { srcType, edgeType, dstType, directed } = edge;
      return { srcType, edgeType, dstType, directed, fields: fieldsBesideEnds(edge) };
    });
    return { vertices, edges };
  }

  /** The input for a new graph, every type of which needs a table. */
  input(job: WriteJob, graph: GraphInfo): WriteInput {
    // These look-ups throw for a table whose type the graph lacks.
    for (const { type } of this.vertices) graph.getVertexInfo(type);
    for (const { srcType, edgeType, dstType } of this.edges) graph.getEdgeInfo(srcType, edgeType, dstType);
    const edges = graph.edges.map((info) => {
      const edge = this.edges.find((one) => isSameEdge(one, info));
      if (!edge) throw noData(info.title, 'be it an empty array');
      return this.edgeInput(job, graph, edge);
    });
    const vertices = graph.vertices.map((info): VertexInput => {
      const vertex = this.vertices.find(({ type }) => type === info.type);
      if (vertex) return this.vertexInput(job, info, vertex, { sortsById: true });
      if (job.options.onMissingEndpoint !== 'create') throw noData(info.title, 'be it an empty array');
      return { info };
    });
    return { vertices, edges };
  }

  edgeInput({ context }: WriteJob, graph: GraphInfo, edge: NamedEdges): EdgeInput {
    const info = graph.getEdgeInfo(edge.srcType, edge.edgeType, edge.dstType);
    const [src, dst] = this.endpoints(graph, edge);
    const properties = columnsToRead(info, fieldsBesideEnds(edge), context);
    return { info, src, dst, source: edge.table.source([src.column, dst.column, ...properties]) };
  }

  endpoints(graph: GraphInfo, edge: NamedEdges): Endpoint[] {
    const types = [edge.srcType, edge.dstType];
    return endColumnNames(edge).map((column, side) =>
      holdsIds(column)
        ? { column, origin: edge.origins && (edge.origins.get(column) ?? {}) }
        : { column, key: this.keyOf(graph.getVertexInfo(types[side])) },
    );
  }

  /** With `sortsById`, vertices that edges name by the ids in a column are written in the order of those ids. */
  vertexInput(
    job: WriteJob,
    info: VertexInfo,
    vertex: NamedVertices,
    { sortsById = false } = {},
  ): VertexInput {
    const { table, origins } = vertex;
    const names = columnsToRead(info, table.fields, job.context);
    if (table.has(LABEL) && info.labels.length === 0)
      job.context.warn(`${info.title} has no labels; ${LABEL} is left out`);
    if (!this.edges.some((edge) => namesById(edge, info.type))) return { info, source: table.source(names) };
    const hasColumn = table.has(VERTEX_INDEX);
    const rows = table.source(hasColumn ? [VERTEX_INDEX, ...names] : names);
    const source = hasColumn && sortsById ? inIdOrder(job, info, vertexChunkSets(info), rows) : rows;
    const origin = hasColumn ? origins?.get(VERTEX_INDEX) : [...(origins?.values() ?? [])][0];
    return { info, source, ids: { hasColumn, origin } };
  }

  /** The property by which edges name a type's vertices. */
  keyOf(info: VertexInfo): string {
    const vertex = this.vertices.find(({ type }) => type === info.type);
    const key = vertex?.primaryKey ?? info.getPrimaryKey() ?? vertex?.table.fields[0]?.name;
    if (key !== undefined) return key;
    const reason = `${info.title} has no primary key by which edges could name its vertices`;
    throw new GraphArError('SCHEMA_MISMATCH', reason);
  }
}

/** The source and destination columns. A table from an archive or from IndexGenerator has ids in them. */
export function endColumnNames({ table, src, dst }: NamedEdges): string[] {
  const stated = [
    src ?? (table.has(SRC_INDEX) ? SRC_INDEX : undefined),
    dst ?? (table.has(DST_INDEX) ? DST_INDEX : undefined),
  ];
  const free = table.fields.map(({ name }) => name).filter((name) => !stated.includes(name));
  return stated.map((name, side) => name ?? free.shift() ?? ['(source key)', '(destination key)'][side]);
}

export function fieldsBesideEnds(edge: NamedEdges): Field[] {
  const ends = endColumnNames(edge);
  return edge.table.fields.filter(({ name }) => !ends.includes(name));
}

function holdsIds(column: string): boolean {
  return column === SRC_INDEX || column === DST_INDEX;
}

function namesById(edge: NamedEdges, type: string): boolean {
  const [src, dst] = endColumnNames(edge);
  return (edge.srcType === type && holdsIds(src)) || (edge.dstType === type && holdsIds(dst));
}

function columnsToRead(info: TypeInfo, given: readonly Field[], context: Context): string[] {
  const surplus = given.filter(({ name }) => !info.containProperty(name)).map(({ name }) => quote(name));
  if (surplus.length > 0)
    context.warn(`${info.title} has no property for ${surplus.join(', ')}, which is left out`);
  return info.properties.map(({ name }) => name);
}

function noData(subject: string, advice: string): GraphArError {
  return new GraphArError('SCHEMA_MISMATCH', `there is no data for ${subject}; put some, ${advice}`);
}
