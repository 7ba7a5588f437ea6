import type { Command } from 'commander';
import { type CheckReport, checkGraph } from '../../check/index.js';
import { printWarning, runCall } from '../call.js';
import { type AtFlag, addGraphArgument, addMemoryFlag, graphOf } from '../flags.js';
import { counted, formatCount, print, printJson } from '../output.js';

interface Flags extends AtFlag {
  readonly json?: boolean;
  readonly checksums: boolean;
  readonly memory?: number;
}

export function define(command: Command): void {
  addMemoryFlag(addGraphArgument(command))
    .description('read all of a graph and list its faults')
    .option('--json', 'print JSON')
    .option('--no-checksums', 'judge files by their content alone, as after another program rewrote some')
    .action(async (_, { at, json, checksums, memory }: Flags) => {
      const graph = graphOf(command);
      const report = await runCall(({ signal, onProgress }) =>
        checkGraph(graph, { at, signal, onProgress, verifyChecksums: checksums, memory }),
      );
      if (json) printJson(report);
      else {
        for (const warning of report.warnings) printWarning(warning);
        print([...report.faults.map(({ message }) => message), verdict(report)].join('\n'));
      }
      if (!report.ok) process.exitCode = 1;
    });
}

function verdict({ faults, vertices, edges, checksums }: CheckReport): string {
  if (faults.length > 0) return counted(faults.length, 'faults');
  const total = (counts: CheckReport['edges']) =>
    Object.values(counts).reduce((sum: number, count) => sum + (count ?? 0), 0);
  const verified = checksums > 0 ? `${formatCount(checksums)} checksums match` : 'no checksums were compared';
  return `no faults in ${counted(total(vertices), 'vertices')} and ${counted(total(edges), 'edges')}; ${verified}`;
}
