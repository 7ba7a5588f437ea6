import { GraphArError } from '../../errors.js';
import { baseName } from '../../store/index.js';
import type { InputFile } from './input-file.js';
import type { InputFormat } from './source.js';

export const FORMAT_NAMES: Record<InputFormat, string> = {
  csv: 'CSV',
  jsonl: 'JSON Lines',
  json: 'a JSON array',
  parquet: 'Parquet',
  orc: 'ORC',
  arrow: 'Arrow IPC',
};

// By first bytes. A header such as `PAR1,PAR2` or `ORCID` is text, so a control character must follow soon.
const MAGICS: readonly (readonly [RegExp, InputFormat])[] = [
  [/^PAR[1E].{0,32}[^\t\n\r -\xff]/s, 'parquet'],
  [/^ORC.{0,32}[^\t\n\r -\xff]/s, 'orc'],
  [/^(ARROW1\0|\xff{4})/, 'arrow'],
];
const EXTENSIONS: Record<string, InputFormat | undefined> = {
  parquet: 'parquet',
  orc: 'orc',
  arrow: 'arrow',
  arrows: 'arrow',
  feather: 'arrow',
};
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

/** The format of a file that is not text. Content decides; a name only gets a damaged file the right message. */
export async function binaryFormat(file: InputFile): Promise<InputFormat | undefined> {
  const start = String.fromCharCode(...(await file.peek()).subarray(0, 512));
  const foreign = FOREIGN.find(([magic]) => magic.test(start))?.[1];
  if (foreign) throw new GraphArError('UNSUPPORTED', `this is ${foreign}`, { file: file.name });
  return MAGICS.find(([magic]) => magic.test(start))?.[1] ?? EXTENSIONS[extensionOf(file)];
}

/** The format of text that starts so. */
export function textFormat(file: InputFile, start: string): InputFormat {
  if (/^\s*\[\s*(\{|\]\s*$)/.test(start)) return 'json';
  if (/^\s*\{\s*["}]/.test(start)) return 'jsonl';
  if (!/^(json|jsonl|ndjson)$/.test(extensionOf(file))) return 'csv';
  return /^\s*\[/.test(start) ? 'json' : 'jsonl';
}

/** In lower case, and looking past `.gz`. */
export function extensionOf({ location }: InputFile): string {
  return /\.([a-z]+?)(\.gz|\.gzip)?$/.exec(baseName(location).toLowerCase())?.[1] ?? '';
}
