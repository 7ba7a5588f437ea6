// The flags of `import` that name the files of a whole graph. Each format states its own.
import { type Command, Option } from 'commander';
import { GRAPH_FORMATS } from '../formats/index.js';
import { importWholeGraph } from '../import/index.js';
import { FILE_FLAGS, type ImportFlags, runImport } from './import-flags.js';

const keyOf = ({ flag }: { flag: string }) => new Option(flag).attributeName();

export function addWholeGraphFlags(command: Command): void {
  const others = [...FILE_FLAGS, 'config', 'dryRun', 'spark'];
  for (const { inputs } of GRAPH_FORMATS) {
    for (const { flag, help } of inputs)
      command.addOption(new Option(`${flag} <files...>`, help).conflicts([...others]));
    others.push(...inputs.map(keyOf));
  }
}

/** Gives nothing if no flag names the files of a whole graph. */
export function runWholeGraphImport(
  flags: ImportFlags,
  command: Command,
  needOut: () => string,
): Promise<void> | undefined {
  const pathsOf = (input: { flag: string }): string[] | undefined => command.getOptionValue(keyOf(input));
  const format = GRAPH_FORMATS.find(({ inputs }) => inputs.some(pathsOf));
  if (!format) return undefined;
  const out = needOut();
  const missing = format.inputs.find((input) => input.required && !pathsOf(input));
  if (missing) command.error(`error: name ${missing.required}, with ${missing.flag}`);
  const paths = Object.fromEntries(format.inputs.map((input) => [input.name, pathsOf(input)]));
  return runImport(flags, (options) =>
    importWholeGraph(`the import of ${format.name}`, format.name, paths, out, options),
  );
}
