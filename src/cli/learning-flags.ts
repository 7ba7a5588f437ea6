// The flags of `import` and `export` for the graph-learning formats.
import { type Command, Option } from 'commander';
import { importAngel, importDeepGnn } from '../formats/index.js';
import { FILE_FLAGS, type ImportFlags, runImport } from './import-flags.js';

export interface LearningFlags {
  readonly deepgnn?: string[];
  readonly angelEdges?: string[];
  readonly angelFeatures?: string[];
  readonly angelLabels?: string[];
}

export function addLearningFlags(command: Command): Command {
  const others = [...FILE_FLAGS, 'config', 'dryRun', 'spark'];
  const angel = (flags: string, description: string) =>
    new Option(flags, description).conflicts([...others, 'deepgnn']);
  return command
    .addOption(new Option('--deepgnn <files...>', "DeepGNN's JSON, a node on each line").conflicts(others))
    .addOption(angel('--angel-edges <files...>', 'the edge table of PyTorch on Angel'))
    .addOption(angel('--angel-features <files...>', 'its feature table, dense or sparse'))
    .addOption(angel('--angel-labels <files...>', 'its label table'));
}

export function namesLearningFiles(flags: LearningFlags): boolean {
  return Boolean(flags.deepgnn ?? flags.angelEdges ?? flags.angelFeatures ?? flags.angelLabels);
}

export function runLearningImport(
  flags: LearningFlags & ImportFlags & { readonly out?: string },
  command: Command,
): Promise<void> {
  const { deepgnn, angelFeatures: features, angelLabels: labels } = flags;
  const out = flags.out ?? command.error('error: say where the graph goes, with --out');
  if (deepgnn) return runImport(flags, (options) => importDeepGnn(deepgnn, out, options));
  const edges = flags.angelEdges ?? command.error("error: name Angel's edge table, with --angel-edges");
  return runImport(flags, (options) => importAngel({ edges, features, labels }, out, options));
}
