import type { Column } from '../../column/index.js';
import { getColumn } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { EdgeInfo } from '../../info/index.js';
import type { StoredGraph } from '../table/index.js';
import { directionOf } from '../table/index.js';
import { findKeys, keyName } from './find-keys.js';
import type { DirectionOptions } from './scan-options.js';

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
  const name = keyName(far);
  const ids = await findKeys(near, [key], signal);
  if (ids[0] < 0)
    throw new GraphArError('NOT_FOUND', `${near.info.title} has no vertex with the key ${quote(key)}`);
  const found = await graph.edges(edge).find(ids, direction, signal);
  return getColumn(await far.take(await found.neighbors(), [name], signal), name);
}
