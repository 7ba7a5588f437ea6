import { type EdgeInfo, edgeName, requireTypes, type VertexInfo } from '../../info/index.js';
import { type Condition, parseCondition } from '../../reader/query/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import type { Context } from '../../runtime/index.js';
import type { VertexRange } from '../ends.js';
import { checkVertexLimit, edgeInfoOf } from '../open.js';
import { ChosenEdges } from './chosen-edges.js';
import { type EdgeChoice, edgeTypesOf, type WalkOptions, type WeightOption } from './options.js';

/** Some edge types and the vertex types at their ends. Its vertices are numbered through, one type after another. */
export interface Subgraph {
  readonly graph: StoredGraph;
  readonly context: Context;
  /** Its edge types, for messages. */
  readonly subject: string;
  readonly ranges: readonly VertexRange[];
  readonly vertexCount: number;
  readonly edges: readonly ChosenEdges[];
  readonly conditions: ReadonlyMap<VertexInfo | EdgeInfo, Condition>;
  /** Whether int64 keys are given as bigints. */
  readonly bigint?: boolean;
}

export async function openSubgraph(
  context: Context,
  graph: StoredGraph,
  choice: EdgeChoice,
  options: Pick<WalkOptions, 'direction' | 'where' | 'bigint'> & WeightOption,
): Promise<Subgraph> {
  const conditions = conditionsOf(graph, options.where);
  const ranges = new Map<string, VertexRange>();
  let vertexCount = 0;
  const rangeOf = async (type: string) => {
    const range = ranges.get(type) ?? { type, first: vertexCount, count: await graph.vertices(type).count() };
    if (!ranges.has(type)) vertexCount += range.count;
    ranges.set(type, range);
    return range;
  };

  const edges = new Map<EdgeInfo, ChosenEdges>();
  for (const { type, direction: stated = options.direction } of edgeTypesOf(choice)) {
    const info = edgeInfoOf(graph.info, type);
    const [src, dst] = [await rangeOf(info.srcType), await rangeOf(info.dstType)];
    const chosen =
      edges.get(info) ?? new ChosenEdges(graph.list(info), src, dst, conditions.get(info), options.weight);
    const direction = stated ?? (info.directed ? 'out' : 'both');
    if (direction !== 'in') chosen.directions.add('out');
    if (direction !== 'out') chosen.directions.add('in');
    edges.set(info, chosen);
  }
  const subject = [...edges.keys()].map(edgeName).join(', ');
  checkVertexLimit(vertexCount, subject);
  return {
    graph,
    context,
    subject,
    ranges: [...ranges.values()],
    vertexCount,
    edges: [...edges.values()],
    conditions,
    bigint: options.bigint,
  };
}

export function isInRange({ first, count }: VertexRange, vertex: number): boolean {
  return vertex >= first && vertex < first + count;
}

/** The ids of those of some vertices that lie in a range. */
export function idsIn(range: VertexRange, vertices: Int32Array): Int32Array {
  return vertices.filter((vertex) => isInRange(range, vertex)).map((vertex) => vertex - range.first);
}

function conditionsOf(graph: StoredGraph, where: WalkOptions['where'] = {}): Subgraph['conditions'] {
  const conditions = new Map<VertexInfo | EdgeInfo, Condition>();
  for (const [name, given] of Object.entries(where)) {
    for (const type of requireTypes(graph.info, name)) {
      const table = 'edgeType' in type ? graph.list(type) : graph.vertices(type.type);
      const condition = typeof given === 'string' ? parseCondition(given, table) : given;
      const earlier = conditions.get(type);
      conditions.set(type, earlier ? { and: [earlier, condition] } : condition);
    }
  }
  return conditions;
}
