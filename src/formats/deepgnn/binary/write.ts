import { type Column, type FixedColumn, getColumn, isNull, PIECE_BYTES } from '../../../column/index.js';
import { GraphArError, locate } from '../../../errors.js';
import { type Context, once } from '../../../runtime/index.js';
import { encodeText } from '../../../text/index.js';
import { checkCells } from '../../shared/check-cells.js';
import { legendFile } from '../../shared/learning/output.js';
import type { PlanOutput } from '../../shared/output.js';
import { type EdgeMembers, type NodeMembers, planMembers } from '../members.js';
import { nodeTypeAt, nodeWindows } from '../walk-nodes.js';
import { type Elements, Partition } from './partition.js';

export interface DeepGnnBinaryOutputOptions {
  /** For `deepgnn-binary`: how many partitions the nodes are dealt into. Default: 1. */
  readonly partitions?: number;
}

/** Each type number costs a file in every partition, and each feature id 8 bytes in every row. */
const MAX_NUMBER = 2 ** 16 - 1;
const MAX_FILES = 2 ** 18;

/** The files that DeepGNN's engine loads, `meta.json` among them. */
export const planDeepGnnBinary: PlanOutput<DeepGnnBinaryOutputOptions> = async (graph, options, context) => {
  const { nodes, edges, legend } = await planMembers(graph, [], context);
  for (const one of [...nodes, ...edges]) checkFeatures(one);
  for (const { table, members } of [...nodes, ...edges])
    await checkCells(table, members.weight ? [members.weight] : [], checkWeight, context);
  const typeCounts = { nodes: await countTypes(nodes), edges: await countTypes(edges) };
  const { partitions: length = 1 } = options;
  if (length * (8 + typeCounts.nodes + typeCounts.edges) > MAX_FILES)
    throw new GraphArError(
      'LIMIT_EXCEEDED',
      `there would be over ${MAX_FILES} files; lower partitions (--partitions)`,
    );

  const partitions = Array.from({ length }, (_, number) => new Partition(number, typeCounts));
  const fill = once(() => fillPartitions(partitions, nodes, context));
  async function* meta() {
    yield encodeText(`${JSON.stringify(metaOf(partitions))}\n`);
  }
  const files = [...partitions.flatMap((one) => one.files()), { path: 'meta.json', bytes: meta }];
  return {
    extension: 'index',
    tables: [],
    files: files.map(({ path, bytes }) => ({
      path,
      async *bytes() {
        await fill();
        yield* bytes();
      },
    })),
    guide: legendFile(legend),
  };
};

function checkFeatures({ table, members }: NodeMembers | EdgeMembers): void {
  for (const { id, properties, isTemporal } of members.features) {
    const place = { file: table.info.title, column: properties[0] };
    if (id > MAX_NUMBER)
      throw new GraphArError(
        'LIMIT_EXCEEDED',
        `a feature's id is at most ${MAX_NUMBER}; rename the property`,
        place,
      );
    if (!isTemporal) continue;
    const reason = "a temporal feature is not written; export as deepgnn, and use DeepGNN's own converter";
    throw new GraphArError('UNSUPPORTED', reason, place);
  }
}

function checkWeight(column: Column, row: number): void {
  const weight = Number((column as FixedColumn).values[row]);
  if (weight >= 0 && Number.isFinite(Math.fround(weight))) return;
  const reason =
    'DeepGNN draws by weight, which must be finite and not negative; rename the property to make it a feature';
  throw new GraphArError('INVALID_VALUE', reason, { value: String(weight) });
}

/** The types are numbered from 0, and a number that no row has counts too. */
async function countTypes(types: readonly (NodeMembers | EdgeMembers)[]): Promise<number> {
  const field = types[0]?.members.type ?? 0;
  if (typeof field === 'number') return types.length;
  const { table } = types[0];
  let [count, first] = [0, 0];
  for await (const batch of 'idRows' in table ? table.idRows([field]) : table.propertyRows([field])) {
    const column = getColumn(batch, field.name) as FixedColumn;
    for (let row = 0; row < batch.length; row++) {
      const type = column.values[row];
      if (!isNull(column, row)) count = Math.max(count, Number(type) + 1);
      if (type >= 0 && type <= MAX_NUMBER) continue;
      const reason = `a type is a number from 0 to ${MAX_NUMBER}; rename the property to make it a feature`;
      const place = { file: table.info.title, column: field.name, row: first + row, value: String(type) };
      throw new GraphArError('INVALID_VALUE', reason, place);
    }
    first += batch.length;
  }
  return count;
}

/** The nodes are dealt out in turn, each with its edges, so that every partition has its share of each type. */
async function fillPartitions(
  partitions: readonly Partition[],
  types: readonly NodeMembers[],
  context: Context,
) {
  const files = partitions.flatMap((one) => one.files()).map(({ spilled }) => spilled);
  let dealt = 0;
  for (const nodes of types) {
    const { subject, count } = nodes.table;
    for await (const window of nodeWindows(nodes)) {
      const { first, batch, nodeIds, edges } = window;
      for (let row = 0; row < batch.length; row++) {
        const partition = partitions[dealt % partitions.length];
        try {
          const type = nodeTypeAt(nodes, window, row);
          if (type === undefined) continue;
          partition.addNode(nodeIds[row], Number(type), nodes.members, batch, row);
        } catch (error) {
          throw locate(error, { file: subject, row: first + row });
        }
        partition.addEdges(edges[row]);
        dealt++;
      }
      if (files.reduce((sum, file) => sum + file.bytesInMemory, 0) > PIECE_BYTES)
        for (const file of files) await file.spillTo(context.spill);
      const rows = first + batch.length;
      context.report({ stage: 'export', subject, rows, fraction: rows / count });
    }
  }
  for (const partition of partitions) partition.finish();
}

function metaOf(partitions: readonly Partition[]): object {
  const totals = (kind: string, all: readonly Elements[]) => {
    const counts = all[0].aliases.map((_, type) =>
      all.reduce((sum, { aliases }) => sum + aliases[type].count, 0),
    );
    return {
      [`${kind}_count`]: counts.reduce((sum, count) => sum + count, 0),
      [`${kind}_type_count`]: counts.length,
      [`${kind}_feature_count`]: all.reduce((most, { featureCount }) => Math.max(most, featureCount), 0),
      [`${kind}_count_per_type`]: counts,
    };
  };
  const weights = ({ aliases }: Elements) => aliases.map(({ weight }) => weight);
  const each = partitions.map(({ nodes, edges }) => ({
    node_weight: weights(nodes),
    edge_weight: weights(edges),
  }));
  return {
    binary_data_version: 'v2',
    ...totals(
      'node',
      partitions.map(({ nodes }) => nodes),
    ),
    ...totals(
      'edge',
      partitions.map(({ edges }) => edges),
    ),
    partitions: { ...each },
    // It says that the graph is not temporal.
    watermark: -1,
  };
}
