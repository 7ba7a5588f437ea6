// Writes tables as they are, in a file type that a codec knows.
import { type Compression, type FileType, loadCodec } from '../../codec/index.js';
import { defineTask } from '../../runtime/index.js';
import type { PlanOutput } from './format.js';
import { outputTable, type TypedRows } from './output.js';

export interface CompressionOption {
  readonly compression?: Compression;
}

export const encodeTable = defineTask(
  'encodeTable',
  async ({
    batches,
    fields,
    fileType,
    compression,
  }: TypedRows & CompressionOption & { fileType: FileType }) =>
    (await loadCodec(fileType)).encode(batches, fields, { compression }),
);

/** A table for each type. The `extension` is also the name of the format that reads the files back. */
export function plainTables(fileType: FileType, extension: string = fileType): PlanOutput<CompressionOption> {
  return async ({ vertices, edges }, { compression }, { workers }) => ({
    extension,
    tables: [...vertices, ...edges].map((table) =>
      outputTable(table, (rows) => workers.run(encodeTable, { ...rows, fileType, compression }, rows.bytes)),
    ),
    // JSON without rows is an empty file, which has no columns to read.
    importSettings: ({ count }) =>
      fileType === 'json' && count === 0 ? undefined : { file_type: extension },
  });
}
