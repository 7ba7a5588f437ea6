import { type Batch, batchBytes } from '../column/index.js';
import { GraphArError } from '../errors.js';
import type { GraphSource } from '../info/index.js';
import { checkOptions, withContext } from '../runtime/index.js';
import { type Change, GraphChanges } from '../update/index.js';
import { compareGraphs, DIFF_RULES, type DiffOptions } from './compare-graphs.js';
import { toChange } from './keyed-rows.js';
import type { DiffSummary } from './summary.js';

/** The changes that turn one graph into another, with their counts. */
export type GraphDiff = GraphChanges & { readonly summary: DiffSummary };

/**
 * Compares two graphs, or two versions of one, by their keys. The result holds the rows that differ in memory,
 * and `updateGraph` takes it.
 */
export async function diffGraphs(
  graph: GraphSource,
  other: GraphSource,
  options: DiffOptions = {},
): Promise<GraphDiff> {
  checkOptions('diffGraphs', options, DIFF_RULES);
  return withContext(options, async (context) => {
    const { summary, changes } = await compareGraphs(context, graph, other, options);
    const held: Change[] = [];
    let bytes = 0;
    for (const change of changes) {
      const batches: Batch[] = [];
      for await (const batch of change.table.rows()) {
        bytes += batchBytes(batch);
        if (bytes > context.residentLimit) throw diffTooLarge(context.residentLimit);
        batches.push(batch);
      }
      async function* rows() {
        yield* batches;
      }
      held.push(toChange({ ...change, table: { ...change.table, rows } }));
    }
    return Object.assign(
      new GraphChanges().include(async () => held),
      { summary },
    );
  });
}

function diffTooLarge(limit: number): GraphArError {
  const advice = 'allow more memory, or write them to files with `graphar diff --out`';
  return new GraphArError('LIMIT_EXCEEDED', `the rows that differ take over ${limit} bytes; ${advice}`);
}
