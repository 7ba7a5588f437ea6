// The flags that move a command's work to a Spark cluster.
import type { Command } from 'commander';
import type { GraphFiles, TableFile } from '../import/index.js';
import type { SparkGraphInput, SparkOptions } from '../spark.js';
import { print } from './output.js';

export interface SparkFlags {
  readonly spark?: string;
  readonly dryRun?: boolean;
}

/** The command has its own `--dry-run`, since it may mean something without Spark. */
export function addSparkFlag(command: Command): Command {
  return command.option('--spark <url>', 'run on the Spark Connect server at sc://HOST:PORT');
}

/** Undefined for a local run. */
export function sparkOptionsOf({ spark, dryRun }: SparkFlags): SparkOptions | undefined {
  if (spark === undefined) return undefined;
  return { spark, dryRun, onSql: dryRun ? (statement) => print(`${statement}\n`) : undefined };
}

/** In place of a file, `table:NAME` is a table of the cluster and `sql:QUERY` a query. */
export function withRelations({ vertices, edges, ...rest }: GraphFiles): SparkGraphInput {
  const convert = <File extends TableFile>(file: string | URL | File) => {
    if (typeof file === 'string' || file instanceof URL) return file;
    const { path, ...names } = file;
    // The flag's parser took the text for a list of files and split it at its commas.
    const [, kind, text] = /^(table|sql):(.*)$/s.exec([path].flat().join(',')) ?? [];
    if (kind === undefined) return file;
    return kind === 'table' ? { ...names, table: text } : { ...names, query: text };
  };
  return { ...rest, vertices: vertices?.map(convert), edges: edges?.map(convert) };
}
