import { GraphArError, knownDetails, locate } from '../errors.js';
import type { Context } from '../runtime/index.js';
import type { Store } from '../store/index.js';
import { decodeText, isWhitespace } from '../text/index.js';
import { areVariants, TABLE_FORMATS } from './catalog.js';
import { findFiles } from './find-files.js';
import { BinarySource } from './shared/binary/binary-source.js';
import type { BinaryFormat, TextFormat } from './shared/format.js';
import type { InputFile } from './shared/input-file.js';
import { withPartitions } from './shared/partitions.js';
import type { Source } from './shared/source.js';
import { openTextFile } from './shared/text/text-file.js';
import { type SniffedFile, TextSource } from './shared/text/text-source.js';
import { checkSourceOptions, type SourceOptions } from './source-options.js';

/** Files that people mistake for tables, by their first bytes, with what to do about each. */
const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/^\xd0\xcf.\xe0/s, 'an old or encrypted Excel workbook; save it as plain .xlsx, or as CSV'],
  [/^(\xfd7zXZ|7z\xbc\xaf|Rar![^ -~])/, 'compressed with xz, 7-Zip or RAR; unpack it, or pipe it in'],
  [/^Obj[^\t\n\r -\xff]/, 'an Avro file; convert it to Parquet'],
  [/^\s*<(\?xml.*<)?(graphml|gexf)\s/s, 'a whole graph, not a table; import it with --graph'],
  [/^\s*<(\?xml|!doctype|html)/i, 'XML or a web page, not a table'],
  [/^(Creator\s+".*"\s+)?(Version\s.*\s+)?graph\s+\[\s/, 'a GML file; save its nodes and edges as CSV'],
  [/^(\*network\b.*\s+)?\*vertices\s+\d/i, 'a Pajek file; save its vertices and edges as CSV'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer; fetch its content with git lfs pull'],
];

const BINARY_FORMATS = TABLE_FORMATS.filter((format) => 'magic' in format);
const TEXT_FORMATS = TABLE_FORMATS.filter((format): format is TextFormat => !('magic' in format));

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
  const source = await openTable(files, options, context).catch((error) =>
    Promise.reject(withMemberAdvice(error, files)),
  );
  return options.partitions === false ? source : withPartitions(source, files, context);
}

/** A container is one table, as a folder is, but people often pack several tables into one. */
function withMemberAdvice(error: unknown, [first]: readonly InputFile[]): unknown {
  if (!(first.isUnpacked && error instanceof GraphArError && error.code === 'SCHEMA_MISMATCH')) return error;
  const reason = `${error.reason}; if the members are different tables, name each, as in ${first.name}`;
  return new GraphArError(error.code, reason, knownDetails(error));
}

async function openTable(
  files: readonly InputFile[],
  options: SourceOptions,
  context: Context,
): Promise<Source> {
  const format = await binaryFormat(files.find(({ size }) => size > 0) ?? files[0], options.inputFormat);
  if (format) return BinarySource.open(files, format, await format.load(), context);

  // The first file that holds anything is sniffed now, and the others as their turn comes.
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
  given: SourceOptions,
  first?: SniffedFile,
): Promise<SniffedFile | undefined> {
  const options = { ...given, ...file.dialect };
  try {
    const { text, head } = await openTextFile(file, options);
    if (head.isWhole && head.bytes.every(isWhitespace)) return undefined;
    const start = decodeText(head.bytes, 0, Math.min(head.bytes.length, 4096));
    const format =
      TEXT_FORMATS.find(({ name, matches }) =>
        options.inputFormat ? name === options.inputFormat : matches?.(start, file.extension),
      ) ?? (TEXT_FORMATS.find(({ matches }) => !matches) as TextFormat);
    if (first && !areVariants(format.name, first.options.inputFormat)) {
      const reason = 'this file has another format than the first; name the parts with a glob';
      throw new GraphArError('SCHEMA_MISMATCH', reason);
    }
    const sniffed = await (await format.load())(text, head, options, first);
    // A format may find that the file is another of its variants.
    const { title } = TEXT_FORMATS.find((one) => one.name === sniffed?.options.inputFormat) ?? format;
    return sniffed && { ...sniffed, title };
  } catch (error) {
    throw locate(error, { file: file.name });
  }
}

/** The content decides, and the name only where the content says nothing. Gives nothing for text. */
async function binaryFormat(file: InputFile, stated?: string): Promise<BinaryFormat | undefined> {
  if (stated) return BINARY_FORMATS.find(({ name }) => name === stated);
  const start = String.fromCharCode(...(await file.peek()).subarray(0, 512));
  const foreign = FOREIGN.find(([magic]) => magic.test(start))?.[1];
  if (foreign) throw new GraphArError('UNSUPPORTED', `this is ${foreign}`, { file: file.name });
  return (
    BINARY_FORMATS.find(({ magic }) => magic.test(start)) ??
    BINARY_FORMATS.find(({ extensions }) => extensions.includes(file.extension))
  );
}
