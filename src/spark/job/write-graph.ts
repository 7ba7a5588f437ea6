import { STAGE_FOLDER } from '../../archive/index.js';
import { edgeName } from '../../info/index.js';
import type { RowOptions, WriteJob, WriteOptions, WriteReport } from '../../writer/index.js';
import { type Destination, writeGraph } from '../../writer/index.js';
import { checkReachable } from '../files.js';
import { JobChunks } from './chunks.js';
import type { Cluster } from './cluster.js';
import { JobEdges } from './edges.js';
import { writeLists } from './lists.js';
import { checkWritable } from './refusals.js';
import type { SparkInput } from './rows.js';
import { JobVertices } from './vertices.js';
import { WorkFolder } from './work-folder.js';

type SparkWriteOptions = WriteOptions & Pick<RowOptions, 'onMissingEndpoint'>;

const EMPTY_REPORT: WriteReport = {
  vertices: {},
  edges: {},
  skippedEdges: 0,
  createdVertices: 0,
  badRows: 0,
};

/**
 * The counterpart of `writeTables`: Spark makes the chunks, and the local write path locks, stages and
 * commits. `before` runs once the destination is known to be free.
 */
export async function writeOnSpark(
  cluster: Cluster,
  destination: Destination,
  input: SparkInput,
  options: SparkWriteOptions,
  before?: () => Promise<void>,
): Promise<WriteReport> {
  const { graph, root } = destination;
  checkReachable(root);
  const ends = input.edges.flatMap(({ info, src, dst }) => [
    { type: info.srcType, key: src.key },
    { type: info.dstType, key: dst.key },
  ]);
  const keysOf = (wanted: string) => ends.flatMap(({ type, key }) => (type === wanted ? (key ?? []) : []));
  const vertices = new Map(
    input.vertices.map((one) => [one.info.type, new JobVertices(one, keysOf(one.info.type))]),
  );
  const edges = input.edges.map((one) => new JobEdges(one, vertices, options.onMissingEndpoint));
  await checkWritable(cluster, graph);

  const fill = async (job?: WriteJob) => {
    const work = new WorkFolder(cluster, root, `${job?.stage.scratch ?? STAGE_FOLDER}${cluster.id}/`);
    await work.checkShared();
    await before?.();
    return stageTables(work, [...vertices.values()], edges, options, job);
  };
  if (!cluster.options.dryRun) return writeGraph(cluster.context, destination, options, fill);
  await fill();
  return EMPTY_REPORT;
}

/** A dry run has no `job`. */
async function stageTables(
  work: WorkFolder,
  vertices: readonly JobVertices[],
  edges: readonly JobEdges[],
  options: SparkWriteOptions,
  job?: WriteJob,
): Promise<WriteReport> {
  // JobEdges may create vertices, so every table is loaded and checked before any chunk is written.
  for (const table of [...vertices, ...edges]) await table.load(work);
  const chunks = new JobChunks(work, options);
  for (const table of vertices) {
    await table.write(chunks);
    await job?.putCount(table.info.getVerticesNumFilePath(), table.count);
  }
  const edgeCounts = new Map<string, number>();
  for (const table of edges) {
    const { info } = table;
    for (const list of await writeLists(work, chunks, table)) {
      await job?.putCount(info.getVerticesNumFilePath(list.type), list.vertices);
      for (const [part, count] of list.edges.entries())
        await job?.putCount(info.getEdgesNumFilePath(part, list.type), count);
      edgeCounts.set(edgeName(info), sum(list.edges));
    }
  }
  await chunks.adopt(job?.stage);
  return {
    ...EMPTY_REPORT,
    vertices: Object.fromEntries(vertices.map(({ info, count }) => [info.type, count])),
    edges: Object.fromEntries(edgeCounts),
    skippedEdges: sum(edges.map(({ skipped }) => skipped)),
    createdVertices: sum(vertices.map(({ created }) => created)),
  };
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
