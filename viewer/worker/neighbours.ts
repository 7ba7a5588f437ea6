import type { Direction } from '../../src/reader/query/lookup/found-edges.js';
import { lookUpEdges } from '../../src/reader/query/lookup/found-edges.js';
import { readableNames } from '../../src/reader/query/plain-table.js';
import { listsLacking } from '../sides.js';
import { type Cell, rowsOf } from './cells.js';
import { type Archive, type Call, edgeNamed } from './open.js';
import { nameVertices, type Vertex } from './vertices.js';

/** An edge's far end, and its properties. */
export interface Neighbour {
  readonly other: Vertex;
  readonly cells: readonly Cell[];
}

interface Question {
  readonly edge: string;
  readonly direction: Direction;
  readonly id: number;
  readonly offset: number;
  readonly limit: number;
}

/** Some of a vertex's edges of one type, and how many it has. */
export async function neighbours(
  archive: Archive,
  { edge, direction, id, offset, limit }: Question,
  { signal, onProgress }: Call,
): Promise<{ total: number; edges: Neighbour[] }> {
  const info = edgeNamed(archive.graph, edge);
  const { stored } = archive.graph;
  const toSearch = (await stored.list(info).count()) * listsLacking(info, direction).length;
  let searched = 0;
  const found = await lookUpEdges(stored.edges(info), Int32Array.of(id), direction, signal, (edges) => {
    searched += edges;
    onProgress(searched / toSearch);
  });
  const [total] = found.degrees;
  const ranks = Int32Array.from(
    { length: Math.max(0, Math.min(limit, total - offset)) },
    (_, at) => offset + at,
  );
  const picks = { ranks, owners: new Int32Array(ranks.length) };
  const [ids, properties] = await Promise.all([
    found.neighbors(picks),
    found.read(readableNames(info), picks),
  ]);
  const others = await nameVertices(archive, direction === 'in' ? info.srcType : info.dstType, [...ids]);
  const rows = rowsOf([...properties.columns.values()], ids.length);
  return { total, edges: others.map((other, at) => ({ other, cells: rows[at] })) };
}
