import { type EncodeOptions, type FileType, findMisreadings, loadCodec } from '../codec/index.js';
import {
  type Batch,
  batchOf,
  type Column,
  type Field,
  getColumn,
  int64Column,
  sequence,
} from '../column/index.js';
import { type ChunkSet, DST_INDEX, OFFSET, SRC_INDEX, VERTEX_INDEX } from '../info/index.js';
import { defineTask } from '../runtime/index.js';
import type { WriteOptions } from './options.js';

export interface ChunkContent {
  readonly fileType: FileType;
  readonly fields: readonly Field[];
  readonly batches: readonly Batch[];
  /** The id of the first row, if the file has a vertex index. */
  readonly firstId?: number;
  readonly options: EncodeOptions;
  /** Other rows could give it other fields, so no row can be encoded before all are known. */
  readonly dependsOnRows?: boolean;
}

/** Encodes rows that make one segment of a chunk, and finds the values that an official reader would get wrong. */
export const encodeChunk = defineTask('encodeChunk', async (content: ChunkContent) => {
  const { fileType, fields, batches, firstId, options } = content;
  const codec = await loadCodec(fileType);
  const rows = firstId === undefined ? batches : withVertexIndex(batches, firstId);
  const segment = await codec.encodeSegment(rows, fields, options);
  return { ...segment, misreadings: await findMisreadings(content, segment.bytes) };
});

/** The chunk set's columns of the batches, under the names that its files give them. */
export function chunkContent(
  { kind, fileType, fields, fileFields }: ChunkSet,
  batches: readonly Batch[],
  firstId: number,
  { compression, deltaEncoding = true }: WriteOptions,
): ChunkContent {
  const stored = fileFields.slice(-fields.length);
  const rename = (batch: Batch) =>
    stored.map(({ name }, at) => [name, getColumn(batch, fields[at].name)] as const);
  return {
    fileType,
    fields: fileFields,
    batches: batches.map((batch) => batchOf(batch.length, rename(batch))),
    firstId: kind === 'vertex group' ? firstId : undefined,
    options: {
      compression,
      deltaColumns: deltaEncoding ? [VERTEX_INDEX, SRC_INDEX, DST_INDEX, OFFSET] : undefined,
      // The C++ reader takes both offsets of a vertex from one batch.
      undivided: kind === 'offsets',
    },
  };
}

function withVertexIndex(batches: readonly Batch[], firstId: number): Batch[] {
  let next = firstId;
  return batches.map(({ length, columns }) => {
    const index: [string, Column] = [VERTEX_INDEX, int64Column(sequence(next, length))];
    next += length;
    return batchOf(length, [index, ...columns]);
  });
}
