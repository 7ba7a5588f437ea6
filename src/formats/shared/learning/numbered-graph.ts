// Graph-learning formats know a node by one integer, whatever its type.

import type { Field, Int64Column } from '../../../column/index.js';
import { getColumn, sequence } from '../../../column/index.js';
import { castColumn } from '../../../convert/index.js';
import { GraphArError, quote } from '../../../errors.js';
import { VERTEX_INDEX } from '../../../info/index.js';
import type { Context } from '../../../runtime/index.js';
import type { KeyedEdges, KeyedGraph, KeyedVertices } from '../keyed-graph.js';

export interface NumberedGraph {
  readonly nodes: readonly NumberedVertices[];
  readonly links: readonly NumberedEdges[];
  /** For the legend: the first node id of each vertex type. Absent if the keys are the node ids. */
  readonly firstNodeIds?: Record<string, number>;
}

export interface NumberedVertices {
  readonly table: KeyedVertices;
  /** The node id of each vertex. */
  readonly ids: BigInt64Array;
  /** The columns of the table that the node id does not stand for. */
  readonly fields: readonly Field[];
}

export interface NumberedEdges {
  readonly table: KeyedEdges;
  readonly src: NumberedVertices;
  readonly dst: NumberedVertices;
}

/** The node ids are the keys if those are integers that no two vertices share. Otherwise they count from 0. */
export async function numberedGraph(graph: KeyedGraph, context: Context): Promise<NumberedGraph> {
  const keys = await distinctKeys(graph);
  if (!keys)
    context.warn('the keys are not distinct integers, so the nodes are numbered from 0; see legend.json');
  const firsts = [0];
  const nodes = graph.vertices.map((table, at): NumberedVertices => {
    const [first, end] = [firsts[at], firsts[at] + table.count];
    firsts.push(end);
    const fields = table.fields.filter(({ name }) => name !== (keys ? table.key.name : VERTEX_INDEX));
    return { table, fields, ids: keys?.subarray(first, end) ?? sequence(first, table.count) };
  });
  const links = graph.edges.map((table): NumberedEdges => {
    const { title, srcType, dstType, directed } = table.info;
    if (!directed)
      context.warn(`${title} is undirected, which the format cannot say; each edge is written once`);
    const [src, dst] = [srcType, dstType].map((type) => {
      const end = nodes.find((one) => one.table.subject === type);
      if (end) return end;
      throw new GraphArError('SCHEMA_MISMATCH', `${title} ends at ${quote(type)}, which the graph lacks`);
    });
    return { table, src, dst };
  });
  const entries = graph.vertices.map(({ subject }, at) => [subject, firsts[at]]);
  return { nodes, links, firstNodeIds: keys ? undefined : Object.fromEntries(entries) };
}

/** The node id of the vertex at one end of an edge. */
export function nodeId({ ids, table }: NumberedVertices, vertex: number): bigint {
  if (vertex >= 0 && vertex < ids.length) return ids[vertex];
  const reason = `an edge ends at an id that ${table.info.title} lacks; \`graphar check\` names the chunk`;
  throw new GraphArError('CORRUPT', reason, { value: String(vertex) });
}

export function isInteger({ type }: Field): boolean {
  return type === 'int32' || type === 'int64';
}

/** The keys of all types, one type after another, if they can serve as node ids. */
async function distinctKeys({ vertices }: KeyedGraph): Promise<BigInt64Array | undefined> {
  if (!vertices.every(({ key }) => isInteger(key) && key.name !== VERTEX_INDEX)) return undefined;
  const keys = new BigInt64Array(vertices.reduce((sum, { count }) => sum + count, 0));
  let filled = 0;
  for (const { key, keyRows } of vertices) {
    for await (const batch of keyRows()) {
      keys.set((castColumn(getColumn(batch, key.name), 'int64') as Int64Column).values, filled);
      filled += batch.length;
    }
  }
  const repeats = vertices.length > 1 && keys.toSorted().some((key, at, sorted) => key === sorted[at - 1]);
  return repeats ? undefined : keys;
}
