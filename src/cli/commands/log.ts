import type { Command } from 'commander';
import { type GraphVersion, listVersions } from '../../update/index.js';
import { runCall } from '../call.js';
import { counted, formatTable, print, printJson } from '../output.js';

export function define(command: Command): void {
  command
    .description('list the versions that an archive keeps, oldest first')
    .argument('<graph>', 'a graph file, its folder or a URL')
    .option('--json', 'print JSON, with the count of each type')
    .action(async (graph: string, { json }: { json?: boolean }) => {
      const versions = await runCall(({ signal, onWarning }) => listVersions(graph, { signal, onWarning }));
      if (json) printJson(versions);
      else if (versions.length === 0)
        print('no versions; the archive gets one when graphar next writes to it');
      else print(formatTable(versions.map(cellsOf)).join('\n'));
    });
}

function cellsOf({ version, operation, time = '', vertices, edges }: GraphVersion): string[] {
  const total = (counts: GraphVersion['edges']) =>
    Object.values(counts).reduce((sum, count) => sum + count, 0);
  return [
    String(version),
    operation,
    counted(total(vertices), 'vertices'),
    counted(total(edges), 'edges'),
    time,
  ];
}
