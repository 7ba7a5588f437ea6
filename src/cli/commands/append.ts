import type { Command } from 'commander';
import { appendFiles } from '../../import/index.js';
import { addChangeFlags, checkChangeFlags, filesOf, type ImportFlags, runImport } from '../import-flags.js';

export function define(command: Command): void {
  addChangeFlags(command)
    .description('add vertices, edges or a property group to a graph; layout flags apply to new types')
    .action(append);
}

async function append(graph: string, flags: ImportFlags, command: Command): Promise<void> {
  checkChangeFlags(flags, command, 'an append');
  if (!flags.vertices && !flags.edges) command.error('error: name what to add: --vertices or --edges');
  await runImport(flags, (options) => appendFiles(graph, filesOf(flags), { ...options, batch: flags.batch }));
}
