import { FILE_TYPES, type FileType } from '../codec/index.js';
import type { Field } from '../column/index.js';
import { quote } from '../errors.js';
import { listOf, NAME, oneOf, POSITIVE, type Rules } from '../runtime/index.js';
import { ADJ_LIST_TYPES, type AdjListInit, type AdjListType } from './adj-list.js';
import type { EdgeInfo } from './edge-info.js';
import { GraphInfo } from './graph-info.js';
import type { PropertyGroupInit } from './property-group.js';
import { unknownName } from './rules.js';

/** How a graph is stored. The defaults are those of a new graph; a transformed one keeps what is not stated. */
export interface LayoutOptions {
  /** Default: `graph`. */
  readonly name?: string;
  /** Default: `parquet`. */
  readonly fileType?: FileType;
  /** Default: 262,144. */
  readonly vertexChunkSize?: number;
  /** Default: 4,194,304. */
  readonly edgeChunkSize?: number;
  /** Default: `ordered_by_source` alone. */
  readonly adjLists?: readonly AdjListType[];
}

const LIST_TYPES = listOf(oneOf(ADJ_LIST_TYPES));

export const LAYOUT_RULES: Rules<LayoutOptions> = {
  name: NAME,
  fileType: oneOf(FILE_TYPES),
  vertexChunkSize: POSITIVE,
  edgeChunkSize: POSITIVE,
  adjLists: [
    'a list of one or more adjacency list types, each named once',
    (types) =>
      Array.isArray(types) &&
      LIST_TYPES[1](types) &&
      types.length > 0 &&
      new Set(types).size === types.length,
    LIST_TYPES[2],
  ],
};

/** What a graph holds, whatever its layout. */
export interface GraphShape {
  readonly vertices: readonly {
    readonly type: string;
    readonly fields: readonly Field[];
    readonly primaryKey?: string;
    readonly labels?: readonly string[];
  }[];
  readonly edges: readonly {
    readonly srcType: string;
    readonly edgeType: string;
    readonly dstType: string;
    readonly fields: readonly Field[];
    readonly directed?: boolean;
  }[];
}

/** A definition with each primary key in a group of its own, and a type's other properties in one. */
export function defineGraph(shape: GraphShape, layout: LayoutOptions = {}): GraphInfo {
  const { name = 'graph', fileType = 'parquet', adjLists = ['ordered_by_source'] } = layout;
  const { vertexChunkSize = 2 ** 18, edgeChunkSize = 2 ** 22 } = layout;
  return new GraphInfo({
    name,
    vertices: shape.vertices.map(({ type, fields, primaryKey, labels }) => {
      const names = fields.map((field) => field.name);
      if (primaryKey !== undefined && !names.includes(primaryKey))
        throw unknownName(`vertex type ${quote(type)}`, 'key column', primaryKey, names);
      const propertyGroups = groupsOf(fields, fileType, primaryKey);
      return { type, labels, chunkSize: vertexChunkSize, propertyGroups };
    }),
    edges: shape.edges.map(({ srcType, edgeType, dstType, fields, directed }) => ({
      srcType,
      edgeType,
      dstType,
      directed,
      chunkSize: edgeChunkSize,
      srcChunkSize: vertexChunkSize,
      dstChunkSize: vertexChunkSize,
      adjLists: adjLists.map((type) => ({ type, fileType })),
      propertyGroups: groupsOf(fields, fileType),
    })),
  });
}

/**
 * A copy of the graph in the stated layout, without its prefix and store. All lists of an edge type get the
 * same groups, because today's official readers need that.
 */
export function relayout(graph: GraphInfo, layout: LayoutOptions): GraphInfo {
  const { name = graph.name, fileType, vertexChunkSize, edgeChunkSize } = layout;
  const retyped = <Part extends { fileType: FileType }>(part: Part) => ({
    ...part,
    fileType: fileType ?? part.fileType,
  });
  const listsOf = (edge: EdgeInfo): readonly (AdjListInit & { fileType: FileType })[] =>
    layout.adjLists?.map((type) =>
      edge.containAdjList(type) ? edge.getAdjList(type) : { type, fileType: edge.adjLists[0].fileType },
    ) ?? edge.adjLists;
  return graph.with({
    name,
    prefix: undefined,
    store: undefined,
    vertices: graph.vertices.map((vertex) =>
      vertex.with({
        chunkSize: vertexChunkSize ?? vertex.chunkSize,
        propertyGroups: vertex.propertyGroups.map(retyped),
      }),
    ),
    edges: graph.edges.map((edge) =>
      edge.with({
        chunkSize: edgeChunkSize ?? edge.chunkSize,
        srcChunkSize: vertexChunkSize ?? edge.srcChunkSize,
        dstChunkSize: vertexChunkSize ?? edge.dstChunkSize,
        adjLists: listsOf(edge).map(retyped),
        propertyGroups: edge.propertyGroups.map(retyped),
      }),
    ),
  });
}

function groupsOf(fields: readonly Field[], fileType: FileType, primaryKey?: string): PropertyGroupInit[] {
  const properties = fields.map(({ name, type, nullable }) => ({
    name,
    dataType: type,
    isPrimary: name === primaryKey,
    isNullable: nullable,
  }));
  return [properties.filter((each) => each.isPrimary), properties.filter((each) => !each.isPrimary)]
    .filter((members) => members.length > 0)
    .map((members) => ({ properties: members, fileType }));
}
