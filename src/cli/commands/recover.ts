import type { Command } from 'commander';
import { recoverGraph } from '../../archive/index.js';
import { addOnlyWriterFlag } from '../flags.js';
import { print } from '../output.js';

const OUTCOMES = {
  finished: 'finished the interrupted write; it had been committed, so do not run it again',
  discarded: 'discarded the interrupted write; the archive is as it was before',
  nothing: 'no write was interrupted here',
};

export function define(command: Command): void {
  addOnlyWriterFlag(command)
    .description('finish an interrupted write if it had been committed, and otherwise clear it away')
    .argument('<graph>', "the archive's folder or graph file")
    .action(async (graph: string) => print(OUTCOMES[await recoverGraph(graph)]));
}
