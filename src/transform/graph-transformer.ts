import type { ReadOptions } from '../archive/index.js';
import {
  edgeName,
  type GraphSource,
  graphInfoOf,
  LAYOUT_RULES,
  type LayoutOptions,
  relayout,
} from '../info/index.js';
import { StoredGraph } from '../reader/table/index.js';
import { checkOptions, FLAG, mapAll, OBJECT, type Rules, withContext } from '../runtime/index.js';
import type { Store } from '../store/index.js';
import { Folder } from '../store/index.js';
import {
  type Destination,
  definedDestination,
  identify,
  WRITE_RULES,
  type WriteOptions,
  type WriteReport,
  writeGraph,
  writeTables,
} from '../writer/index.js';
import { checkCompatible } from './compatibility.js';
import { sourceFileTest } from './overlap.js';
import { TransformPlan } from './plan.js';

/** What a transform takes. `store` serves both graphs, unless one of the two below is given. */
export interface TransformOptions extends WriteOptions, Pick<ReadOptions, 'verifyChecksums'> {
  readonly sourceStore?: Store;
  readonly destStore?: Store;
}

export const TRANSFORM_RULES: Rules<TransformOptions> = {
  ...WRITE_RULES,
  sourceStore: OBJECT,
  destStore: OBJECT,
  verifyChecksums: FLAG,
};

/** Writes one graph's data in the layout of another definition. Vertices keep their ids. */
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
    const stored = await openSource(source, options);
    const store = options.destStore ?? options.store;
    const graph = await graphInfoOf(dest, { ...options, store });
    return run(stored, definedDestination(graph, { store }), options);
  },

  /** Writes the whole source into `folder`, YAML included, changing only the layout options that are given. */
  async relayout(
    source: GraphSource,
    folder: string | URL,
    options: TransformOptions & LayoutOptions = {},
  ): Promise<WriteReport> {
    checkOptions('relayout', options, { ...LAYOUT_RULES, ...TRANSFORM_RULES });
    const stored = await openSource(source, options);
    const root = new Folder(folder, options.destStore ?? options.store);
    return run(stored, { graph: relayout(stored.info, options), root, savesInfo: true }, options);
  },
});

function openSource(source: GraphSource, options: TransformOptions): Promise<StoredGraph> {
  return StoredGraph.open(source, { ...options, store: options.sourceStore ?? options.store });
}

async function run(
  source: StoredGraph,
  destination: Destination,
  options: TransformOptions,
): Promise<WriteReport> {
  const { graph, root } = destination;
  const { files } = source;
  checkCompatible(source.info, graph);
  const mayCopy = options.compression === undefined && options.deltaEncoding === undefined;
  const plan = await TransformPlan.make(source, graph, mayCopy);
  const paths = [...plan.reads, ...plan.copies.map(([from]) => from)];
  const versions = await mapAll(paths, async (path) => files.checksum(path) ?? (await files.stat(path)));
  const definitions = [source.info, graph].map(({ vertices, edges }) =>
    [...vertices, ...edges].map((type) => type.dump()),
  );
  const identity = await identify(
    'transform',
    files.location,
    graph.name,
    definitions,
    versions,
    options.compression,
  );

  return withContext(options, (context) =>
    writeGraph(
      context,
      { ...destination, isSource: sourceFileTest(source, root) },
      { ...options, identity },
      async (job) => {
        for (const [done, [from, to]] of plan.copies.entries()) {
          await job.putFile(to, files.checksum(from)?.[0] ?? 0, () => files.read(from, options.signal));
          job.context.report({ stage: 'copy', rows: 0, fraction: (done + 1) / plan.copies.length });
        }
        const report = await writeTables(job, plan);
        return {
          ...report,
          edges: Object.fromEntries([...plan.edgeCounts].map(([info, count]) => [edgeName(info), count])),
        };
      },
    ),
  );
}
