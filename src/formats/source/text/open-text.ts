import { GraphArError, locate } from '../../../errors.js';
import { decodeText, isWhitespace } from '../../../text/index.js';
import { textFormat } from '../format.js';
import type { InputFile } from '../input-file.js';
import type { Source, SourceContext, SourceOptions } from '../source.js';
import { csvPart } from './csv-part.js';
import { jsonPart } from './json-part.js';
import { openTextFile } from './text-file.js';
import { type TextPart, TextSource } from './text-source.js';

/** Opens the first file that holds anything; the others are opened as their turn comes. */
export async function openText(
  files: readonly InputFile[],
  options: SourceOptions,
  context: SourceContext,
): Promise<Source> {
  for (const [at, file] of files.entries()) {
    const first = await openPart(file, options);
    if (!first) continue;
    const source = new TextSource(files, at, first, (later) => openPart(later, options, first), context);
    await source.sample();
    return source;
  }
  const reason = options.skipLines ? 'nothing follows the lines that are skipped' : 'the file is empty';
  throw new GraphArError('INVALID_VALUE', reason, { file: files[0].name });
}

async function openPart(
  file: InputFile,
  options: SourceOptions,
  first?: TextPart,
): Promise<TextPart | undefined> {
  try {
    const { text, head } = await openTextFile(file, options);
    if (head.isWhole && head.bytes.every(isWhitespace)) return undefined;
    const start = decodeText(head.bytes, 0, Math.min(head.bytes.length, 4096));
    const format = options.inputFormat ?? textFormat(file, start);
    if (first && (format === 'csv') !== (first.options.inputFormat === 'csv')) {
      throw new GraphArError(
        'SCHEMA_MISMATCH',
        'this file has another format than the first; name the parts with a glob',
      );
    }
    return format === 'csv'
      ? csvPart(text, head, options, first)
      : jsonPart(text, head, format, options, first);
  } catch (error) {
    throw locate(error, { file: file.name });
  }
}
