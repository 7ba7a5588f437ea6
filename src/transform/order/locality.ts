// Gives the kept vertices of a transform new ids, so that neighbours get near ones.
import { getInt32s } from '../../column/index.js';
import { DST_INDEX, type EdgeInfo, edgeName, SRC_INDEX } from '../../info/index.js';
import { decodePieces, type StoredGraph } from '../../reader/table/index.js';
import { type Context, oneOf, type Rules } from '../../runtime/index.js';
import { carvedPieces, rowTestsOf } from '../carve/carved-rows.js';
import type { KeptRows, KeptVertices } from '../carve/kept-rows.js';
import { BYTES_PER_VERTEX, orderByClusters } from './cluster.js';
import { NeighborSample } from './neighbor-sample.js';

/** How a write numbers the vertices. */
export interface OrderOptions {
  /** With `locality`, neighbours get near ids, which makes the edges smaller. By default the input's order stays. */
  readonly order?: 'locality';
}

export const ORDER_RULES: Rules<OrderOptions> = { order: oneOf(['locality']) };

const ENDS = new Map([SRC_INDEX, DST_INDEX].map((name) => [name, name]));

/** Orders the vertices of the `types` that are written, as one graph with the `edges` among them. */
export async function orderByLocality(
  context: Context,
  source: StoredGraph,
  types: readonly string[],
  edges: readonly EdgeInfo[],
  kept: KeptRows,
): Promise<KeptRows> {
  const linking = edges.filter(({ srcType, dstType }) => types.includes(srcType) && types.includes(dstType));
  const ranges = new Map<string, { first: number; count: number }>();
  let total = 0;
  for (const type of new Set(linking.flatMap(({ srcType, dstType }) => [srcType, dstType]))) {
    const count = kept.vertices.get(type)?.count ?? (await source.vertices(type).count());
    ranges.set(type, { first: total, count });
    total += count;
  }
  context.checkResident(BYTES_PER_VERTEX * total, `ordering ${total} vertices by locality needs`);

  const vertices = new Map(kept.vertices);
  // Every end passes through a table of ids, which also refuses an id that names no vertex.
  for (const [type, { count }] of ranges)
    if (!vertices.has(type)) vertices.set(type, { count, ids: new Int32Array(count).map((_, id) => id) });
  const sample = new NeighborSample(total);
  for (const info of linking) {
    const [list, subject] = [source.list(info), edgeName(info)];
    const [srcFirst, dstFirst] = [info.srcType, info.dstType].map((type) => ranges.get(type)?.first ?? 0);
    const pieces = carvedPieces(context, list, ENDS, rowTestsOf(list, { ...kept, vertices }));
    let rows = 0;
    for await (const batch of decodePieces(pieces, 1, context.workers)) {
      const [src, dst] = [getInt32s(batch, SRC_INDEX), getInt32s(batch, DST_INDEX)];
      for (let row = 0; row < src.length; row++) sample.addEdge(srcFirst + src[row], dstFirst + dst[row]);
      rows += batch.length;
      context.report({ stage: 'order', subject, rows, fraction: rows / (await list.count()) });
    }
  }

  const order = await orderByClusters(sample, context.signal);
  for (const [type, { first, count }] of ranges) {
    const members = order.filter((vertex) => vertex >= first && vertex < first + count);
    const positions = new Int32Array(count);
    for (let at = 0; at < count; at++) positions[members[at] - first] = at;
    const { ids } = vertices.get(type) as KeptVertices;
    vertices.set(type, { count, ids: ids.map((id) => (id < 0 ? id : positions[id])), isReordered: true });
  }
  return { ...kept, vertices };
}
