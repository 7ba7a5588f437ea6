import { STAGE_FOLDER } from '../../archive/index.js';
import { edgeName } from '../../info/index.js';
import { withContext } from '../../runtime/index.js';
import type { RowOptions, WriteJob, WriteOptions, WriteReport } from '../../writer/index.js';
import { type Destination, writeGraph } from '../../writer/index.js';
import { checkReachable } from '../files.js';
import { Chunks } from './chunks.js';
import type { Cluster } from './cluster.js';
import { Edges } from './edges.js';
import { writeLists } from './lists.js';
import { checkWritable } from './refusals.js';
import type { SparkInput } from './rows.js';
import { Scratch } from './scratch.js';
import { Vertices } from './vertices.js';

type Options = WriteOptions & Pick<RowOptions, 'onMissingEndpoint'>;

const EMPTY_REPORT: WriteReport = {
  vertices: {},
  edges: {},
  skippedEdges: 0,
  createdVertices: 0,
  badRows: 0,
};

/**
 * The counterpart of `writeTables`: Spark makes the chunks, and the local write path locks, stages and
 * publishes. `before` runs once the way is known to be clear.
 */
export async function writeOnSpark(
  cluster: Cluster,
  destination: Destination,
  input: SparkInput,
  options: Options,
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
    input.vertices.map((one) => [one.info.type, new Vertices(one, keysOf(one.info.type))]),
  );
  const edges = input.edges.map((one) => new Edges(one, vertices, options.onMissingEndpoint));
  await checkWritable(cluster, graph);

  const fill = async (job?: WriteJob) => {
    const scratch = new Scratch(cluster, root, `${job?.stage.scratch ?? STAGE_FOLDER}${cluster.id}/`);
    await scratch.checkShared();
    await before?.();
    return stageTables(scratch, [...vertices.values()], edges, options, job);
  };
  // Spark does the work that threads would.
  if (!cluster.options.dryRun)
    return withContext({ ...options, threads: 1 }, (context) =>
      writeGraph(context, destination, options, fill),
    );
  await fill();
  return EMPTY_REPORT;
}

/** A dry run has no `job`. */
async function stageTables(
  scratch: Scratch,
  vertices: readonly Vertices[],
  edges: readonly Edges[],
  options: Options,
  job?: WriteJob,
): Promise<WriteReport> {
  // All is checked before any chunk is written, and only then are the vertex counts final.
  for (const table of [...vertices, ...edges]) await table.load(scratch);
  const chunks = new Chunks(scratch, options);
  for (const table of vertices) {
    await table.write(chunks);
    await job?.putCount(table.info.getVerticesNumFilePath(), table.count);
  }
  const edgeCounts = new Map<string, number>();
  for (const table of edges) {
    const { info } = table;
    for (const list of await writeLists(scratch, chunks, table)) {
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
