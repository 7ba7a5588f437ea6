import { DST_INDEX, SRC_INDEX, VERTEX_INDEX } from '../../src/info/names.js';
import { readableNames, vertexRowNames } from '../../src/reader/query/plain-table.js';
import { collect } from '../../src/runtime/concurrency.js';
import { cellsOf } from './cells.js';
import { type Archive, type Call, edgeNamed } from './open.js';
import { nameVertices } from './vertices.js';

interface Page {
  readonly type: string;
  readonly offset: number;
  readonly limit: number;
}

export async function vertexPage({ graph }: Archive, { type, offset, limit }: Page, { signal }: Call) {
  const vertices = graph.vertices(type);
  const columns = [VERTEX_INDEX, ...vertexRowNames(vertices.info)];
  const rows = cellsOf(await collect(vertices.scan({ columns, offset, limit, signal })));
  return rows.map(([id, ...cells]) => ({ id: Number(id), cells }));
}

export async function edgePage(archive: Archive, { type, offset, limit }: Page, { signal }: Call) {
  const info = edgeNamed(archive.graph, type);
  const edges = archive.graph.edges(info.srcType, info.edgeType, info.dstType);
  const columns = [SRC_INDEX, DST_INDEX, ...readableNames(info)];
  const rows = cellsOf(await collect(edges.scan({ columns, offset, limit, signal })));
  const [sources, destinations] = await Promise.all(
    [info.srcType, info.dstType].map((type, end) =>
      nameVertices(
        archive,
        type,
        rows.map((row) => Number(row[end])),
      ),
    ),
  );
  return rows.map((row, at) => ({ src: sources[at], dst: destinations[at], cells: row.slice(2) }));
}
