// Flags that several commands share. Each group has a function that adds it and one that reads it.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ReadOptions } from '../archive/index.js';
import { COMPRESSIONS, FILE_TYPES, type FileType } from '../codec/index.js';
import { ADJ_LIST_TYPES, type AdjListType, type LayoutOptions } from '../info/index.js';
import { memoryBudget, type ResourceOptions } from '../runtime/index.js';
import type { WriteOptions } from '../writer/index.js';

export interface LayoutFlags extends Pick<LayoutOptions, 'name' | 'vertexChunkSize' | 'edgeChunkSize'> {
  readonly format?: FileType;
  readonly adjList?: AdjListType[];
}

export type WriteFlags = ResourceOptions &
  Pick<WriteOptions, 'overwrite' | 'compression' | 'deltaEncoding' | 'keepVersions'>;

export type AtFlag = Pick<ReadOptions, 'at'>;

export function addLayoutFlags(command: Command): Command {
  return command
    .option('--name <name>', "the graph's name")
    .addOption(new Option('--format <type>', 'the file type of the chunks').choices(FILE_TYPES))
    .option(
      '--adj-list <types>',
      `adjacency lists, with commas between: ${ADJ_LIST_TYPES.join(', ')}`,
      adjListTypes,
    )
    .option('--vertex-chunk-size <n>', 'vertices in a chunk', positiveInteger)
    .option('--edge-chunk-size <n>', 'edges in a chunk', positiveInteger);
}

export function layoutOptionsOf(flags: LayoutFlags): LayoutOptions {
  const { name, format, adjList, vertexChunkSize, edgeChunkSize } = flags;
  return { name, fileType: format, adjLists: adjList, vertexChunkSize, edgeChunkSize };
}

export function addMemoryFlag(command: Command): Command {
  const help = 'the memory budget, such as 512MB; from 128MB up, the process takes at most 150 MB more';
  return command.option('--memory <size>', help, (memory) => {
    exposeCollector();
    return memoryBudget({ memory });
  });
}

/** With `gc`, which threads that start later get too, garbage is freed sooner and at less cost than without. */
function exposeCollector(): void {
  setFlagsFromString('--expose-gc');
  globalThis.gc ??= runInNewContext('globalThis.gc');
}

/**
 * V8 counts buffers towards its heap's limit, and would collect in full for each 10 MB of rows that wait to be sorted.
 * A changed flag makes Node compile its own modules anew, so this waits until the threads have started.
 */
function collectLessOften(): void {
  if (!process.versions.bun) setTimeout(() => setFlagsFromString('--heap-growing-percent=300'), 1000).unref();
}

export function addResourceFlags(command: Command): Command {
  return addMemoryFlag(command)
    .hook('preAction', collectLessOften)
    .option('--threads <n>', 'worker threads; 1 for none', positiveInteger)
    .option('--temp-dir <folder>', 'where data past the budget goes');
}

export function addWriteFlags(
  command: Command,
  overwrite = "replace the destination's graph, if it has one",
): Command {
  command
    .option('--overwrite', overwrite)
    .addOption(
      new Option('--compression <codec>', 'of Parquet and ORC chunks (default: zstd)').choices(COMPRESSIONS),
    )
    .option('--no-delta-encoding', 'write Parquet ids that Spark 3.2 can read')
    .option(
      '--keep-versions <n>',
      'versions that the archive keeps from now on, the newest included (at first: 1)',
      positiveInteger,
    );
  return addResourceFlags(addOnlyWriterFlag(command));
}

/** Each location of a command finds its own store, so the flag reaches S3 through its variable. */
export function addOnlyWriterFlag(command: Command): Command {
  return command
    .option(
      '--only-writer',
      'promise that no other program writes there, for an S3 server without If-None-Match',
    )
    .on('option:only-writer', () => {
      process.env.GRAPHAR_ONLY_WRITER = 'true';
    });
}

export function writeOptionsOf(flags: WriteFlags): WriteOptions {
  const { overwrite, compression, keepVersions, memory, threads, tempDir } = flags;
  // Commander gives true when `--no-delta-encoding` is absent, which must not count as a stated choice.
  const deltaEncoding = flags.deltaEncoding === false ? false : undefined;
  return { overwrite, compression, deltaEncoding, keepVersions, memory, threads, tempDir };
}

/** The graph that a command reads, and its version. The official tool takes the graph as `--path`. */
export function addGraphArgument(command: Command): Command {
  command
    .argument('[graph]', 'a graph file, its folder or a URL')
    .option('-p, --path <graph>', 'the same, as a flag');
  return addAtFlag(command);
}

export function addAtFlag(command: Command): Command {
  const help = 'read this version, one of those that `graphar log` lists (default: the newest)';
  return command.option('--at <version>', help, positiveInteger);
}

export function graphOf(command: Command): string {
  const given = [command.args[0], command.opts().path].filter((graph) => graph !== undefined);
  return given.length === 1
    ? given[0]
    : command.error('error: name one graph: a graph file, its folder or a URL');
}

export function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 0 up.');
}

export function positiveInteger(text: string): number {
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 1 up.');
}

function adjListTypes(text: string, earlier: AdjListType[] = []): AdjListType[] {
  const types = text.split(',').map((type) => type.trim()) as AdjListType[];
  if (types.every((type) => ADJ_LIST_TYPES.includes(type))) return [...earlier, ...types];
  throw new InvalidArgumentError(`Allowed choices are ${ADJ_LIST_TYPES.join(', ')}.`);
}

export function anyNumber(text: string): number {
  if (/^nan$/i.test(text)) return Number.NaN;
  if (text.trim() !== '' && !Number.isNaN(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number, or NaN.');
}

/** A flag that names a vertex. It is given once for each column of a key of several. */
export function keyFlag(flag: string, help: string): Option {
  return new Option(`${flag} <key>`, `${help}; once for each column of a key of several`).argParser(
    (text, earlier?: string | string[]) => (earlier === undefined ? text : [earlier, text].flat()),
  );
}
