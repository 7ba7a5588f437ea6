import { type Command, InvalidArgumentError } from 'commander';
import { type ChangeFiles, updateFiles } from '../../import/index.js';
import type { UpdateReport } from '../../update/index.js';
import { printReport, runCall } from '../call.js';
import {
  addChangeFlags,
  checkChangeFlags,
  filesOf,
  type ImportFlags,
  importOptionsOf,
  parseEdgeFile,
  parseVertexFile,
  REPEATED_BATCH,
} from '../import-flags.js';
import { counted, formatCountTable, print, printJson } from '../output.js';
import { withRejects } from '../rejects.js';

interface UpdateFlags
  extends ImportFlags,
    Pick<ChangeFiles, 'appendEdges' | 'deleteVertices' | 'deleteEdges' | 'from'> {
  readonly edgeKey?: ChangeFiles['edgeKeys'];
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

const OUTCOMES: Record<UpdateReport['outcome'], string> = {
  committed: 'committed',
  unchanged: 'nothing changed, so nothing was written',
  repeated: REPEATED_BATCH,
  'dry run': 'a dry run, so nothing was written',
};

export function define(command: Command): void {
  command
    .description('upsert --vertices and --edges by their keys, and delete others, in one commit')
    .option('--delete-vertices <files...>', 'keys of vertices to delete, each [TYPE=]FILE', parseVertexFile)
    .option(
      '--delete-edges <files...>',
      'ends of edges to delete, each [SRC:EDGE:DST=]FILE or EDGE=FILE',
      parseEdgeFile,
    )
    .option('--append-edges <files...>', 'edges to add even if their ends have one', parseEdgeFile)
    .option(
      '--edge-key <edge=columns>',
      'the properties that tell parallel edges apart; repeatable',
      edgeKeys,
    )
    .option('--from <other>', 'merge in the vertices and edges of another archive')
    .option('--dry-run', 'report what would change, and write nothing')
    .option('--json', 'print JSON');
  addChangeFlags(command).action(update);
}

async function update(graph: string, flags: UpdateFlags, command: Command): Promise<void> {
  checkChangeFlags(flags, command, 'an update');
  const { vertices, edges, appendEdges, deleteVertices, deleteEdges, from, edgeKey, batch, dryRun } = flags;
  if ([vertices, edges, appendEdges, deleteVertices, deleteEdges, from].every((given) => given === undefined))
    command.error(
      'error: name the changes: --vertices, --edges, --delete-vertices, --delete-edges or --from',
    );
  const files = { ...filesOf(flags), appendEdges, deleteVertices, deleteEdges, from, edgeKeys: edgeKey };
  const report = await withRejects(flags.rejects, (onBadRow) =>
    runCall((call) =>
      updateFiles(graph, files, { ...importOptionsOf(flags), ...call, onBadRow, batch, dryRun }),
    ),
  );
  if (flags.json) printJson(report);
  else printUpdate(report);
}

function printUpdate(report: UpdateReport): void {
  const { outcome, version, vertices, edges } = report;
  const counts = [...Object.entries(vertices), ...Object.entries(edges)];
  for (const line of formatCountTable(counts, [
    'added',
    'changed',
    'unchanged',
    'removed',
    'notFound',
    'count',
  ]))
    print(line);
  for (const [type, { moved }] of Object.entries(vertices))
    if (moved.length > 0) print(`${type}: ${counted(moved.length, 'vertices')} took the id of a deleted one`);
  printReport({ ...report, vertices: {}, edges: {} });
  print(
    `${OUTCOMES[outcome]}${outcome === 'committed' && version !== undefined ? ` as version ${version}` : ''}`,
  );
}

function edgeKeys(text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> {
  const [, edge, columns] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!edge)
    throw new InvalidArgumentError('It must be EDGE=COLUMN, or several columns with commas between.');
  return {
    ...earlier,
    [edge]: [...(Object.hasOwn(earlier, edge) ? earlier[edge] : []), ...columns.split(',')],
  };
}
