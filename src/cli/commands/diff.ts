import type { Command } from 'commander';
import type { DiffSummary } from '../../diff/index.js';
import { compareGraphs } from '../../diff/index.js';
import { type DiffTable, writeDiff } from '../../export/index.js';
import { type ResourceOptions, withContext } from '../../runtime/index.js';
import { runCall } from '../call.js';
import { addOnlyWriterFlag, addResourceFlags, positiveInteger } from '../flags.js';
import { formatCountTable, print, printJson } from '../output.js';

interface DiffFlags extends ResourceOptions {
  readonly at?: number;
  readonly otherAt?: number;
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .description('count what differs between two graphs, or two versions of one, by their keys')
    .argument('<graph>', 'a graph file, its folder or a URL')
    .argument('[other]', 'the graph to compare it with (default: the same one)')
    .option('--at <version>', 'the version of the first graph (default: the newest)', positiveInteger)
    .option('--other-at <version>', 'the version of the other (default: the newest)', positiveInteger)
    .option('--out <folder>', 'write the tables with which `graphar update` turns the first into the other')
    .option('--overwrite', 'replace an earlier diff in that folder')
    .option('--json', 'print JSON');
  addResourceFlags(addOnlyWriterFlag(command)).action(diff);
}

async function diff(
  graph: string,
  given: string | undefined,
  flags: DiffFlags,
  command: Command,
): Promise<void> {
  const { out, json, at, otherAt, overwrite, memory, threads, tempDir } = flags;
  const options = { at, otherAt, overwrite, memory, threads, tempDir };
  const other = given ?? graph;
  if (given === undefined && at === undefined && otherAt === undefined)
    command.error('error: name another graph, or a version of this one with --at');
  if (overwrite && out === undefined) command.error('error: --overwrite goes with --out');

  if (out === undefined) {
    const { summary } = await runCall((call) =>
      withContext({ ...options, ...call }, (context) =>
        compareGraphs(context, graph, other, { ...options, ...call }),
      ),
    );
    return json ? printJson(summary) : printSummary(summary);
  }
  const written = await runCall((call) => writeDiff(graph, other, out, { ...options, ...call }));
  const flagsOfTables = updateFlags(written.tables, out);
  const update = flagsOfTables.length > 0 ? [['update', graph], ...flagsOfTables] : undefined;
  if (json) return printJson({ ...written, command: update ? ['graphar', ...update.flat()] : null });
  printSummary(written);
  if (!update) return;
  print(`\nto make these changes${at === undefined ? '' : ` to a graph that equals version ${at}`}:`);
  print(`graphar ${update.map((words) => words.map(shellWord).join(' ')).join(' \\\n  ')}`);
}

function printSummary({ isSame, vertices, edges, definitions }: DiffSummary): void {
  const counts = [...Object.entries(vertices), ...Object.entries(edges)];
  for (const line of formatCountTable(counts, ['added', 'changed', 'removed', 'unchanged'])) print(line);
  if (isSame || definitions.length > 0) print('');
  for (const { type, description } of definitions) print(`${type}: ${description}`);
  if (isSame) print('the graphs are the same');
}

/** Keys and ends are stated, so that the update has nothing to guess. */
function updateFlags(tables: readonly DiffTable[], out: string): string[][] {
  const stated = new Set<string>();
  return tables.map(({ kind, type, path, key, endpoints, directed }) => {
    const flag = `--${kind === 'upsert' ? '' : `${kind}-`}${endpoints ? 'edges' : 'vertices'}`;
    const words = [flag, `${type}=${out.replace(/\/$/, '')}/${path}`];
    if (stated.has(type)) return words;
    stated.add(type);
    if (!endpoints) return [...words, '--key', `${type}=${key}`];
    return [
      ...words,
      '--endpoints',
      `${type}=${endpoints.join()}`,
      ...(directed ? [] : ['--undirected', type]),
    ];
  });
}

function shellWord(word: string): string {
  return /^[\w./][\w./:=,@+-]*$|^--[a-z-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
