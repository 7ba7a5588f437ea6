// Runs one query in a DuckDB of its own, for `graphar sql`.
import type { DuckDBConnection, DuckDBResult, DuckDBValueConverter } from '@duckdb/node-api';
import { int64Column } from '../../column/index.js';
import { plainAt } from '../../convert/index.js';
import { GraphArError, throwIfAborted } from '../../errors.js';
import type { GraphSource } from '../../info/index.js';
import { StoredGraph } from '../../reader/table/index.js';
import { memoryBudget, threadCount } from '../../runtime/index.js';
import { viewNames } from '../../sql/index.js';
import { codeOf } from '../../store/index.js';
import { type AttachOptions, attachStored } from './attach.js';
import { makeTemporaryFolder, removeTemporaryFolder } from './temporary-folder.js';

type DuckDb = typeof import('@duckdb/node-api');

/** Some rows of a result, as values that `JSON.stringify` takes. */
export interface ResultRows {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
}

/** The kinds of DuckDB's errors that say that the query itself is wrong. */
const WRONG_QUERY = /^(Failed to extract statements|(Parser|Binder|Catalog) Error)/;
/** The copy's buffers are not all given back to the system before DuckDB starts. */
const DUCKDB_SHARE = 0.5;

/** Calls `onRows` at least once, with the rows of the last statement. */
export async function queryGraph(
  source: GraphSource,
  query: string,
  options: Omit<AttachOptions, 'views' | 'prefix'>,
  onRows: (rows: ResultRows) => Promise<void>,
): Promise<void> {
  if (query.trim() === '') throw new GraphArError('INVALID_ARGUMENT', 'the query is empty');
  const duckdb = await import('@duckdb/node-api').catch(explainMissingDuckDb);
  const graph = await StoredGraph.open(source, options);
  const { signal } = options;
  const folder = await makeTemporaryFolder(options.tempDir);
  const instance = await duckdb.DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    memory_limit: `${Math.ceil(Math.max(32, (DUCKDB_SHARE * memoryBudget(options)) / 2 ** 20))}MiB`,
    threads: String(threadCount(options)),
    temp_directory: folder,
  });
  const connection = await instance.connect();
  const interrupt = () => connection.interrupt();
  signal?.addEventListener('abort', interrupt);
  try {
    await connection.run("SET TimeZone = 'UTC'");
    await attachStored(connection, graph, { ...options, tempDir: folder, views: viewsNamedIn(query, graph) });
    throwIfAborted(signal);
    await streamRows(duckdb, connection, query, onRows);
    throwIfAborted(signal);
  } catch (error) {
    throwIfAborted(signal);
    throw explainQueryError(error);
  } finally {
    signal?.removeEventListener('abort', interrupt);
    connection.closeSync();
    instance.closeSync();
    removeTemporaryFolder(folder);
  }
}

/** A view that is loaded in vain only costs time, so it is enough that its name occurs anywhere in the text. */
function viewsNamedIn(query: string, { info }: StoredGraph): string[] {
  const unquoted = (text: string) => text.toLowerCase().replace(/["']/g, '');
  return [...viewNames(info).values()].filter((name) => unquoted(query).includes(unquoted(name)));
}

async function streamRows(
  duckdb: DuckDb,
  connection: DuckDBConnection,
  query: string,
  onRows: (rows: ResultRows) => Promise<void>,
): Promise<void> {
  const result = await runToEnd(connection, query);
  const columns = result.deduplicatedColumnNames();
  const converter = plainConverter(duckdb);
  await onRows({ columns, rows: [] });
  for await (const chunk of result) await onRows({ columns, rows: chunk.convertRows(converter) });
}

/**
 * A stream that fails midway just ends, as if the result were whole. So a single SELECT first fills a table, which
 * can spill to disk. Any other text, and a SELECT that no table can hold, is run with its result in memory.
 */
async function runToEnd(connection: DuckDBConnection, query: string): Promise<DuckDBResult> {
  try {
    await connection.run('CREATE SCHEMA _graphar; CREATE TABLE _graphar.result AS FROM query($1)', [query]);
  } catch (error) {
    if (/^(Out of Memory|INTERRUPT)/i.test((error as Error).message)) throw error;
    // With a list of values, the result is the last statement's and not the first one's.
    return connection.run(query, []);
  }
  return connection.stream('FROM _graphar.result');
}

/** Values of the archive's types come as `rows` gives them, and all others in DuckDB's own JSON form. */
function plainConverter(duckdb: DuckDb): DuckDBValueConverter<unknown> {
  return (value, type, converter) => {
    if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value)
      return plainAt(int64Column(BigInt64Array.of(value)), 0);
    if (value instanceof duckdb.DuckDBTimestampTZValue && value.isFinite && value.micros % 1000n === 0n)
      return plainAt({ kind: 'timestamp', length: 1, values: BigInt64Array.of(value.micros / 1000n) }, 0);
    if (value instanceof duckdb.DuckDBDateValue && value.isFinite)
      return plainAt({ kind: 'date', length: 1, values: Int32Array.of(value.days) }, 0);
    if (value instanceof duckdb.DuckDBTimeValue && value.micros % 1000n === 0n)
      return plainAt({ kind: 'time', length: 1, values: Int32Array.of(Number(value.micros / 1000n)) }, 0);
    if (value instanceof duckdb.DuckDBDecimalValue) return exactNumber(String(value));
    return duckdb.JsonDuckDBValueConverter(value, type, converter as typeof duckdb.JsonDuckDBValueConverter);
  };
}

/** A decimal stays text if a number would lose some of its digits. */
function exactNumber(text: string): number | string {
  return String(Number(text)) === text.replace(/\.0*$|(\.\d*?)0+$/, '$1') ? Number(text) : text;
}

function explainMissingDuckDb(cause: unknown): never {
  if (!codeOf(cause).includes('MODULE_NOT_FOUND')) throw cause;
  throw new GraphArError('UNSUPPORTED', 'SQL needs DuckDB: npm install @duckdb/node-api', { cause });
}

function explainQueryError(cause: unknown): unknown {
  if (cause instanceof GraphArError || !(cause instanceof Error)) return cause;
  const isShort = cause.message.startsWith('Out of Memory');
  const code = WRONG_QUERY.test(cause.message)
    ? 'INVALID_ARGUMENT'
    : isShort
      ? 'LIMIT_EXCEEDED'
      : 'INVALID_VALUE';
  return new GraphArError(code, `DuckDB: ${cause.message}`, { cause });
}
