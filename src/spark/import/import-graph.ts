import { GraphArError, quote } from '../../errors.js';
import type {
  EdgeFile,
  GraphFiles,
  ImportOptions,
  ImportReport,
  ImportRequest,
  VertexFile,
} from '../../import/index.js';
import { configRequest, filesRequest, IMPORT_RULES, planAndWrite } from '../../import/index.js';
import { ANYTHING, checkOptions, isObject, type Rules, withContext } from '../../runtime/index.js';
import { checkReachable } from '../files.js';
import { Cluster, SPARK_RULES, type SparkOptions } from '../job/cluster.js';
import { literal } from '../sql.js';
import { openFiles } from './open-files.js';
import { SparkEngine } from './spark-engine.js';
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
  return importOnSpark(filesRequest(withPaths(input, relations), out, options), options, relations);
}

/** The main `importConfig`, with the work done by the cluster that the option `spark` names. */
export async function importConfig(
  file: string | URL,
  options: Options & { readonly out?: string | URL },
): Promise<ImportReport> {
  checkOptions('importConfig', options, { ...RULES, out: ANYTHING });
  return importOnSpark(await configRequest(file, options), options, new Map());
}

function importOnSpark(
  request: ImportRequest,
  options: Options,
  relations: ReadonlyMap<string, SparkRelation>,
): Promise<ImportReport> {
  if (options.onBadRow)
    throw new GraphArError(
      'UNSUPPORTED',
      'on Spark, bad rows cannot be set aside (onBadRow, --rejects); leave them out in a query',
    );
  checkReachable(request.root);
  // Spark does the work that threads would.
  return withContext({ ...request.options, threads: 1 }, (context) =>
    Cluster.use(options, (cluster) => {
      const engine = new SparkEngine(cluster, request.options, (paths, ...rest) => {
        const relation = relations.get(paths[0]);
        return relation ? openRelation(cluster, relation) : openFiles(cluster, paths, ...rest);
      });
      return planAndWrite(context, engine, request);
    }),
  );
}

function openRelation(cluster: Cluster, relation: SparkRelation) {
  if ('query' in relation)
    return queryTable(cluster, relation.query.replace(/;\s*$/, ''), `the query ${quote(relation.query)}`);
  const query = `SELECT * FROM IDENTIFIER(${literal(relation.table, 'spark')})`;
  return queryTable(cluster, query, `the table ${quote(relation.table)}`);
}

/** Planning knows tables by their paths, so each relation gets a made-up path that ends in its name. */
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
