import { type Command, InvalidArgumentError, Option } from 'commander';
import type { EdgeType } from '../../analysis/index.js';
import { planSample } from '../../analysis/sample/plan.js';
import {
  SAMPLE_EXTENSIONS,
  type WriteSampleOptions,
  writeSamples,
} from '../../analysis/sample/write-samples.js';
import { COMPRESSIONS } from '../../codec/index.js';
import { GraphArError } from '../../errors.js';
import type { EdgeInfo } from '../../info/index.js';
import { DIRECTIONS, requireKeys } from '../../reader/query/index.js';
import { StoredGraph } from '../../reader/table/index.js';
import { memoryBudget } from '../../runtime/index.js';
import { runCall } from '../call.js';
import { findEdgeType, findEdgeTypes } from '../edge-types.js';
import {
  type AtFlag,
  addGraphArgument,
  addOnlyWriterFlag,
  addResourceFlags,
  anyNumber,
  graphOf,
  positiveInteger,
} from '../flags.js';
import { formatCount, print } from '../output.js';

interface SampleFlags extends Omit<WriteSampleOptions, 'vertexProperties' | 'edgeProperties'>, AtFlag {
  readonly out: string;
  readonly rootType?: string;
  readonly key?: string[];
  readonly edge?: string[];
  readonly vertexProperties?: string[];
  readonly edgeProperties?: string[];
  readonly link?: string;
  readonly positives?: number;
  readonly negatives?: number;
}

/** The cache's share of the memory budget. The rest is for the rows that are being written. */
const CACHE_SHARE = 0.3;

export function define(command: Command): void {
  addGraphArgument(command)
    .description('write a random k-hop neighbourhood of each root, for graph learning')
    .requiredOption('--out <folder>', 'where the tables go')
    .requiredOption('--fan-out <counts>', 'the edges to draw at each hop, such as 10,10 or all,5', fanOut)
    .option('--root-type <type>', "the roots' vertex type, if the graph has several")
    .option('--key <key>', "a root's primary key; repeat it for more (default: every vertex)", collectValues)
    .option('--max-roots <n>', 'keep this many of the roots, chosen at random', positiveInteger)
    .option(
      '-e, --edge <type>',
      'an edge type to follow: its name, or SRC:EDGE:DST; repeat it for more (default: all)',
      collectValues,
    )
    .addOption(
      new Option('--direction <way>', 'which edges to follow (default: out; both if undirected)').choices(
        DIRECTIONS,
      ),
    )
    .option('--seed <n>', 'the same seed gives the same samples (default: 0)', wholeNumber)
    .option(
      '--vertex-properties <names>',
      '[TYPE=]A,B: properties to fill in, beside the primary key',
      collectValues,
    )
    .option('--edge-properties <names>', '[SRC:EDGE:DST=]A,B: the same for edges', collectValues)
    .option('--link <type>', 'draw pairs for predicting this edge type: its name, or SRC:EDGE:DST')
    .option('--positives <n>', 'pairs with such an edge, for each root (default: 1)', wholeNumber)
    .option('--negatives <n>', 'pairs without one, for each root (default: 1)', wholeNumber)
    .addOption(
      new Option('--format <type>', "Parquet (the default), JSON Lines, or GiGL's TFRecords").choices(
        Object.keys(SAMPLE_EXTENSIONS),
      ),
    )
    .addOption(new Option('--compression <codec>', 'of Parquet files (default: zstd)').choices(COMPRESSIONS))
    .option('--label-property <name>', "for tfrecord, the roots' label, for node classification samples")
    .option(
      '--fill <number>',
      'for tfrecord, what stands for a null feature, and pads short lists',
      anyNumber,
    )
    .option('--batch-size <n>', 'roots to sample at once (default: 1024)', positiveInteger)
    .option('--overwrite', "replace the folder's samples, if it has any");
  addResourceFlags(addOnlyWriterFlag(command)).action(sample);
}

async function sample(_: unknown, flags: SampleFlags, command: Command): Promise<void> {
  const { link, positives, negatives } = flags;
  if (link === undefined && (positives ?? negatives) !== undefined)
    command.error('error: --positives and --negatives go with --link');
  const isRecords = flags.format === 'tfrecord';
  if (!isRecords && (flags.labelProperty ?? flags.fill) !== undefined)
    command.error('error: --label-property and --fill go with --format tfrecord');
  if (isRecords && flags.compression) command.error('error: --compression does not apply to tfrecord');
  const { roots, rows } = await runCall(async (call) => {
    const graph = await StoredGraph.open(graphOf(command), {
      ...call,
      at: flags.at,
      cacheSize: Math.max(1024, Math.floor(memoryBudget(flags) * CACHE_SHARE)),
    });
    const { info } = graph;
    const types = info.vertices.map(({ type }) => type);
    const rootType = flags.rootType ?? onlyOne(types, '--root-type');
    const shape = {
      ...flags,
      ...call,
      edges: flags.edge?.flatMap((name) => findEdgeTypes(info, name)).map(tripleOf),
      links:
        link === undefined ? undefined : { edge: tripleOf(findEdgeType(info, link)), positives, negatives },
      vertexProperties: undefined,
      edgeProperties: undefined,
    };
    const { vertices, edges } = await planSample(graph, rootType, shape);
    // Ids mean little outside the archive, so the keys come along. A record has no place for them.
    const keys = [...vertices].map(([type]) => [type, info.getVertexInfo(type).getPrimaryKey()] as const);
    return writeSamples(graph, rootType, flags.out, {
      ...shape,
      roots: flags.key && (await requireKeys(graph.vertices(rootType), flags.key, call.signal)),
      vertexProperties: byType(flags.vertexProperties, () => rootType, isRecords ? [] : keys),
      edgeProperties: byType(flags.edgeProperties, () =>
        onlyOne([...edges.keys()], 'SRC:EDGE:DST= before the properties'),
      ),
    });
  });
  const tables = Object.entries(rows).map(
    ([folder, count]) => `${folder}: ${formatCount(count)} ${isRecords ? 'records' : 'rows'}`,
  );
  print([`${formatCount(roots)} roots`, ...tables].join('\n'));
}

function tripleOf({ srcType, edgeType, dstType }: EdgeInfo): EdgeType {
  return [srcType, edgeType, dstType];
}

function onlyOne(types: readonly string[], remedy: string): string {
  if (types.length === 1) return types[0];
  const reason = `say which type with ${remedy}; there are ${types.join(', ') || 'none'}`;
  throw new GraphArError('INVALID_ARGUMENT', reason);
}

/** Reads flags of the form `[TYPE=]A,B`, after any properties that come `first`. */
function byType(
  flags: readonly string[] = [],
  defaultType: () => string,
  first: readonly (readonly [string, string | undefined])[] = [],
): Record<string, string[]> {
  const lists = new Map(first.map(([type, name]) => [type, name === undefined ? [] : [name]]));
  for (const flag of flags) {
    const at = flag.indexOf('=');
    const type = at < 0 ? defaultType() : flag.slice(0, at);
    lists.set(type, [...new Set([...(lists.get(type) ?? []), ...flag.slice(at + 1).split(',')])]);
  }
  return Object.fromEntries(lists);
}

function fanOut(text: string): number[] {
  return text.split(',').map((count) => (count.trim() === 'all' ? Infinity : wholeNumber(count.trim())));
}

function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 0 up.');
}

function collectValues(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
