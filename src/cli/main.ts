#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { GraphArError, locate } from '../errors.js';
import { printMessage } from './output.js';

/** Only the command that is called is loaded. */
const COMMANDS: Record<string, () => Promise<{ define(command: Command): void }>> = {
  append: () => import('./commands/append.js'),
  check: () => import('./commands/check.js'),
  diff: () => import('./commands/diff.js'),
  export: () => import('./commands/export.js'),
  get: () => import('./commands/get.js'),
  import: () => import('./commands/import.js'),
  log: () => import('./commands/log.js'),
  neighbors: () => import('./commands/neighbors.js'),
  path: () => import('./commands/path.js'),
  prune: () => import('./commands/prune.js'),
  rank: () => import('./commands/rank.js'),
  recover: () => import('./commands/recover.js'),
  rollback: () => import('./commands/rollback.js'),
  sample: () => import('./commands/sample.js'),
  show: () => import('./commands/show.js'),
  sql: () => import('./commands/sql.js'),
  stats: () => import('./commands/stats.js'),
  transform: () => import('./commands/transform.js'),
  types: () => import('./commands/types.js'),
  update: () => import('./commands/update.js'),
  view: () => import('./commands/view.js'),
};

const EXIT = { badData: 1, badCall: 2, interrupted: 130 };
/** The official tool has short flags of two letters, which commander does not. */
const OFFICIAL_FLAGS = new Map([
  ['-es', '--edge-src'],
  ['-ed', '--edge-dst'],
]);

async function main(args: string[]): Promise<void> {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  const program = new Command('graphar')
    .description('Read, write, convert and query Apache GraphAr archives.')
    .version(version)
    .showHelpAfterError('Add --help to see what it takes.')
    .exitOverride();

  for (const name of Object.hasOwn(COMMANDS, args[0]) ? [args[0]] : Object.keys(COMMANDS))
    (await COMMANDS[name]()).define(program.command(name));
  await program.parseAsync(
    args.map((arg) => OFFICIAL_FLAGS.get(arg) ?? arg),
    { from: 'user' },
  );
}

function exitCode(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.badCall;
  // A refusal by the system, such as too many open files, is no fault in this program and needs no stack trace.
  if (error instanceof Error && 'syscall' in error) return exitCode(locate(error, {}, 'IO'));
  if (!(error instanceof GraphArError)) throw error;
  printMessage(`error: ${error.message}`);
  if (error.code === 'ABORTED') return EXIT.interrupted;
  return error.code === 'INVALID_ARGUMENT' ? EXIT.badCall : EXIT.badData;
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // The reader of a pipe, such as `head`, may stop early.
  if (error.code !== 'EPIPE') process.exitCode = exitCode(locate(error, { file: 'stdout' }, 'IO'));
  process.exit();
});
// A message that cannot be shown is no reason to stop the work, and the exit code still tells the outcome.
process.stderr.on('error', () => {});

main(process.argv.slice(2)).catch((error) => {
  process.exitCode = exitCode(error);
});
