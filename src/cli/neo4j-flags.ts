// `import` and `export` with a Neo4j URL in place of files.
import type { Command } from 'commander';
import {
  exportNeo4j,
  importNeo4j,
  isNeo4jUrl,
  type Neo4jExportOptions,
  type Neo4jImportOptions,
} from '../connectors/neo4j/index.js';
import { printReport, runCall } from './call.js';
import { graphOf, layoutOptionsOf, positiveInteger, writeOptionsOf } from './flags.js';
import type { ImportFlags } from './import-flags.js';

const NEO4J_FLAGS = ['database', 'batchRows'];
const EXPORT_FLAGS = ['out', 'path', 'at', 'memory', ...NEO4J_FLAGS];
const IMPORT_FLAGS = [
  ...['out', 'database', 'key', 'onMissingEndpoint', 'onlyWriter'],
  ...['name', 'format', 'adjList', 'vertexChunkSize', 'edgeChunkSize', 'order'],
  ...Object.keys(writeOptionsOf({})),
];

export function addNeo4jSource(command: Command): Command {
  return addDatabaseFlag(command.argument('[url]', 'a Neo4j server to read, as bolt://HOST or neo4j://HOST'));
}

export function addNeo4jTarget(command: Command): Command {
  const help = 'for Neo4j: the most rows in one transaction (default: 10000)';
  return addDatabaseFlag(command).option('--batch-rows <n>', help, positiveInteger);
}

/** Whether the call is about Neo4j. If it is not, it may not have Neo4j's flags. */
export function usesNeo4j(command: Command, location: string | undefined): boolean {
  if (location !== undefined && isNeo4jUrl(location)) return true;
  refuseFlags(command, (name) => NEO4J_FLAGS.includes(name), 'needs a bolt:// or neo4j:// URL');
  return false;
}

export async function runNeo4jImport(command: Command): Promise<void> {
  const [url] = command.args;
  if (!isNeo4jUrl(url))
    command.error(
      'error: the argument must be a bolt:// or neo4j:// URL; files go after --vertices and --edges',
    );
  refuseFlags(command, (name) => !IMPORT_FLAGS.includes(name), 'does not apply to Neo4j');
  const flags = command.opts<ImportFlags & Neo4jImportOptions & { out?: string }>();
  const out = flags.out ?? command.error('error: say where the graph goes, with --out');
  const { database, key: keys, onMissingEndpoint, order } = flags;
  const options = {
    ...layoutOptionsOf(flags),
    ...writeOptionsOf(flags),
    database,
    keys,
    onMissingEndpoint,
    order,
  };
  printReport(await runCall((call) => importNeo4j(url, out, { ...options, ...call })));
}

export async function runNeo4jExport(command: Command): Promise<void> {
  refuseFlags(command, (name) => !EXPORT_FLAGS.includes(name), 'does not apply to Neo4j');
  const { out, at, database, batchRows, memory } = command.opts<Neo4jExportOptions & { out: string }>();
  const graph = graphOf(command);
  const report = await runCall((call) =>
    exportNeo4j(graph, out, { at, database, batchRows, memory, ...call }),
  );
  printReport({ ...report, skippedEdges: 0, createdVertices: 0, badRows: 0 });
}

function addDatabaseFlag(command: Command): Command {
  const help =
    "for Neo4j: the database (default: the user's home); log in with NEO4J_USERNAME and NEO4J_PASSWORD";
  return command.option('--database <name>', help);
}

function refuseFlags(command: Command, isWrong: (name: string) => boolean, reason: string): void {
  const wrong = command.options.find(
    (option) =>
      command.getOptionValueSource(option.attributeName()) === 'cli' && isWrong(option.attributeName()),
  );
  if (wrong) command.error(`error: ${wrong.long} ${reason}`);
}
