import { type GraphSource, LAYOUT_RULES, type LayoutOptions } from '../info/index.js';
import { type Context, checkOptions, mapAll, withContext } from '../runtime/index.js';
import {
  identify,
  inIdOrder,
  type WriteJob,
  type WriteReport,
  writeGraph,
  writeTables,
} from '../writer/index.js';
import {
  planRelayout,
  planTransform,
  TRANSFORM_RULES,
  type TransformOptions,
  type TransformPlan,
} from './plan.js';

/** The most that is in memory of a file that is being copied. */
const COPY_BYTES = 16 * 2 ** 20;

/** Writes one graph's data in the layout of another definition. Vertices keep their ids, unless the options change them. */
export const GraphTransformer = Object.freeze({
  /**
   * Writes the data that `dest` defines, under its prefix; its YAML is the caller's. It may differ from the
   * source in file types, adjacency lists, chunk sizes and groups, leave out types, properties and labels, and
   * give a property another type where no value changes.
   */
  async transform(
    source: GraphSource,
    dest: GraphSource,
    options: TransformOptions = {},
  ): Promise<WriteReport> {
    checkOptions('transform', options, TRANSFORM_RULES);
    return withContext(options, async (context) =>
      writePlan(context, await planTransform(context, source, dest, options), options),
    );
  },

  /** Writes the source into `folder`, YAML included, changing only what the options state. */
  async relayout(
    source: GraphSource,
    folder: string | URL,
    options: TransformOptions & LayoutOptions = {},
  ): Promise<WriteReport> {
    checkOptions('relayout', options, { ...LAYOUT_RULES, ...TRANSFORM_RULES });
    return withContext(options, async (context) =>
      writePlan(context, await planRelayout(context, source, folder, options), options),
    );
  },
});

async function writePlan(
  context: Context,
  plan: TransformPlan,
  options: TransformOptions,
): Promise<WriteReport> {
  const identity = await identityOf(plan, options);
  return writeGraph(context, plan.destination, { ...options, identity, operation: 'transform' }, (job) =>
    stagePlan(job, plan),
  );
}

export async function stagePlan(job: WriteJob, plan: TransformPlan): Promise<WriteReport> {
  const [{ context }, { files }] = [job, plan.source];
  for (const [done, [from, to]] of plan.copies.entries()) {
    const weight = Math.min(files.checksum(from)?.[0] ?? COPY_BYTES, COPY_BYTES);
    await job.putFile(to, weight, () => files.readBlocks(from, context.signal));
    context.report({ stage: 'copy', rows: 0, fraction: (done + 1) / plan.copies.length });
  }
  const vertices = plan.vertices.map(({ isReordered, ...input }) => {
    const { info, source, chunkSets = [] } = input;
    return isReordered && source ? { ...input, source: inIdOrder(job, info, chunkSets, source) } : input;
  });
  const report = await writeTables(job, { vertices, edges: plan.edges });
  // The writer does not see an edge type whose files were all copied.
  return { ...report, edges: { ...Object.fromEntries(plan.edgeCounts), ...report.edges } };
}

/** A transform that is run again with the same identity keeps the work that was finished. */
async function identityOf(
  { source: { info, files }, destination: { graph }, reads, copies }: TransformPlan,
  { compression, rename, where, around, order }: TransformOptions,
): Promise<string | undefined> {
  // The chunks that decide the new ids are not all among `reads`, so such a transform starts again.
  if (where || around || order) return undefined;
  const paths = [...reads, ...copies.map(([from]) => from)];
  const versions = await mapAll(paths, async (path) => files.checksum(path) ?? (await files.stat(path)));
  const definitions = [info, graph].map(({ vertices, edges }) =>
    [...vertices, ...edges].map((type) => type.dump()),
  );
  return identify('transform', files.location, graph.name, definitions, versions, compression, rename);
}
