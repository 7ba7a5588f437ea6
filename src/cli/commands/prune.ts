import type { Command } from 'commander';
import { pruneVersions } from '../../archive/index.js';
import { runCall } from '../call.js';
import { addOnlyWriterFlag, positiveInteger } from '../flags.js';
import { counted, print } from '../output.js';

export function define(command: Command): void {
  command
    .description('delete earlier versions for good, with the files that only they have')
    .argument('<graph>', 'a graph file, its folder or a URL')
    .requiredOption('--keep <n>', 'versions to keep, the newest included', positiveInteger);
  addOnlyWriterFlag(command).action(async (graph: string, { keep }: { keep: number }) => {
    const { removed } = await runCall(({ signal, onWarning }) =>
      pruneVersions(graph, { keep, signal, onWarning }),
    );
    print(
      `deleted ${counted(removed.length, 'versions')}${removed.length > 0 ? `: ${removed.join(', ')}` : ''}`,
    );
  });
}
