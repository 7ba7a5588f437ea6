import { GraphArError, quote } from '../../errors.js';
import {
  openSource,
  PartitionedSource,
  partitionValue,
  type Source,
  type SourceColumn,
  type SourceOptions,
  TextSource,
} from '../../formats/index.js';
import { sourceName } from '../../import/index.js';
import { literal } from '../../sql/index.js';
import { displayLocation, Folder, type Store } from '../../store/index.js';
import { textAt } from '../../text/index.js';
import { checkReachable } from '../files.js';
import type { Cluster } from '../job/cluster.js';
import type { SparkTable } from '../job/rows.js';
import { parseText } from '../values/parse.js';
import { filesName, ROWS } from './file-scan.js';
import { textTable } from './text-table.js';
import { columnarTable, queryTable } from './typed-table.js';

/** Rows that only the cluster can read: a table or view of its catalog, as in `sales.people`, or a query. */
export type SparkRelation = { readonly table: string } | { readonly query: string };

export function openRelation(cluster: Cluster, relation: SparkRelation): Promise<SparkTable> {
  if ('query' in relation)
    return queryTable(cluster, relation.query.replace(/;\s*$/, ''), `the query ${quote(relation.query)}`);
  const query = `SELECT * FROM IDENTIFIER(${literal(relation.table)})`;
  return queryTable(cluster, query, `the table ${quote(relation.table)}`);
}

/** Opens files as a local run does. Those that Spark would read differently are refused before it is asked anything. */
export async function openFiles(
  cluster: Cluster,
  paths: readonly string[],
  options: SourceOptions,
  store?: Store,
): Promise<SparkTable> {
  for (const path of paths) checkReachable(new Folder(path, store));
  const local = await openSource(paths, options, cluster.context, store);
  if (!(local instanceof PartitionedSource)) return tableOf(cluster, local, options);
  const table = await tableOf(cluster, local.inner, options);
  const source = new PartitionedSource(table.source, local.partitions);
  return { source, local, read: (columns) => readPartitioned(table, source, columns) };
}

/** Node reads the folders' names, because Spark would type and unescape them by other rules. */
async function readPartitioned(
  table: SparkTable,
  source: PartitionedSource,
  columns: readonly SourceColumn[],
) {
  const { inFiles, inFolders } = source.divide(columns);
  const rows = await table.read(inFiles);
  const values = inFolders.map((column, at) => {
    const texts = source.files.map(({ location }) =>
      textAt(partitionValue(displayLocation(location), column), 0),
    );
    const byFile = texts.map((text) => (text === null ? 'CAST(NULL AS STRING)' : literal(text)));
    return `, get(array(${byFile.join(', ')}), CAST(position DIV ${ROWS} AS INT)) AS in_folder${at}`;
  });
  const added = inFolders.map(({ name, type }, at) => {
    return [name, { value: parseText(`in_folder${at}`, type, { strictness: 'stated' }), type }] as const;
  });
  const select = `SELECT *${values.join('')} FROM (${rows.select})`;
  return { ...rows, select, columns: new Map([...rows.columns, ...added]) };
}

async function tableOf(cluster: Cluster, local: Source, options: SourceOptions): Promise<SparkTable> {
  const { format, files } = local;
  const unpacked = files.find(({ isUnpacked }) => isUnpacked);
  if (unpacked) {
    const reason =
      'Spark cannot read a file that is packed, piped or compressed, unless it is gzipped text; unpack it';
    throw new GraphArError('UNSUPPORTED', reason, { file: displayLocation(unpacked.location) });
  }
  filesName(files);
  if (local instanceof TextSource && (format === 'csv' || format === 'jsonl'))
    return textTable(cluster, local, options);
  if (format === 'parquet' || format === 'orc') return columnarTable(cluster, local);
  const reason = `Spark cannot read this kind of file (${local.description}); it reads delimited text, JSON Lines, Parquet and ORC`;
  throw new GraphArError('UNSUPPORTED', reason, { file: sourceName(local) });
}
