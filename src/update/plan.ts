import type { FileType } from '../codec/index.js';
import type { Field } from '../column/index.js';
import { GraphArError } from '../errors.js';
import {
  defineGraph,
  type EdgeInfo,
  type GraphInfo,
  isSameEdge,
  LABEL,
  type LayoutOptions,
  type TypeInfo,
  type VertexInfo,
} from '../info/index.js';
import { fieldsBesideEnds, GraphTables, type RowOptions } from '../writer/index.js';
import { type Change, type EdgeChange, isVertexChange, type VertexChange } from './changes.js';

export interface UpdatePlan {
  /** The definition after the update. */
  readonly graph: GraphInfo;
  readonly vertices: readonly VertexChange[];
  readonly edges: readonly EdgeChange[];
}

/** Gives the definition the types, properties and labels that the tables bring. */
export async function planUpdate(
  old: GraphInfo,
  changes: readonly Change[],
  options: LayoutOptions & RowOptions,
): Promise<UpdatePlan> {
  const vertices = changes.filter(isVertexChange);
  const edges = changes.filter((change): change is EdgeChange => !isVertexChange(change));
  const [putVertices, putEdges] = [vertices.filter(bringsValues), edges.filter(bringsValues)];
  const creates = options.onMissingEndpoint === 'create';
  const typed = await withNewTypes(old, putVertices, putEdges, layoutLike(old, options), creates);
  refuseRepeats(typed, changes);

  const vertexInfos: VertexInfo[] = [];
  for (const info of typed.vertices) {
    const own = putVertices.filter(({ type }) => type === info.type);
    const grown = withNewGroup(
      info,
      own.flatMap(({ table }) => table.fields),
      options.fileType,
    );
    const upsert = old.vertices.includes(info) ? own.find(({ kind }) => kind === 'upsert') : undefined;
    vertexInfos.push(upsert ? await withNewLabels(grown, upsert) : grown);
  }
  const edgeInfos = typed.edges.map((info) => {
    const own = putEdges.filter((one) => isSameEdge(one, info));
    return withNewGroup(info, own.flatMap(fieldsBesideEnds), options.fileType);
  });
  return { graph: typed.with({ vertices: vertexInfos, edges: edgeInfos }), vertices, edges };
}

function bringsValues({ kind }: Change): boolean {
  return kind !== 'delete';
}

/** It also throws for a type that the graph lacks. */
function refuseRepeats(graph: GraphInfo, changes: readonly Change[]): void {
  const seen = new Set<string>();
  for (const change of changes) {
    const { title } = isVertexChange(change)
      ? graph.getVertexInfo(change.type)
      : graph.getEdgeInfo(change.srcType, change.edgeType, change.dstType);
    const subject = `${title} has two tables to ${change.kind}`;
    if (seen.has(subject))
      throw new GraphArError('INVALID_ARGUMENT', `${subject}; give them as one table or one stream`);
    seen.add(subject);
  }
}

/** The type with one more group, if it lacks any of the fields. */
function withNewGroup<Info extends VertexInfo | EdgeInfo>(
  old: Info,
  fields: readonly Field[],
  fileType: FileType = fileTypeOf(old) ?? 'parquet',
): Info {
  const properties = fields
    .filter(
      ({ name }, at) => !old.containProperty(name) && fields.findIndex((one) => one.name === name) === at,
    )
    .map(({ name, type }) => ({ name, dataType: type }));
  return properties.length > 0 ? (old.addPropertyGroup({ properties, fileType }) as Info) : old;
}

async function withNewLabels(info: VertexInfo, { table, labels }: VertexChange): Promise<VertexInfo> {
  const given = labels ?? (table.has(LABEL) ? await table.findLabels() : []);
  return info.with({ labels: [...new Set([...info.labels, ...given])] });
}

async function withNewTypes(
  graph: GraphInfo,
  vertexChanges: readonly VertexChange[],
  edgeChanges: readonly EdgeChange[],
  layout: LayoutOptions,
  creates: boolean,
): Promise<GraphInfo> {
  const isNew = ({ type }: { type: string }) => !graph.vertices.some((vertex) => vertex.type === type);
  // Of two tables for one new type, the first defines it.
  const fresh = new GraphTables(
    vertexChanges.filter((one) => isNew(one) && one === vertexChanges.find(({ type }) => type === one.type)),
    edgeChanges.filter(
      (one) => one === [...graph.edges, ...edgeChanges].find((edge) => isSameEdge(edge, one)),
    ),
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
