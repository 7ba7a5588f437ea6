// DuckDB reads a temporary Parquet export, and never the archive's own files. It cannot read ORC, and it would
// neither verify their checksums nor notice that a commit has replaced some of them.
import type { Field } from '../../column/index.js';
import { quote } from '../../errors.js';
import { keyedGraph } from '../../export/index.js';
import type { KeyedTable } from '../../formats/index.js';
import { parquetBlocks } from '../../formats/index.js';
import { distinctNames } from '../../info/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import type { Context } from '../../runtime/index.js';
import { identifier, literal, pathPattern, raise, sqlType, viewNames } from '../../sql/index.js';
import { Folder } from '../../store/index.js';

export interface CopyView {
  readonly name: string;
  /** The vertex type, or the edge type as `SRC:EDGE:DST`. */
  readonly subject: string;
  readonly select: string;
}

/** Copies the wanted types into `folder`. The view of any other type has its columns, and fails if it is read. */
export async function copyViews(
  context: Context,
  graph: StoredGraph,
  folder: string,
  isWanted: (view: string) => boolean,
): Promise<CopyView[]> {
  const { vertices, edges } = await keyedGraph(graph, context);
  const names = viewNames(graph.info);
  const root = new Folder(folder);
  const views: CopyView[] = [];
  for (const table of [...vertices, ...edges]) {
    const { subject, fields } = table;
    const [name, path] = [names.get(table.info) as string, `${views.length}.parquet`];
    if (isWanted(name)) {
      await root.writeStream(path, parquetBlocks(context, subject, table.rows(), { fields, options: {} }));
      views.push({ name, subject, select: fileSelect(context, table, root.locate(path)) });
    } else views.push({ name, subject, select: failingSelect(table, name) });
  }
  return views;
}

/** Columns are taken by position, because DuckDB renames those of a file whose names differ only in case. */
function fileSelect(context: Context, { subject, fields }: KeyedTable, path: string): string {
  for (const [at, name] of columnNames(fields).entries()) {
    if (name === fields[at].name) continue;
    context.warn(
      `${subject}: SQL ignores case, so the column ${quote(fields[at].name)} is called ${quote(name)}`,
    );
  }
  const positions = fields.map((_, at) => `c${at}`);
  const read = `read_parquet(${literal(pathPattern(path, 'duckdb'), 'duckdb')}, hive_partitioning = false)`;
  return `${selectList(fields, (at) => positions[at])} FROM ${read} AS t(${positions.join(', ')})`;
}

function failingSelect({ fields }: KeyedTable, name: string): string {
  const reason = `the view ${quote(name)} was not loaded; name it in the query, or in the option "views"`;
  return `${selectList(fields, () => 'NULL')} WHERE ${raise(reason, 'duckdb')}`;
}

function selectList(fields: readonly Field[], valueAt: (at: number) => string): string {
  const items = columnNames(fields).map(
    (name, at) => `CAST(${valueAt(at)} AS ${sqlType(fields[at], 'duckdb')}) AS ${identifier(name, 'duckdb')}`,
  );
  return `SELECT ${items.join(', ')}`;
}

function columnNames(fields: readonly Field[]): string[] {
  return distinctNames(fields.map(({ name }) => name));
}
