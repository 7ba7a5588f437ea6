import { type Command, Option } from 'commander';

export function addOrderFlag(command: Command): Command {
  const help = 'renumber the vertices so that neighbours get near ids, which makes the edges smaller';
  return command.addOption(new Option('--order <kind>', help).choices(['locality']).conflicts('spark'));
}
