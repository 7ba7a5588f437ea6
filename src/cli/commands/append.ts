import type { Command } from 'commander';
import { appendFiles } from '../../import/index.js';
import { addLayoutFlags, addWriteFlags } from '../flags.js';
import { addFileFlags, filesOf, type ImportFlags, runImport } from '../import-flags.js';
import { addSourceFlags } from '../source-flags.js';

/** These come with the shared flags, but apply only to a new archive. */
const INAPPLICABLE = ['name', 'overwrite'] as const;

export function define(command: Command): void {
  addFileFlags(command)
    .description('add vertices, edges or a property group to a graph; layout flags apply to new types')
    .argument('<graph>', 'a graph file, its folder or a URL');
  addSourceFlags(addWriteFlags(addLayoutFlags(command))).action(append);
  for (const option of command.options) option.hidden = INAPPLICABLE.some((name) => name === option.name());
}

async function append(graph: string, flags: ImportFlags, command: Command): Promise<void> {
  const given = INAPPLICABLE.find((name) => flags[name] !== undefined);
  if (given) command.error(`error: --${given} does not apply to an append`);
  if (!flags.vertices && !flags.edges) command.error('error: name what to add: --vertices or --edges');
  await runImport(flags, (options) => appendFiles(graph, filesOf(flags), options));
}
