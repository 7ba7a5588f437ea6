import { type GraphInfo, relayout } from '../info/index.js';
import { StoredGraph } from '../reader/table/index.js';
import type { Context } from '../runtime/index.js';
import { Folder, SpillStore } from '../store/index.js';
import {
  type Destination,
  type JobOptions,
  runWrite,
  type WriteInput,
  type WriteJob,
  type WriteReport,
  writeGraph,
  writeTables,
} from '../writer/index.js';
import { CarvedDefinition } from './carve/carved-definition.js';
import { stagePlan } from './graph-transformer.js';
import type { OrderOptions } from './order/locality.js';
import { TransformPlan } from './plan.js';

/** The tables of an import, as the types of `graph`. */
type InputFor = (job: WriteJob, graph: GraphInfo) => WriteInput;

/**
 * Writes the tables of an import. An order of the vertices can be found only when all edges have their ids, so with
 * one the graph is first written to the spill, and then transformed.
 */
export function writeImported(
  context: Context,
  destination: Destination,
  options: JobOptions & OrderOptions,
  inputFor: InputFor,
): Promise<WriteReport> {
  const { graph } = destination;
  return writeGraph(context, destination, { ...options, operation: 'import' }, async (job) => {
    if (!options.order) return writeTables(job, inputFor(job, graph));
    const { source, report } = await writeDraft(context, graph, options, inputFor);
    const from = { context, source, carved: new CarvedDefinition(source.info, {}), mayCopy: false };
    await stagePlan(job, await TransformPlan.make(from, destination, { order: options.order }));
    return report;
  });
}

async function writeDraft(context: Context, graph: GraphInfo, options: JobOptions, inputFor: InputFor) {
  const store = new SpillStore(context.spill);
  const draft = relayout(graph, { fileType: 'parquet', adjLists: ['unordered_by_source'] }).with({
    prefix: 'draft/',
    store,
  });
  const { onBadRow, onMissingEndpoint } = options;
  const root = new Folder('draft/', store);
  const report = await runWrite(context, root, { onBadRow, onMissingEndpoint }, async (start) => {
    const job = await start('');
    return writeTables(job, inputFor(job, draft));
  });
  return { source: await StoredGraph.open(draft, { store }), report };
}
