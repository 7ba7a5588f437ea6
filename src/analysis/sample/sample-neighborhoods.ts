import type { Table } from 'apache-arrow';
import { type Batch, widen } from '../../column/index.js';
import { tableAsRead } from '../../reader/query/readers.js';
import { type GraphInput, openGraph } from '../open.js';
import { checkSampleOptions, type SampleOptions } from './options.js';
import { LINK_FIELDS, planSample, type SampleTable } from './plan.js';
import { sampleRows } from './stream.js';

/** The neighbourhoods of some roots. Each table starts with `_root`, and a root's rows lie together. */
export interface SampleBatch {
  /** The roots' ids. */
  readonly roots: BigInt64Array;
  /** By vertex type: a row for each root and each vertex that it reached, itself first. */
  readonly vertices: Readonly<Record<string, Table>>;
  /** By `SRC:EDGE:DST`: a row for each edge drawn. */
  readonly edges: Readonly<Record<string, Table>>;
  /** The positive and negative pairs, if `links` asked for them. */
  readonly links?: Table;
}

/**
 * Streams a random k-hop neighbourhood for each root. What a root gets depends on the graph, the options and the
 * seed, and not on the other roots, the batch size or the archive's layout.
 */
export async function* sampleNeighborhoods(
  graph: GraphInput,
  rootType: string,
  options: SampleOptions,
): AsyncGenerator<SampleBatch> {
  checkSampleOptions(options);
  const plan = await planSample(await openGraph(graph, options), rootType, options);
  for await (const { roots, vertices, edges, links } of sampleRows(plan)) {
    yield {
      roots: widen(roots),
      vertices: toSampleTables(plan.vertices, vertices),
      edges: toSampleTables(plan.edges, edges),
      links: links && tableAsRead([links], LINK_FIELDS),
    };
  }
}

function toSampleTables(
  plans: ReadonlyMap<string, SampleTable<unknown>>,
  batches: ReadonlyMap<string, Batch>,
): Record<string, Table> {
  return Object.fromEntries(
    [...plans].map(([name, { fields }]) => [name, tableAsRead([batches.get(name) as Batch], fields)]),
  );
}
