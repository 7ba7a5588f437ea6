import { GraphArError, quote } from '../../errors.js';
import type { EdgeFile, GraphFiles, ImportPlan, VertexFile } from '../../import/index.js';
import {
  filesOptions,
  IMPORT_RULES,
  type ImportOptions,
  type ImportReport,
  planConfig,
  planFiles,
  readConfig,
  schemaOf,
} from '../../import/index.js';
import { checkLayout } from '../../info/index.js';
import { ANYTHING, checkOptions, isObject, mapAll, type Rules } from '../../runtime/index.js';
import { Folder } from '../../store/index.js';
import { checkReachable } from '../files.js';
import { Cluster, SPARK_RULES, type SparkOptions } from '../job/cluster.js';
import type { SparkEdges, SparkVertices } from '../job/rows.js';
import { writeOnSpark } from '../job/write-graph.js';
import { literal } from '../sql.js';
import { openFiles } from './open-files.js';
import { SparkPlanner } from './spark-engine.js';
import { queryTable } from './typed-table.js';

/** Rows that only the cluster can read: a table or view of its catalog, as in `sales.people`, or a query. */
export type SparkRelation = { readonly table: string } | { readonly query: string };

/** `GraphFiles`, in which a table or a query may stand for any file. */
export interface SparkGraphInput extends Omit<GraphFiles, 'vertices' | 'edges'> {
  readonly vertices?: readonly (string | URL | VertexFile | (SparkRelation & Pick<VertexFile, 'type'>))[];
  readonly edges?: readonly (
    | string
    | URL
    | EdgeFile
    | (SparkRelation & Pick<EdgeFile, 'srcType' | 'edgeType' | 'dstType'>)
  )[];
}

type Options = ImportOptions & SparkOptions;

const RULES: Rules<Options> = { ...IMPORT_RULES, ...SPARK_RULES };

/** The main `importGraph`, with the work done by the cluster that the option `spark` names. */
export async function importGraph(
  input: SparkGraphInput,
  out: string | URL,
  options: Options,
): Promise<ImportReport> {
  checkOptions('importGraph', options, RULES);
  const relations = new Map<string, SparkRelation>();
  const files = withPaths(input, relations);
  return run(
    new Folder(out, options.store),
    { ...options, ...filesOptions(files, options) },
    relations,
    (planner) => planFiles(files, planner),
  );
}

/** The main `importConfig`, likewise. */
export async function importConfig(
  file: string | URL,
  options: Options & { readonly out?: string | URL },
): Promise<ImportReport> {
  checkOptions('importConfig', options, { ...RULES, out: ANYTHING });
  checkLayout(options);
  const config = await readConfig(file, options);
  const out = options.out ?? config.out;
  if (out === undefined)
    throw new GraphArError('INVALID_ARGUMENT', 'the config has no graphar.path, so it needs out (--out)');
  return run(new Folder(out, options.store), options, new Map(), (planner) => planConfig(config, planner));
}

function run(
  root: Folder,
  options: Options,
  relations: ReadonlyMap<string, SparkRelation>,
  makePlan: (planner: SparkPlanner) => Promise<ImportPlan>,
): Promise<ImportReport> {
  if (options.onBadRow)
    throw new GraphArError(
      'UNSUPPORTED',
      'on Spark, bad rows cannot be set aside (onBadRow, --rejects); leave them out in a query',
    );
  checkReachable(root);
  return Cluster.use(options, (cluster) => {
    const planner = new SparkPlanner(cluster, options, (paths, ...rest) => {
      const relation = relations.get(paths[0]);
      if (!relation) return openFiles(cluster, paths, ...rest);
      if ('query' in relation)
        return queryTable(cluster, relation.query.replace(/;\s*$/, ''), `the query ${quote(relation.query)}`);
      return queryTable(
        cluster,
        `SELECT * FROM IDENTIFIER(${literal(relation.table, 'spark')})`,
        `the table ${quote(relation.table)}`,
      );
    });
    return planner.retrying(async () => {
      const plan = await makePlan(planner);
      const { graph } = plan;
      const read = ({ feeds }: ImportPlan['vertices' | 'edges'][number]) =>
        mapAll(feeds, (feed) => planner.read(feed), { count: 1 });
      const [vertices, edges] = [[], []] as [SparkVertices[], SparkEdges[]];
      for (const [at, one] of plan.vertices.entries())
        vertices.push({ info: graph.vertices[at], rows: await read(one) });
      for (const [at, one] of plan.edges.entries())
        edges.push({ info: graph.edges[at], rows: await read(one), src: one.src, dst: one.dst });
      const sources = new Set(planner.files.map(({ location }) => location));
      const destination = {
        graph,
        root,
        savesInfo: true,
        isSource: (location: string) => sources.has(location),
      };
      const report = await writeOnSpark(cluster, destination, { vertices, edges }, planner.options);
      return { ...report, schema: schemaOf(plan) };
    });
  });
}

/** Planning knows tables by their paths, so each relation gets one, which ends in the name for its type. */
function withPaths(input: SparkGraphInput, relations: Map<string, SparkRelation>): GraphFiles {
  const withPath = (entry: unknown) => {
    if (!isObject(entry) || !('table' in entry || 'query' in entry)) return entry;
    const { table, query, ...rest } = entry;
    if (
      typeof (table ?? query) !== 'string' ||
      [table, query, rest.path].filter((one) => one !== undefined).length > 1
    )
      throw new GraphArError(
        'INVALID_ARGUMENT',
        'an input needs one of path, table and query, the last two as strings',
      );
    const name = typeof table === 'string' ? table.replace(/.*\.|`/gs, '') : 'query';
    const path = `\0${relations.size}/${name}`;
    relations.set(path, (table === undefined ? { query } : { table }) as SparkRelation);
    return { ...rest, path };
  };
  if (!isObject(input)) return input as GraphFiles;
  const lists = Object.entries(input).map(([key, value]) => [
    key,
    Array.isArray(value) ? value.map(withPath) : value,
  ]);
  return Object.fromEntries(lists);
}
