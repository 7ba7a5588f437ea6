import { findPathByIds } from '../../src/analysis/walks/shortest-path.js';
import type { EdgeInfo } from '../../src/info/edge-info.js';
import { edgeName } from '../../src/info/fields.js';
import { lookUpEdges } from '../../src/reader/query/lookup/found-edges.js';
import { type Archive, type Call, edgeNamed } from './open.js';
import { nameVertices, type Vertex } from './vertices.js';

export interface PathQuestion {
  readonly from: Vertex;
  readonly to: Vertex;
  readonly edges: readonly string[];
  readonly weight?: string;
  /** Whether directed edges may be followed backwards too. */
  readonly isEitherWay: boolean;
}

/** An edge of a path, as it is stored. */
export interface Hop {
  readonly edge: string;
  readonly src: Vertex;
  readonly dst: Vertex;
}

export async function findPath(archive: Archive, question: PathQuestion, call: Call) {
  const { from, to, weight, isEitherWay } = question;
  const edges = question.edges.map((name) => edgeNamed(archive.graph, name));
  const goesBack = ({ directed }: EdgeInfo) => isEitherWay || !directed;
  const choice = edges.map((edge) => ({
    type: [edge.srcType, edge.edgeType, edge.dstType] as const,
    direction: goesBack(edge) ? ('both' as const) : ('out' as const),
  }));
  const path = await findPathByIds(archive.graph.stored, choice, [from, to], {
    weight,
    signal: call.signal,
    onProgress: ({ fraction }) => fraction !== undefined && call.onProgress(fraction),
  });
  if (!path) return undefined;

  const vertices = await Promise.all(
    path.vertices.map(async ({ type, id }) => (await nameVertices(archive, type, [id]))[0]),
  );
  const hops: Hop[] = [];
  for (const [at, far] of vertices.slice(1).entries()) {
    const near = vertices[at];
    for (const edge of edges) {
      if (await isStored(archive, edge, near, far, call))
        hops.push({ edge: edgeName(edge), src: near, dst: far });
      else if (goesBack(edge) && (await isStored(archive, edge, far, near, call)))
        hops.push({ edge: edgeName(edge), src: far, dst: near });
    }
  }
  return { vertices, hops, cost: path.cost };
}

async function isStored(
  { graph }: Archive,
  edge: EdgeInfo,
  src: Vertex,
  dst: Vertex,
  { signal }: Call,
): Promise<boolean> {
  if (edge.srcType !== src.type || edge.dstType !== dst.type) return false;
  const bySource = edge.adjLists.some(({ alignedBy }) => alignedBy === 'src');
  const [near, far] = bySource ? [src, dst] : [dst, src];
  const found = await lookUpEdges(
    graph.stored.edges(edge),
    Int32Array.of(near.id),
    bySource ? 'out' : 'in',
    signal,
  );
  return (await found.neighbors()).includes(far.id);
}
