import { openArrow } from './binary/arrow-file.js';
import { BinarySource } from './binary/binary-source.js';
import { openColumnar } from './binary/columnar-file.js';
import { findFiles } from './find-files.js';
import { binaryFormat } from './format.js';
import { checkSourceOptions } from './options.js';
import type { Source, SourceContext, SourceOptions } from './source.js';
import { openText } from './text/open-text.js';

/** Opens the files, folders and globs that make one table, reading just enough to know how they are written. */
export async function openSource(
  locations: readonly string[],
  options: SourceOptions,
  context: SourceContext,
): Promise<Source> {
  checkSourceOptions(options);
  const files = await findFiles(locations, context);
  const format = options.inputFormat ?? (await binaryFormat(files.find(({ size }) => size > 0) ?? files[0]));
  if (format === 'arrow') return BinarySource.open(files, format, openArrow);
  if (format === 'parquet' || format === 'orc') {
    return BinarySource.open(files, format, (file) => openColumnar(file, format));
  }
  return openText(files, options, context);
}
