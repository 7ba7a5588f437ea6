import type { Command } from 'commander';
import { StoredGraph } from '../../reader/table/index.js';
import { runCall } from '../call.js';
import { type AtFlag, addGraphArgument, graphOf } from '../flags.js';
import { print } from '../output.js';
import { rowTypes } from '../row-types.js';

export function define(command: Command): void {
  addGraphArgument(command)
    .description('print the TypeScript types of the rows that the readers give')
    .option('--bigint', 'for a graph that is opened with the option bigint')
    .action(async (_, { at, bigint }: AtFlag & { readonly bigint?: boolean }) => {
      const { info } = await runCall(({ signal, onWarning }) =>
        StoredGraph.open(graphOf(command), { at, signal, onWarning }),
      );
      print(rowTypes(info, { bigint }));
    });
}
