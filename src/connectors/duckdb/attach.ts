import { READ_RULES, type ReadOptions } from '../../archive/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { GraphSource } from '../../info/index.js';
import type { GraphReader } from '../../reader/query/readers.js';
import { StoredGraph } from '../../reader/table/index.js';
import {
  CALL_RULES,
  type CallOptions,
  checkOptions,
  RESOURCE_RULES,
  type ResourceOptions,
  type Rules,
  suggest,
  TEXT,
  TEXTS,
  withContext,
} from '../../runtime/index.js';
import { identifier, viewNames, viewStatement } from '../../sql/index.js';
import { copyViews } from './copy-views.js';
import { makeTemporaryFolder, removeTemporaryFolder } from './temporary-folder.js';

/** What is used of a `DuckDBConnection` of `@duckdb/node-api`. */
export interface SqlConnection {
  run(sql: string): Promise<unknown>;
}

/** What `attachGraph` takes. */
export interface AttachOptions extends ReadOptions, ResourceOptions, CallOptions {
  /** The views to load, by their names without `prefix`. Reading any other is an error. By default all. */
  readonly views?: readonly string[];
  /** Begins the name of every view, so that one connection can have several graphs. */
  readonly prefix?: string;
}

/** A graph's views in a connection. */
export interface AttachedGraph {
  /** The version that the views show, whatever is written to the archive later. */
  readonly version: number | undefined;
  /** The name of each type's view. An edge type is `SRC:EDGE:DST`. */
  readonly views: Readonly<Record<string, string>>;
  /** Drops the views and deletes their temporary files, which otherwise stay until the process exits. */
  detach(): Promise<void>;
}

const RULES: Rules<AttachOptions> = {
  views: TEXTS,
  prefix: TEXT,
  ...READ_RULES,
  ...RESOURCE_RULES,
  ...CALL_RULES,
};

/** What each connection has, by prefix. A view left from an earlier graph would mix it with a later one. */
const attached = new WeakMap<SqlConnection, Map<string, AttachedGraph>>();

/**
 * Defines a temporary view for each type in a DuckDB connection, with the keys of an edge's ends in `src` and `dst`.
 * It replaces the graph that was attached with the same prefix.
 */
export async function attachGraph(
  connection: SqlConnection,
  graph: GraphReader | GraphSource,
  options: AttachOptions = {},
): Promise<AttachedGraph> {
  checkOptions('attachGraph', options, RULES);
  if (typeof connection?.run !== 'function') {
    const reason = 'attachGraph takes a connection of DuckDB first: npm install @duckdb/node-api';
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }
  return attachStored(connection, await StoredGraph.of(graph, options), options);
}

export async function attachStored(
  connection: SqlConnection,
  graph: StoredGraph,
  options: AttachOptions,
): Promise<AttachedGraph> {
  const known = [...viewNames(graph.info).values()];
  const { views: wanted = known, prefix = '' } = options;
  const stray = wanted.find((name) => !known.includes(name));
  if (stray !== undefined)
    throw new GraphArError('INVALID_ARGUMENT', `there is no view ${quote(stray)}; ${suggest(stray, known)}`);

  const byPrefix = attached.get(connection) ?? new Map<string, AttachedGraph>();
  attached.set(connection, byPrefix);
  const folder = await makeTemporaryFolder(options.tempDir);
  const defined: [subject: string, view: string][] = [];
  const detach = async () => {
    removeTemporaryFolder(folder);
    for (const [, view] of defined.splice(0))
      await connection.run(`DROP VIEW IF EXISTS temp.${identifier(view, 'duckdb')}`);
  };
  try {
    const views = await withContext(options, (context) =>
      copyViews(context, graph, folder, (name) => wanted.includes(name)),
    );
    await byPrefix.get(prefix)?.detach();
    for (const { name, subject, select } of views) {
      await connection.run(viewStatement(prefix + name, select, 'duckdb'));
      defined.push([subject, prefix + name]);
    }
  } catch (error) {
    // The first failure is the one to report, and a connection that has failed may refuse to drop views too.
    await detach().catch(() => {});
    throw error;
  }
  const result = { version: graph.files.version, views: Object.fromEntries(defined), detach };
  byPrefix.set(prefix, result);
  return result;
}
