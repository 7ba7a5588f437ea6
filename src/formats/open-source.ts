import { GraphArError, locate } from '../errors.js';
import type { Context } from '../runtime/index.js';
import type { Store } from '../store/index.js';
import { decodeText, isWhitespace } from '../text/index.js';
import { areVariants } from './catalog.js';
import { binaryFormat, textFormat } from './detect.js';
import { BinarySource } from './shared/binary/binary-source.js';
import { findFiles } from './shared/find-files.js';
import type { InputFile } from './shared/input-file.js';
import type { Source } from './shared/source.js';
import { openTextFile } from './shared/text/text-file.js';
import { type SniffedFile, TextSource } from './shared/text/text-source.js';
import { checkSourceOptions, type SourceOptions } from './source-options.js';

/**
 * Opens the files, folders and globs that make one table, reading just enough to know how they are written.
 * Without a `store`, each location is a local path or a URL.
 */
export async function openSource(
  locations: readonly string[],
  options: SourceOptions,
  context: Context,
  store?: Store,
): Promise<Source> {
  checkSourceOptions(options);
  const files = await findFiles(locations, context, store);
  const format = await binaryFormat(files.find(({ size }) => size > 0) ?? files[0], options.inputFormat);
  return format
    ? BinarySource.open(files, format, await format.load(), context)
    : openText(files, options, context);
}

/** Sniffs the first file that holds anything. The others are sniffed as their turn comes. */
async function openText(
  files: readonly InputFile[],
  options: SourceOptions,
  context: Context,
): Promise<Source> {
  for (const [at, file] of files.entries()) {
    const first = await sniffFile(file, options);
    if (!first) continue;
    const source = new TextSource(files, at, first, (later) => sniffFile(later, options, first), context);
    await source.sample();
    return source;
  }
  const reason = options.skipLines ? 'nothing follows the lines that are skipped' : 'the file is empty';
  throw new GraphArError('INVALID_VALUE', reason, { file: files[0].name });
}

/** Finds how a text file is written, or nothing if it is blank. `first` is the table's first file, if this is a later one. */
export async function sniffFile(
  file: InputFile,
  options: SourceOptions,
  first?: SniffedFile,
): Promise<SniffedFile | undefined> {
  try {
    const { text, head } = await openTextFile(file, options);
    if (head.isWhole && head.bytes.every(isWhitespace)) return undefined;
    const start = decodeText(head.bytes, 0, Math.min(head.bytes.length, 4096));
    const { name, title, load } = textFormat(file, start, options.inputFormat);
    if (first && !areVariants(name, first.options.inputFormat)) {
      throw new GraphArError(
        'SCHEMA_MISMATCH',
        'this file has another format than the first; name the parts with a glob',
      );
    }
    const sniffed = (await load())(text, head, options, first);
    return sniffed && { ...sniffed, title };
  } catch (error) {
    throw locate(error, { file: file.name });
  }
}
