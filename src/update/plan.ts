import type { FileType } from '../codec/index.js';
import type { Field } from '../column/index.js';
import { GraphArError, quote } from '../errors.js';
import {
  defineGraph,
  type EdgeInfo,
  type GraphInfo,
  isSameEdge,
  type LayoutOptions,
  type PropertyGroup,
  type TypeInfo,
  type VertexInfo,
} from '../info/index.js';
import {
  endColumnNames,
  GraphTables,
  type NamedEdges,
  type NamedVertices,
  type RowOptions,
} from '../writer/index.js';

/** A new group of an existing type. `info` has the group already. */
export interface GroupAddition<Info, Table> {
  readonly info: Info;
  readonly group: PropertyGroup;
  readonly data: Table;
}

export interface AppendPlan {
  /** The definition after the append. */
  readonly graph: GraphInfo;
  /** The tables that hold new vertices and edges. */
  readonly rows: GraphTables;
  readonly vertexGroups: readonly GroupAddition<VertexInfo, NamedVertices>[];
  readonly edgeGroups: readonly GroupAddition<EdgeInfo, NamedEdges>[];
}

/** Decides for each table whether it brings rows, a type or a group. */
export async function planAppend(
  old: GraphInfo,
  tables: GraphTables,
  options: LayoutOptions & RowOptions,
): Promise<AppendPlan> {
  const layout = layoutLike(old, options);
  const vertexGroups = tables.vertices.flatMap((data) => {
    const info = old.vertices.find(({ type }) => type === data.type);
    const added =
      info &&
      withNewGroup(info, data.table.fields, [data.primaryKey ?? info.getPrimaryKey()], options.fileType);
    return added ? [{ ...added, data }] : [];
  });
  const edgeGroups = tables.edges.flatMap((data) => {
    const info = old.edges.find((edge) => isSameEdge(edge, data));
    const added = info && withNewGroup(info, data.table.fields, endColumnNames(data), options.fileType);
    return added ? [{ ...added, data }] : [];
  });
  const rows = new GraphTables(
    tables.vertices.filter((one) => !vertexGroups.some(({ data }) => data === one)),
    tables.edges.filter((one) => !edgeGroups.some(({ data }) => data === one)),
  );
  const creates = options.onMissingEndpoint === 'create';
  if (creates && rows.edges.length > 0 && vertexGroups.length > 0) {
    throw new GraphArError(
      'INVALID_ARGUMENT',
      'add a vertex group and create missing vertices in two appends, not in one',
    );
  }

  const graph = old.with({
    vertices: old.vertices.map((one) => vertexGroups.find(({ info }) => info.type === one.type)?.info ?? one),
    edges: old.edges.map((one) => edgeGroups.find(({ info }) => isSameEdge(info, one))?.info ?? one),
  });
  return { graph: await withNewTypes(graph, rows, layout, creates), rows, vertexGroups, edgeGroups };
}

/** The type with a group for the table's new columns, or nothing if there are none. */
function withNewGroup<Info extends VertexInfo | EdgeInfo>(
  old: Info,
  fields: readonly Field[],
  keys: readonly (string | undefined)[],
  fileType: FileType = fileTypeOf(old) ?? 'parquet',
): { info: Info; group: PropertyGroup } | undefined {
  const values = fields.filter(({ name }) => !keys.includes(name));
  const [fresh, known] = [false, true].map((isKnown) =>
    values.filter(({ name }) => old.containProperty(name) === isKnown),
  );
  if (fresh.length === 0) return undefined;
  if (known.length > 0) {
    const reason =
      `the table has both properties that the type has (${quotedNames(known)}) and new ones (${quotedNames(fresh)}); ` +
      'append rows with known properties, or a new group with only keys and new properties';
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: old.title });
  }
  const properties = fresh.map(({ name, type }) => ({ name, dataType: type }));
  const info = old.addPropertyGroup({ properties, fileType }) as Info;
  return { info, group: info.getPropertyGroup(fresh[0].name) };
}

async function withNewTypes(
  graph: GraphInfo,
  rows: GraphTables,
  layout: LayoutOptions,
  creates: boolean,
): Promise<GraphInfo> {
  const isNew = ({ type }: { type: string }) => !graph.vertices.some((vertex) => vertex.type === type);
  const fresh = new GraphTables(
    rows.vertices.filter(isNew),
    rows.edges.filter((one) => !graph.edges.some((edge) => isSameEdge(edge, one))),
  );
  // The old types are defined again by name alone, so that no new type is given one of their folders.
  const shape = await fresh.shape(
    creates,
    graph.vertices.map(({ type }) => type),
  );
  const oldEdges = graph.edges.filter(
    ({ srcType, dstType }) => !isNew({ type: srcType }) && !isNew({ type: dstType }),
  );
  const defined = defineGraph(
    {
      vertices: [...graph.vertices.map(({ type }) => ({ type, fields: [] })), ...shape.vertices],
      edges: [
        ...oldEdges.map(({ srcType, edgeType, dstType }) => ({ srcType, edgeType, dstType, fields: [] })),
        ...shape.edges,
      ],
    },
    layout,
  );
  const vertices = [...graph.vertices, ...defined.vertices.filter(isNew)];
  const chunkSize = (wanted: string) => vertices.find(({ type }) => type === wanted)?.chunkSize;
  const edges = defined.edges
    .slice(oldEdges.length)
    .map((edge) =>
      edge.with({ srcChunkSize: chunkSize(edge.srcType), dstChunkSize: chunkSize(edge.dstType) }),
    );
  return graph.with({ vertices, edges: [...graph.edges, ...edges] });
}

function layoutLike({ vertices: [vertex], edges: [edge] }: GraphInfo, stated: LayoutOptions): LayoutOptions {
  return {
    fileType: stated.fileType ?? (vertex && fileTypeOf(vertex)),
    vertexChunkSize: stated.vertexChunkSize ?? vertex?.chunkSize,
    edgeChunkSize: stated.edgeChunkSize ?? edge?.chunkSize,
    adjLists: stated.adjLists ?? edge?.adjLists.map(({ type }) => type),
  };
}

function fileTypeOf(info: TypeInfo & Partial<Pick<EdgeInfo, 'adjLists'>>): FileType | undefined {
  return (info.propertyGroups[0] ?? info.adjLists?.[0])?.fileType;
}

function quotedNames(fields: readonly Field[]): string {
  return fields.map(({ name }) => quote(name)).join(', ');
}
