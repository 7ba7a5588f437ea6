import { STAGE_FOLDER } from '../../archive/index.js';
import type { JobOptions, WriteJob, WriteOptions, WriteReport } from '../../writer/index.js';
import { type Destination, endpointKeys, writeGraph, writeReportOf } from '../../writer/index.js';
import { checkReachable } from '../files.js';
import { JobChunks } from './chunks.js';
import type { Cluster } from './cluster.js';
import { JobEdges } from './edges.js';
import { writeLists } from './lists.js';
import { checkWritable } from './refusals.js';
import type { SparkInput } from './rows.js';
import { JobVertices } from './vertices.js';
import { WorkFolder } from './work-folder.js';

/**
 * The counterpart of `writeTables`: Spark makes the chunks, and the local write path locks, stages and
 * commits. `before` runs once the destination is known to be free.
 */
export async function writeOnSpark(
  cluster: Cluster,
  destination: Destination,
  input: SparkInput,
  options: WriteOptions & Pick<JobOptions, 'onMissingEndpoint' | 'operation'>,
  before?: () => Promise<void>,
): Promise<WriteReport> {
  const { graph, root } = destination;
  checkReachable(root);
  const keysOf = endpointKeys(input.vertices, input.edges);
  const vertices = input.vertices.map((one) => new JobVertices(one, keysOf(one.info.type)));
  const edges = input.edges.map((one) => new JobEdges(one, vertices, options.onMissingEndpoint));
  await checkWritable(cluster, graph);

  // A dry run has no `job`.
  const fill = async (job?: WriteJob) => {
    const work = new WorkFolder(cluster, root, `${job?.stage.scratch ?? STAGE_FOLDER}${cluster.id}/`);
    await work.checkShared();
    await before?.();
    // Edges may create vertices, so every table is loaded and checked before any chunk is written.
    for (const table of [...vertices, ...edges]) await table.load(work);
    const chunks = new JobChunks(work, options);
    for (const table of vertices) {
      await table.write(chunks);
      await job?.putCount(table.info.getVerticesNumFilePath(), table.count);
    }
    for (const table of edges) await writeLists(work, chunks, table, job);
    await chunks.stageAll(job?.stage);
    return writeReportOf(vertices, edges, {
      skippedEdges: edges.reduce((sum, { skipped }) => sum + skipped, 0),
      createdVertices: vertices.reduce((sum, { created }) => sum + created, 0),
    });
  };
  if (!cluster.options.dryRun) return writeGraph(cluster.context, destination, options, fill);
  await fill();
  return writeReportOf([], []);
}
