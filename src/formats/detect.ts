// Which table format a file is in. Its content decides, and its name only where the content says nothing.
import { GraphArError } from '../errors.js';
import { TABLE_FORMATS } from './catalog.js';
import type { BinaryFormat, TextFormat } from './shared/format.js';
import type { InputFile } from './shared/input-file.js';

/** Files that people mistake for tables, by their first bytes, with what to do about each. */
const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/^PK[^ -~]{2}/, 'a ZIP archive or a workbook; unpack it, or save it as CSV'],
  [/^\xd0\xcf.\xe0/s, 'an Excel workbook; save it as CSV'],
  [/^(\(\xb5\/\xfd|BZh\d1AY|\xfd7zXZ)/, 'compressed with other than gzip; unpack it'],
  [/^.{257}ustar[\0 ]/s, 'a tar archive; unpack it'],
  [/^Obj[^\t\n\r -\xff]/, 'an Avro file; convert it to Parquet'],
  [/^\s*<(\?xml|!doctype|html)/i, 'XML or a web page, not a table'],
  [/^(Creator\s+".*"\s+)?(Version\s.*\s+)?graph\s+\[\s/, 'a GML file; save its nodes and edges as CSV'],
  [/^(\*network\b.*\s+)?\*vertices\s+\d/i, 'a Pajek file; save its vertices and edges as CSV'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer; fetch its content with git lfs pull'],
];

const BINARY_FORMATS = TABLE_FORMATS.filter((format) => 'magic' in format);
const TEXT_FORMATS = TABLE_FORMATS.filter((format): format is TextFormat => !('magic' in format));

/** Gives nothing for text. `stated` is the format that the user named, if any. */
export async function binaryFormat(file: InputFile, stated?: string): Promise<BinaryFormat | undefined> {
  if (stated) return BINARY_FORMATS.find(({ name }) => name === stated);
  const start = String.fromCharCode(...(await file.peek()).subarray(0, 512));
  const foreign = FOREIGN.find(([magic]) => magic.test(start))?.[1];
  if (foreign) throw new GraphArError('UNSUPPORTED', `this is ${foreign}`, { file: file.name });
  return (
    BINARY_FORMATS.find(({ magic }) => magic.test(start)) ??
    BINARY_FORMATS.find(({ extensions }) => extensions.includes(file.extension))
  );
}

/** The format of a file whose text begins with `start`. */
export function textFormat(file: InputFile, start: string, stated?: string): TextFormat {
  const found = TEXT_FORMATS.find(({ name, matches }) =>
    stated ? name === stated : matches?.(start, file.extension),
  );
  return found ?? (TEXT_FORMATS.find(({ matches }) => !matches) as TextFormat);
}
