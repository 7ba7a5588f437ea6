import { GraphArError } from '../../errors.js';
import type { EdgeFile, GraphFiles, ImportOptions, ImportReport, VertexFile } from '../../import/index.js';
import {
  IMPORT_RULES,
  type ImportRequest,
  planAndWrite,
  requestForConfig,
  requestForFiles,
} from '../../import/index.js';
import { ANYTHING, checkOptions, isObject, type Rules } from '../../runtime/index.js';
import { checkReachable } from '../files.js';
import { Cluster, SPARK_RULES, type SparkOptions } from '../job/cluster.js';
import type { SparkRelation } from './open-table.js';
import { SparkEngine } from './spark-engine.js';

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
  return importOnSpark(requestForFiles(withPaths(input, relations), out, options), options, relations);
}

/** The main `importConfig`, with the work done by the cluster that the option `spark` names. */
export async function importConfig(
  file: string | URL,
  options: Options & { readonly out?: string | URL },
): Promise<ImportReport> {
  checkOptions('importConfig', options, { ...RULES, out: ANYTHING });
  return importOnSpark(await requestForConfig(file, options), options, new Map());
}

function importOnSpark(
  request: ImportRequest,
  options: Options,
  relations: ReadonlyMap<string, SparkRelation>,
): Promise<ImportReport> {
  const reason = 'on Spark, bad rows cannot be set aside (onBadRow, --rejects); leave them out in a query';
  if (options.onBadRow) throw new GraphArError('UNSUPPORTED', reason);
  checkReachable(request.root);
  return Cluster.use({ ...options, ...request.options }, (cluster) =>
    planAndWrite(cluster.context, new SparkEngine(cluster, request.options, relations), request),
  );
}

/** Planning knows tables by their paths, so each relation gets a made-up path that ends in its name. */
function withPaths(input: SparkGraphInput, relations: Map<string, SparkRelation>): GraphFiles {
  const withPath = (entry: unknown) => {
    if (!isObject(entry) || !('table' in entry || 'query' in entry)) return entry;
    const { table, query, ...rest } = entry;
    const given = [table, query, rest.path].filter((one) => one !== undefined);
    const reason = 'an input needs one of path, table and query, the last two as strings';
    if (typeof (table ?? query) !== 'string' || given.length > 1)
      throw new GraphArError('INVALID_ARGUMENT', reason);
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
