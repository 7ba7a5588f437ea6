import { type Command, Option } from 'commander';
import { type ImportOptions, importConfig, importGraph, inferSchema } from '../../import/index.js';
import { runCall } from '../call.js';
import { addLayoutFlags, addWriteFlags } from '../flags.js';
import {
  addFileFlags,
  describeSchema,
  FILE_FLAGS,
  filesOf,
  type ImportFlags,
  importOptionsOf,
  runImport,
} from '../import-flags.js';
import { addNeo4jSource, runNeo4jImport, usesNeo4j } from '../neo4j-flags.js';
import { addOrderFlag } from '../order-flag.js';
import { print } from '../output.js';
import { addSourceFlags } from '../source-flags.js';
import { addSparkFlag, type SparkFlags, sparkOptionsOf, withRelations } from '../spark-flags.js';
import { addWholeGraphFlags, runWholeGraphImport } from '../whole-graph-flags.js';

interface Flags extends ImportFlags, SparkFlags {
  readonly out?: string;
  readonly config?: string;
}

export function define(command: Command): void {
  const config = new Option(
    '-c, --config <file>',
    "the official tool's import YAML, in place of --vertices and --edges",
  );
  addFileFlags(addNeo4jSource(command))
    .description('write a graph from CSV, JSON, Parquet, ORC or Arrow files, or from Neo4j')
    .option('--out <folder>', 'where the graph goes')
    .addOption(config.conflicts(FILE_FLAGS))
    .option('--dry-run', 'print the inferred schema, or with --spark the SQL, and write nothing');
  addWholeGraphFlags(command);
  addSparkFlag(addSourceFlags(addWriteFlags(addOrderFlag(addLayoutFlags(command))))).action(run);
}

async function run(url: string | undefined, flags: Flags, command: Command): Promise<void> {
  const { config, out } = flags;
  const needOut = () => out ?? command.error('error: say where the graph goes, with --out');
  const wholeGraph = runWholeGraphImport(flags, command, needOut);
  if (wholeGraph) return wholeGraph;
  if (usesNeo4j(command, url) || url !== undefined) return runNeo4jImport(command);
  if (config === undefined && !flags.vertices && !flags.edges)
    command.error('error: name the input: --vertices, --edges or --config');
  const files = filesOf(flags);
  const spark = sparkOptionsOf(flags);
  if (spark) {
    const onSpark = await import('../../spark.js');
    const write = (options: ImportOptions) =>
      config === undefined
        ? onSpark.importGraph(withRelations(files), needOut(), { ...options, ...spark })
        : onSpark.importConfig(config, { ...options, ...spark, out });
    if (!flags.dryRun) return runImport(flags, write);
    return void (await runCall((call) => write({ ...importOptionsOf(flags), ...call })));
  }

  if (config !== undefined) {
    if (flags.dryRun) command.error('error: with --config, --dry-run goes with --spark');
    return runImport(flags, (options) => importConfig(config, { ...options, out }));
  }
  if (flags.dryRun)
    return print(
      describeSchema(await runCall((call) => inferSchema(files, { ...importOptionsOf(flags), ...call }))),
    );
  const folder = needOut();
  return runImport(flags, (options) => importGraph(files, folder, options));
}
