// What `import`, `append` and `update` share: the flags that name files and columns, and the printing of what was chosen.

import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { DataType } from '../column/index.js';
import type {
  EdgeFile,
  GraphFiles,
  ImportedType,
  ImportOptions,
  ImportSchema,
  VertexFile,
} from '../import/index.js';
import { ENDPOINT_POLICIES, type EndpointPolicy } from '../index/index.js';
import { isUrl } from '../store/index.js';
import type { OrderOptions } from '../transform/index.js';
import type { WriteReport } from '../writer/index.js';
import { printReport, runCall } from './call.js';
import {
  addLayoutFlags,
  addWriteFlags,
  type LayoutFlags,
  layoutOptionsOf,
  type WriteFlags,
  writeOptionsOf,
} from './flags.js';
import { formatTable, print } from './output.js';
import { withRejects } from './rejects.js';
import { addSourceFlags, type SourceFlags, sourceOptionsOf } from './source-flags.js';

export interface ImportFlags extends LayoutFlags, OrderOptions, WriteFlags, SourceFlags {
  readonly vertices?: VertexFile[];
  readonly edges?: EdgeFile[];
  readonly key?: GraphFiles['keys'];
  readonly endpoints?: GraphFiles['endpoints'];
  readonly type?: GraphFiles['types'];
  readonly ignore?: string[];
  readonly undirected?: true | string[];
  readonly onMissingEndpoint?: EndpointPolicy;
  readonly rejects?: string;
  readonly batch?: string;
}

export const REPEATED_BATCH = 'the batch was committed before, so nothing was written';

/** The flags that `filesOf` reads. */
export const FILE_FLAGS = ['vertices', 'edges', 'key', 'endpoints', 'type', 'ignore', 'undirected'];

export function addFileFlags(command: Command): Command {
  const missing = new Option('--on-missing-endpoint <action>', 'for an edge whose key matches no vertex');
  return command
    .option(
      '--vertices <files...>',
      'vertex tables, each [TYPE=]FILE; a folder or glob is one table',
      parseVertexFile,
    )
    .option('--edges <files...>', 'edge tables, each [SRC:EDGE:DST=]FILE or EDGE=FILE', parseEdgeFile)
    .option(
      '--key <column>',
      'the key, as [TYPE=]COLUMN, or A+B for several; repeatable (default: id, or the first)',
      keys,
    )
    .option(
      '--endpoints <columns>',
      'the ends, as [EDGE=]SRC,DST; repeatable (default: by name, or the first two)',
      endpoints,
    )
    .option('--type <statement>', 'a data type, as [TYPE.]COLUMN=DATATYPE; repeatable', types)
    .option('--ignore <columns...>', 'columns to leave out, each [TYPE.]COLUMN')
    .option('--undirected [edges...]', 'mark these edge types, or all, as undirected')
    .addOption(missing.choices(ENDPOINT_POLICIES))
    .option('--rejects <file>', 'list bad rows in this CSV file and go on without them');
}

/** These come with the shared flags, but apply only to a new archive. */
const INAPPLICABLE = ['name', 'overwrite'] as const;

/** The graph and the flags of a command that changes an archive. */
export function addChangeFlags(command: Command): Command {
  addFileFlags(command)
    .argument('<graph>', 'a graph file, its folder or a URL')
    .option('--batch <id>', 'a name for these changes; if it was committed before, nothing is done');
  addSourceFlags(addWriteFlags(addLayoutFlags(command)));
  for (const option of command.options) option.hidden = INAPPLICABLE.some((name) => name === option.name());
  return command;
}

export function checkChangeFlags(flags: ImportFlags, command: Command, change: string): void {
  const given = INAPPLICABLE.find((name) => flags[name] !== undefined);
  if (given) command.error(`error: --${given} does not apply to ${change}`);
}

export function filesOf(flags: ImportFlags): GraphFiles {
  const { vertices, edges, key, endpoints, type, ignore, undirected } = flags;
  return { vertices, edges, keys: key, endpoints, types: type, ignore, undirected };
}

export function importOptionsOf(flags: ImportFlags): ImportOptions & OrderOptions {
  const options = { ...layoutOptionsOf(flags), ...writeOptionsOf(flags), ...sourceOptionsOf(flags) };
  return { ...options, onMissingEndpoint: flags.onMissingEndpoint, order: flags.order };
}

/** Runs an import or an append with progress and the rejects file, and prints what it chose and did. */
export async function runImport(
  flags: ImportFlags,
  write: (options: ImportOptions) => Promise<WriteReport & { schema?: ImportSchema; repeated?: true }>,
): Promise<void> {
  const report = await withRejects(flags.rejects, (onBadRow) =>
    runCall((call) => write({ ...importOptionsOf(flags), ...call, onBadRow })),
  );
  const { schema, vertices, edges, repeated } = report;
  if (repeated) return print(REPEATED_BATCH);
  if (schema) print(`${describeSchema(schema)}\n`);
  // The report has no count for a type that only gained a property group.
  for (const { type } of schema ? [...schema.vertices, ...schema.edges] : [])
    if (!Object.hasOwn({ ...vertices, ...edges }, type)) print(`${type}: a new property group`);
  printReport(report);
}

export function describeSchema({ vertices, edges }: ImportSchema): string {
  const describe = (
    kind: string,
    { type, sources, properties, reasons }: ImportedType,
    notes: string[],
    key?: string,
  ) => [
    `${kind} ${type}`,
    ...sources.map(
      ({ file, parts, format }) => `  from ${file}${parts > 1 ? ` and ${parts - 1} more` : ''} (${format})`,
    ),
    ...[...notes, ...reasons].map((note) => `  ${note}`),
    ...formatTable(
      properties.map(({ name, type }) => [name, type, name === key ? 'key' : '']),
      '    ',
    ),
  ];
  return [
    ...vertices.flatMap((one) => {
      const notes = one.sources.length === 0 ? ['from the ends of edges'] : [];
      if (one.labels.length > 0) notes.push(`labels: ${one.labels.join(', ')}`);
      return describe('vertex', one, notes, one.key);
    }),
    ...edges.flatMap((one) =>
      describe('edge', one, [`ends: ${one.endpoints.join(one.directed ? ' -> ' : ' -- ')}`]),
    ),
  ].join('\n');
}

export function parseVertexFile(text: string, earlier: VertexFile[] = []): VertexFile[] {
  const { name, path } = splitFile(text);
  return [...earlier, { type: name, path }];
}

export function parseEdgeFile(text: string, earlier: EdgeFile[] = []): EdgeFile[] {
  const { name = '', path } = splitFile(text);
  const parts = name.split(':').map((part) => part || undefined);
  if (parts.length === 1) return [...earlier, { edgeType: parts[0], path }];
  if (parts.length !== 3) throw new InvalidArgumentError('An edge type is SRC:EDGE:DST, or just EDGE.');
  return [...earlier, { srcType: parts[0], edgeType: parts[1], dstType: parts[2], path }];
}

/** Splits `NAME=FILE,FILE`. A path that exists is not split, because it may be like `day=1/part.csv`. */
function splitFile(text: string): { name?: string; path: string[] } {
  const isPath = (path: string) => existsSync(path) || (path.includes('/') && existsSync(path.split('/')[0]));
  const match = isPath(text) ? null : /^([^=/\\*]+)=(.+)$/s.exec(text);
  const path = match?.[2] ?? text;
  return {
    name: match?.[1],
    path: existsSync(path) || isUrl(path) || path.includes('{') ? [path] : path.split(','),
  };
}

function keys(text: string, earlier = {}): GraphFiles['keys'] {
  const [type, column] = splitOwner(text);
  return { ...earlier, [type]: column };
}

function endpoints(text: string, earlier = {}): GraphFiles['endpoints'] {
  const [edge, columns] = splitOwner(text);
  const [src, dst, ...rest] = columns.split(',');
  if (!src || !dst || rest.length > 0) throw new InvalidArgumentError('It needs two columns: SRC,DST.');
  return { ...earlier, [edge]: [src, dst] };
}

function types(text: string, earlier = {}): GraphFiles['types'] {
  const at = text.lastIndexOf('=');
  if (at < 1) throw new InvalidArgumentError('It must be COLUMN=DATATYPE, such as zip=string.');
  const type = text.slice(at + 1).trim();
  return { ...earlier, [text.slice(0, at)]: type.toLowerCase() as DataType };
}

function splitOwner(text: string): [owner: string, value: string] {
  const at = text.indexOf('=');
  return at < 0 ? ['*', text] : [text.slice(0, at), text.slice(at + 1)];
}
