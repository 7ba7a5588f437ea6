import { edgeName, isSameEdge } from '../info/index.js';
import type { StoredGraph } from '../reader/table/index.js';
import { GraphTables, type WriteJob } from '../writer/index.js';
import { EdgeUpdate } from './edges/edge-update.js';
import type { UpdatePlan } from './plan.js';
import type { ChangeCounts, UpdateReport, VertexChangeCounts } from './report.js';
import { VertexUpdate } from './vertices/vertex-update.js';

/** Stages the chunks, offsets and counts that the changes touch. `removals` gathers the files that are no longer needed. */
export async function stageChanges(
  job: WriteJob,
  stored: StoredGraph,
  plan: UpdatePlan,
  removals: Set<string>,
): Promise<Omit<UpdateReport, 'outcome'>> {
  const { graph } = plan;
  const keyed = new GraphTables(
    plan.vertices.filter(({ kind }) => kind === 'upsert' || kind === 'append'),
    [],
  );
  const edgeChanges = plan.edges.map((change) => {
    const [src, dst] = keyed.endpoints(graph, change);
    return {
      ...change,
      ends: [
        { ...src, type: change.srcType },
        { ...dst, type: change.dstType },
      ],
    };
  });

  const vertices = new Map<string, VertexUpdate>();
  for (const info of graph.vertices) {
    const changes = plan.vertices.filter(({ type }) => type === info.type);
    const ends = edgeChanges.flatMap((change) => change.ends).filter(({ type }) => type === info.type);
    if (changes.length + ends.length === 0) continue;
    const update = await VertexUpdate.open(job, stored, info, ends);
    await update.read(changes, job.sortingBytes / 4 / plan.vertices.length);
    vertices.set(info.type, update);
  }

  const edges: EdgeUpdate[] = [];
  for (const info of graph.edges) {
    const [src, dst] = [vertices.get(info.srcType), vertices.get(info.dstType)];
    const changes = edgeChanges
      .filter((change) => isSameEdge(change, info))
      .map((change) => ({
        ...change,
        ends: change.ends.map((end) => ({ ...end, vertices: vertices.get(end.type) })),
      }));
    if (!src && !dst && changes.length === 0) continue;
    const update = await EdgeUpdate.open(job, stored, info, { src: src?.ids, dst: dst?.ids });
    if (!update.hasData && changes.length === 0 && !src?.ids.removed && !dst?.ids.removed) continue;
    await update.write(changes, removals);
    edges.push(update);
  }

  // Edges may create vertices, so the counts are final only now.
  const vertexCounts: [string, VertexChangeCounts][] = [];
  for (const [type, update] of vertices) vertexCounts.push([type, await update.write(removals)]);
  const edgeCounts: [string, ChangeCounts][] = [];
  for (const update of edges) edgeCounts.push([edgeName(update.info), await update.finish(removals)]);
  await job.flush();
  return { vertices: Object.fromEntries(vertexCounts), edges: Object.fromEntries(edgeCounts), ...job.tally };
}
