import type { Command } from 'commander';
import { rollbackGraph } from '../../archive/index.js';
import { runCall } from '../call.js';
import { addOnlyWriterFlag, positiveInteger } from '../flags.js';
import { print } from '../output.js';

export function define(command: Command): void {
  command
    .description('commit a new version that equals an earlier one')
    .argument('<graph>', 'a graph file, its folder or a URL')
    .requiredOption('--to <version>', 'one of the versions that `graphar log` lists', positiveInteger);
  addOnlyWriterFlag(command).action(async (graph: string, { to }: { to: number }) => {
    const { version } = await runCall(({ signal, onWarning }) =>
      rollbackGraph(graph, to, { signal, onWarning }),
    );
    print(
      version === to
        ? `version ${to} is the newest already`
        : `the newest version, ${version}, equals version ${to}`,
    );
  });
}
