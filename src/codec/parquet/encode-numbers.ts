// Ids and other numbers without nulls are most of what a graph writes. Laying out their pages here takes a
// fraction of the time that parquet-wasm would.

import { totalLength } from '../../runtime/index.js';
import { ByteSink } from '../../text/index.js';
import { loadZstd } from '../zstd.js';
import { rawZstdHeader } from '../zstd-frame.js';
import type { EncodedChunk } from './encode-chunk.js';
import { MAGIC } from './footer.js';
import { COLUMN_INDEX, COMPRESSION, ENCODING, PAGE_HEADER, PAGE_TYPE } from './metadata.js';
import { type NumberPages, writeNoNulls } from './number-pages.js';
import { writeStruct } from './thrift.js';

/** The level of Arrow's own writers. */
const ZSTD_LEVEL = 1;
/**
 * Numbers that ZSTD shrinks by less than this share, judging by the first page, go into its frames as they are.
 * Packing and unpacking them would take more time than all else that a transform does with them.
 */
const LEAST_SAVING = 1 / 3;
const UNORDERED = 0;

const [page, chunk] = [new ByteSink(), new ByteSink()];

/** `prepare` may use scratch memory. It gives nothing for a column that needs parquet-wasm. */
export async function encodeNumbers(
  prepare: () => NumberPages | undefined,
  { nullable, alwaysCompress }: { nullable: boolean; alwaysCompress: boolean },
): Promise<EncodedChunk | undefined> {
  const { compress } = await loadZstd();
  const column = prepare();
  if (!column) return undefined;
  const locations = [];
  let uncompressedSize = 0;
  let compresses = true;
  chunk.length = 0;
  for (const { start, end } of column.pages) {
    page.length = 0;
    if (nullable) writeNoNulls(page, end - start);
    column.write(page, start, end);
    const content = page.bytes.subarray(0, page.length);
    const packed: Uint8Array | undefined = compresses ? compress(content, ZSTD_LEVEL) : undefined;
    if (packed && start === 0)
      compresses = alwaysCompress || packed.length < (1 - LEAST_SAVING) * content.length;
    const stored = packed ? [packed] : [rawZstdHeader(content.length), content];
    const header = writeStruct(PAGE_HEADER, {
      type: PAGE_TYPE.DATA,
      uncompressedSize: content.length,
      compressedSize: totalLength(stored),
      data: {
        valueCount: end - start,
        encoding: column.encoding,
        definitionEncoding: ENCODING.RLE,
        repetitionEncoding: ENCODING.RLE,
      },
    });
    locations.push({
      offset: MAGIC.length + chunk.length,
      size: header.length + totalLength(stored),
      firstRow: start,
    });
    for (const bytes of [header, ...stored]) chunk.range(bytes, 0, bytes.length);
    uncompressedSize += header.length + content.length;
  }
  return {
    pages: chunk.bytes.slice(0, chunk.length),
    metadata: {
      type: column.type,
      encodings: [ENCODING.RLE, column.encoding],
      path: [],
      compression: COMPRESSION.ZSTD,
      valueCount: column.pages[column.pages.length - 1].end,
      uncompressedSize,
      compressedSize: chunk.length,
      dataOffset: MAGIC.length,
      statistics: { nullCount: 0, min: column.min, max: column.max },
    },
    columnIndex: writeStruct(COLUMN_INDEX, {
      nullPages: column.pages.map(() => false),
      mins: column.pages.map(({ min }) => min),
      maxes: column.pages.map(({ max }) => max),
      boundaryOrder: UNORDERED,
      nullCounts: column.pages.map(() => 0),
    }),
    offsetIndex: { pages: locations },
  };
}
