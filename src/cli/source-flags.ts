// The flags that say how input files are written, for the commands that read them.
import { type Command, Option } from 'commander';
import { INPUT_FORMATS, SOURCE_RULES, type SourceOptions } from '../formats/index.js';
import { wholeNumber } from './flags.js';

export type SourceFlags = Omit<SourceOptions, 'nullValues'> & { readonly null?: string[] };

export function addSourceFlags(command: Command): Command {
  const options = [
    new Option('--input-format <format>', 'the format of the input files').choices(INPUT_FORMATS),
    new Option('--delimiter <text>', 'what is between fields: any text, tab, or blanks'),
    new Option('--quote <char>', "the character around a field; '' for none"),
    new Option('--escape <style>', 'how a quote is written within quotes').choices(['doubled', 'backslash']),
    new Option('--header', 'the first row names the columns'),
    new Option('--no-header', 'the first row is data; the columns are f0, f1 and so on'),
    new Option('--repeated-header <action>', 'what to do with a later row that equals the header').choices([
      'skip',
      'keep',
    ]),
    new Option('--pad-short-rows', 'cells that are left off at the end of a row are null'),
    new Option('--json-rows <member>', 'the member of one JSON object that holds the rows'),
    new Option('--no-partitions', "a folder's name such as year=2024 gives no column"),
    new Option('--skip-lines <n>', 'lines to pass over at the top of each file').argParser(wholeNumber),
    new Option('--comment <text>', "what a comment line starts with; '' for none"),
    new Option('--encoding <name>', 'such as windows-1252, gbk or shift_jis'),
    new Option('--trim', 'drop the spaces around text without quotes'),
    new Option('--no-trim', 'keep them'),
    new Option('--null <text>', "what means null; repeatable; '' for an empty field only").argParser(more),
    new Option('--decimal-comma', '1,5 is one and a half'),
    new Option('--no-decimal-comma', '1,5 is text'),
    new Option('--thousands <char>', 'the character between groups of digits'),
    new Option('--date-format <format>', "such as DD/MM/YYYY; '' for ISO 8601 only"),
    new Option('--list-separator <char>', "the character between a list's items"),
  ];
  for (const option of options)
    command.addOption(option.helpGroup('Input files (found from their content unless given):'));
  return command;
}

export function sourceOptionsOf(flags: SourceFlags): SourceOptions {
  const options: SourceOptions = {
    ...Object.fromEntries(Object.keys(SOURCE_RULES).map((name) => [name, flags[name as keyof SourceFlags]])),
    nullValues: flags.null?.filter(Boolean),
    partitions: flags.partitions === false ? false : undefined,
  };
  // Without the absent ones, so that they can be spread over defaults.
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

function more(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}
