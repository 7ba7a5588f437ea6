// Ids, labels and other numbers without nulls are most of what a graph reads. Decoding their pages here
// saves two copies and the start of parquet-wasm. An unusual or damaged page is left to parquet-wasm.
import { allocateFixed, type FixedColumn, type RowRange, sliceColumn } from '../../column/index.js';
import { unpackBits } from '../../convert/index.js';
import { bytesOf } from '../../runtime/index.js';
import { ByteSink, spells } from '../../text/index.js';
import { loadZstd, rawZstdContent, type Zstd, zstdSize } from '../zstd.js';
import { readDeltas } from './delta.js';
import { writeNoNulls } from './encode-numbers.js';
import { COMPRESSION, ENCODING, FIXED_KINDS, REPETITION } from './metadata.js';
import type { PageSpan, ParquetPage } from './pages.js';
import type { Leaf } from './schema.js';

/** Pages are unpacked whole, which does not pay for a few rows of a huge one. */
const MAX_SPARE_ROWS = 2 ** 16;

/** The physical values of some rows, or nothing if their pages are not of the simplest kind. */
export async function decodeNumbers(
  { dictionary, pages, firstRow, valueCount }: PageSpan,
  compression: number,
  { element, list, isWantedNarrow }: Leaf,
  rows: RowRange,
): Promise<FixedColumn | undefined> {
  const kind = FIXED_KINDS[element.type as number];
  const isCompressed = compression === COMPRESSION.ZSTD;
  if (!kind || list || dictionary.length > 0 || valueCount > rows.end - rows.start + MAX_SPARE_ROWS) return;
  if (!isCompressed && compression !== COMPRESSION.UNCOMPRESSED) return;
  const zstd = isCompressed ? await loadZstd() : undefined;

  const isDelta = ({ header }: ParquetPage) =>
    header.data?.encoding === ENCODING.DELTA_BINARY_PACKED && kind === 'int64';
  const column = allocateFixed(isWantedNarrow && pages.every(isDelta) ? 'int32' : kind, valueCount);
  let row = 0;
  for (const page of pages) {
    if (page.header.data?.encoding !== ENCODING.PLAIN && !isDelta(page)) return;
    const content = zstd ? unpack(page, zstd) : page.body;
    const stored =
      content && element.repetition === REPETITION.OPTIONAL ? skipLevels(content, page) : content;
    const values = column.values.subarray(row, row + page.valueCount);
    const read = isDelta(page) ? readDeltas : readPlain;
    if (!stored || !read(stored, values as BigInt64Array)) return;
    row += page.valueCount;
  }
  return sliceColumn(column, rows.start - firstRow, rows.end - firstRow) as FixedColumn;
}

function unpack({ header, body }: ParquetPage, { decompress }: Zstd): Uint8Array | undefined {
  const raw = rawZstdContent(body, header.uncompressedSize);
  if (raw) return raw;
  try {
    return body.length > 0 && zstdSize(body) === header.uncompressedSize
      ? decompress(body, header.uncompressedSize)
      : undefined;
  } catch {
    return undefined;
  }
}

/** What follows the definition levels, if they are one run that says that no value is null. */
function skipLevels(content: Uint8Array, { header, valueCount }: ParquetPage): Uint8Array | undefined {
  const sink = new ByteSink(16);
  writeNoNulls(sink, valueCount);
  const isRle = header.data?.definitionEncoding === ENCODING.RLE;
  return isRle && spells(content, 0, sink.length, sink.finish()) ? content.subarray(sink.length) : undefined;
}

function readPlain(stored: Uint8Array, values: FixedColumn['values']): boolean {
  const isBits = values instanceof Uint8Array;
  if (stored.length !== (isBits ? Math.ceil(values.length / 8) : values.byteLength)) return false;
  if (isBits) unpackBits(stored, 0, values.length, values);
  else bytesOf(values).set(stored);
  return true;
}
