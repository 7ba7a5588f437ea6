import { type Command, Option } from 'commander';
import { COMPRESSIONS } from '../../codec/index.js';
import { type ExportOptions, exportGraph, FORMAT_OPTIONS } from '../../export/index.js';
import { EXPORT_FORMATS } from '../../formats/index.js';
import { printReport, runCall } from '../call.js';
import {
  addGraphArgument,
  addMemoryFlag,
  addOnlyWriterFlag,
  anyNumber,
  graphOf,
  positiveInteger,
} from '../flags.js';
import { addNeo4jTarget, runNeo4jExport, usesNeo4j } from '../neo4j-flags.js';

interface ExportFlags extends ExportOptions {
  readonly out: string;
  readonly path?: string;
  readonly onlyWriter?: boolean;
}

export function define(command: Command): void {
  addNeo4jTarget(addGraphArgument(command))
    .description('write a table for each type, with primary keys in place of internal ids')
    .requiredOption(
      '--out <folder>',
      'where the tables go; or a Neo4j server, as bolt://HOST or neo4j://HOST',
    )
    .addOption(new Option('--format <format>', 'of the tables (default: csv)').choices(EXPORT_FORMATS));
  for (const [, { flag, help }] of FORMAT_OPTIONS) {
    // A format's flag says by the name of its argument whether that is a number.
    if (flag.endsWith('<n>')) command.option(flag, help, positiveInteger);
    else if (flag.endsWith('<number>')) command.option(flag, help, anyNumber);
    else command.option(flag, help);
  }
  addOnlyWriterFlag(command)
    .option('--part-rows <n>', 'the most rows in one file (default: about 64 MB of them)', positiveInteger)
    .addOption(
      new Option('--compression <codec>', 'of Parquet and ORC (default: zstd)').choices(COMPRESSIONS),
    )
    .option('--overwrite', 'replace an earlier export in the folder');
  addMemoryFlag(command)
    .option('--threads <n>', 'worker threads; 1 for none', positiveInteger)
    .option('--temp-dir <folder>', 'where data past the budget goes')
    .action(async (_, { out, path, onlyWriter, ...flags }: ExportFlags) => {
      if (usesNeo4j(command, out)) return runNeo4jExport(command);
      const graph = graphOf(command);
      const report = await runCall((call) => exportGraph(graph, out, { ...flags, ...call }));
      printReport({ ...report, skippedEdges: 0, createdVertices: 0, badRows: 0 });
    });
}
