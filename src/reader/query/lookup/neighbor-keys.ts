import { type Column, getColumn } from '../../../column/index.js';
import type { EdgeInfo } from '../../../info/index.js';
import type { StoredGraph } from '../../table/index.js';
import type { DirectionOptions } from '../options.js';
import { lookupKeyName, requireKeys } from './find-keys.js';
import { directionOf, lookUpEdges } from './found-edges.js';
import { takeVertices } from './take.js';

/** The primary key at the other end of each edge of the vertex that has `key`. */
export async function neighborKeys(
  graph: StoredGraph,
  edge: EdgeInfo,
  key: string,
  { direction, signal }: DirectionOptions,
): Promise<Column> {
  const types = [edge.srcType, edge.dstType];
  if (directionOf(edge, direction) === 'in') types.reverse();
  const [near, far] = types.map((type) => graph.vertices(type));
  const name = lookupKeyName(far);
  const ids = await requireKeys(near, [key], signal);
  const found = await lookUpEdges(graph.edges(edge), ids, direction, signal);
  return getColumn(await takeVertices(far, await found.neighbors(), [name], signal), name);
}
