import { CHECKSUMS_FILE, type Snapshot, sameChecksum } from '../archive/index.js';
import { GraphArError } from '../errors.js';
import {
  DST_INDEX,
  fieldOf,
  type GraphSource,
  LABEL,
  LAYOUT_RULES,
  type LayoutOptions,
  SRC_INDEX,
  type TypeInfo,
  VERTEX_INDEX,
} from '../info/index.js';
import type { StoredGraph } from '../reader/table/index.js';
import { checkOptions, type Rules } from '../runtime/index.js';
import { identifier, literal } from '../sql/index.js';
import {
  planRelayout,
  planTransform,
  TRANSFORM_RULES,
  type TransformOptions,
  type TransformPlan,
} from '../transform/index.js';
import type { VertexInput, WriteReport } from '../writer/index.js';
import { CHUNK, edgeSelect, PART, ROW, vertexSelect } from './archive/selects.js';
import { measureFiles, pathOfLocation, sparkFiles } from './files.js';
import { Cluster, SPARK_RULES, type SparkOptions } from './job/cluster.js';
import { wholeMillis } from './job/row-checker.js';
import type { SparkEdges, SparkVertices, SqlColumn, SqlRows } from './job/rows.js';
import { writeOnSpark } from './job/write-graph.js';

type SparkTransformOptions = TransformOptions & SparkOptions;

const RULES: Rules<SparkTransformOptions> = { ...TRANSFORM_RULES, ...SPARK_RULES };
/** No file is copied, because its bytes would have to pass through this machine. */
const MAY_COPY = false;

/** The main entry's `GraphTransformer`, with the work done by the cluster that the option `spark` names. */
export const GraphTransformer = Object.freeze({
  /** Writes the data that `dest` defines, under its prefix; its YAML is the caller's. */
  async transform(
    source: GraphSource,
    dest: GraphSource,
    options: SparkTransformOptions,
  ): Promise<WriteReport> {
    checkOptions('transform', options, RULES);
    refuseLocalOptions(options);
    return Cluster.use(options, async (cluster) =>
      runPlan(cluster, await planTransform(cluster.context, source, dest, options, MAY_COPY), options),
    );
  },

  /** Writes the whole source into `folder`, YAML included, changing only the layout options that are given. */
  async relayout(
    source: GraphSource,
    folder: string | URL,
    options: SparkTransformOptions & LayoutOptions,
  ): Promise<WriteReport> {
    checkOptions('relayout', options, { ...LAYOUT_RULES, ...RULES });
    refuseLocalOptions(options);
    return Cluster.use(options, async (cluster) =>
      runPlan(cluster, await planRelayout(cluster.context, source, folder, options, MAY_COPY), options),
    );
  },
});

function refuseLocalOptions(options: TransformOptions): void {
  const name = (['rename', 'where', 'around', 'hops', 'order'] as const).find(
    (name) => options[name] !== undefined,
  );
  if (name === undefined) return;
  const reason = `a transform on Spark does not take ${name} (--${name}); run it without Spark`;
  throw new GraphArError('INVALID_ARGUMENT', reason);
}

async function runPlan(
  cluster: Cluster,
  plan: TransformPlan,
  options: TransformOptions,
): Promise<WriteReport> {
  await plan.source.files.assertInPlace();
  const input = {
    vertices: await Promise.all(plan.vertices.map((one) => storedVertices(plan.source, one))),
    edges: await Promise.all(plan.edges.map(storedEdges)),
  };
  const verify = () => verifyChunks(cluster, plan.source.files, plan.reads);
  return writeOnSpark(cluster, plan.destination, input, { ...options, operation: 'transform' }, verify).catch(
    (error) => {
      // An error that SQL raises has only a text, so the one for a damaged archive is known by its ending.
      const damage = /.*run graphar check/
        .exec(error.reason ?? '')?.[0]
        .replace(/.*USER_RAISED_EXCEPTION\] /, '');
      throw damage ? new GraphArError('CORRUPT', damage, { cause: error }) : error;
    },
  );
}

async function storedVertices(source: StoredGraph, { info, trustKeys }: VertexInput): Promise<SparkVertices> {
  const stored = source.vertices(info.type);
  const columns = selectedProperties(stored.info, info);
  const select = await vertexSelect(stored, 'spark', [...columns.keys()]);
  if (info.labels.length > 0) {
    const kept = info.labels.map((label) => literal(label)).join(', ');
    columns.set(LABEL, {
      value: `array_intersect(${identifier(LABEL)}, array(${kept}))`,
      type: 'list<string>',
    });
  }
  return { info, trustKeys, rows: [storedRows(stored.info, `(${select})`, VERTEX_INDEX, columns)] };
}

async function storedEdges(input: TransformPlan['edges'][number]): Promise<SparkEdges> {
  const { info, src, dst, stored: list } = input;
  const from = list.info;
  const columns = selectedProperties(from, info);
  const select = await edgeSelect(list, 'spark', [...columns.keys()]);
  for (const value of [SRC_INDEX, DST_INDEX]) columns.set(value, { value, type: 'int64' });
  let edges = 0;
  const starts = (await list.edgeCounts()).map((count) => {
    edges += count;
    return `${edges - count}L`;
  });
  const position = `array(${[...starts, '0L']})[CAST(${PART} AS INT)] + ${CHUNK} * ${from.chunkSize} + ${ROW}`;
  return { info, src, dst, rows: [storedRows(from, `(${select})`, position, columns)] };
}

/** The properties that `to` has, in the types that `from` gives them. */
function selectedProperties(from: TypeInfo, to: TypeInfo): Map<string, SqlColumn> {
  return new Map(
    to.properties.map(({ name }) => {
      const { type, untyped } = fieldOf(from.getProperty(name));
      const value = identifier(name);
      return [name, { value: untyped ? `CAST(${value} AS ARRAY<STRING>)` : value, type }];
    }),
  );
}

function storedRows(
  info: TypeInfo,
  from: string,
  position: string,
  columns: ReadonlyMap<string, SqlColumn>,
): SqlRows {
  const stored = [...columns];
  const values = [
    `0 AS piece`,
    `${position} AS position`,
    ...stored.map(([, { value }], at) => `${value} AS s${at}`),
  ];
  const renamed = new Map(stored.map(([name, { type }], at) => [name, { value: `s${at}`, type }]));
  return {
    select: `SELECT ${values.join(', ')} FROM ${from}`,
    columns: renamed,
    checks: [...renamed].flatMap(([name, column]) => wholeMillis(name, column)),
    isNumbered: true,
    place: (row) => ({ file: `the source's ${info.title}`, row: Number(row) }),
  };
}

/** Compares the chunks that will be read with their recorded checksums, as a local run does. */
async function verifyChunks(cluster: Cluster, files: Snapshot, reads: readonly string[]): Promise<void> {
  const root = files.folder();
  const paths = reads.filter((path) => files.checksum(path));
  if (paths.length === 0) return;
  const found = await measureFiles(cluster, sparkFiles(root, paths));
  for (const path of cluster.options.dryRun ? [] : paths) {
    const checksum = found.get(pathOfLocation(root.locate(path)));
    if (!checksum)
      throw new GraphArError('NOT_FOUND', 'Spark does not find the file', { file: root.display(path) });
    if (sameChecksum(checksum, files.checksum(path))) continue;
    const advice = `if another program rewrote it, delete ${CHECKSUMS_FILE} or set verifyChecksums to false`;
    throw new GraphArError('CORRUPT', `the file is damaged: its checksum is wrong; ${advice}`, {
      file: root.display(path),
    });
  }
}
