import type { Column } from '../../column/index.js';
import type { Compression } from '../codec.js';
import { footerOf, MAGIC } from './footer.js';
import { toIpcStream } from './ipc.js';
import { type ColumnChunk, OFFSET_INDEX } from './metadata.js';
import { ThriftReader, type Value } from './thrift.js';
import { type Wasm, withWasm } from './wasm.js';

export interface ChunkOptions {
  readonly compression: Compression;
  readonly nullable: boolean;
  readonly delta: boolean;
  readonly dictionary: boolean;
}

/** One column of one row group. Its offsets are those of a file in which it comes first. */
export interface EncodedChunk {
  readonly pages: Uint8Array;
  readonly metadata: ColumnChunk['metadata'];
  readonly columnIndex: Uint8Array;
  readonly offsetIndex: Value<typeof OFFSET_INDEX>;
  readonly createdBy?: string;
}

const COMPRESSIONS = { zstd: 'ZSTD', zlib: 'GZIP', snappy: 'SNAPPY', none: 'UNCOMPRESSED' } as const;
/** Pages are small, because a look-up fetches and decodes a whole page and its dictionary. */
const [ID_PAGE_BYTES, PAGE_BYTES, DICTIONARY_BYTES] = [32 * 1024, 64 * 1024, 256 * 1024];
const FAILURE = { code: 'INVALID_VALUE', reason: 'cannot be written as Parquet' } as const;

/** parquet-wasm writes whole files only, so it writes one for the column, from which the pages are taken. */
export async function encodeColumnChunk(column: Column, options: ChunkOptions): Promise<EncodedChunk> {
  const file = await withWasm(FAILURE, (wasm) => {
    const table = wasm.Table.fromIPCStream(toIpcStream(column, options.nullable));
    return wasm.writeParquet(table, writerProperties(wasm, options));
  });
  const { rowGroups, createdBy } = footerOf(file);
  const [chunk] = rowGroups[0].columns;
  const bytesAt = (start = 0, length = 0) => file.subarray(start, start + length);
  // Bounds leave NaN out, so Arrow and DuckDB would skip its rows even for `x != 1` or `x = NaN`.
  const isBounded = !hasNaN(column);
  // The Rust writer marks a page of lists as all null when it has as many nulls as rows, whatever else it holds.
  const isIndexed = isBounded && column.kind !== 'list';
  const { metadata } = chunk;
  return {
    pages: bytesAt(MAGIC.length, metadata.compressedSize),
    metadata: isBounded
      ? metadata
      : { ...metadata, statistics: { nullCount: metadata.statistics?.nullCount } },
    columnIndex: isIndexed ? bytesAt(chunk.columnIndexOffset, chunk.columnIndexLength) : new Uint8Array(0),
    offsetIndex: new ThriftReader(bytesAt(chunk.offsetIndexOffset, chunk.offsetIndexLength)).read(
      OFFSET_INDEX,
    ),
    createdBy,
  };
}

function hasNaN(column: Column): boolean {
  if (column.kind === 'list') return hasNaN(column.items);
  return (column.kind === 'float' || column.kind === 'double') && column.values.includes(Number.NaN);
}

/** The properties serve one call. Used again, they silently fall back to the defaults. */
function writerProperties(wasm: Wasm, { compression, delta, dictionary }: ChunkOptions) {
  return new wasm.WriterPropertiesBuilder()
    .setWriterVersion(wasm.WriterVersion.V1)
    .setCompression(wasm.Compression[COMPRESSIONS[compression]])
    .setEncoding(delta ? wasm.Encoding.DELTA_BINARY_PACKED : wasm.Encoding.PLAIN)
    .setDictionaryEnabled(dictionary)
    .setDictionaryPageSizeLimit(DICTIONARY_BYTES)
    .setDataPageSizeLimit(delta ? ID_PAGE_BYTES : PAGE_BYTES)
    .setStatisticsEnabled(wasm.EnabledStatistics.Page)
    .setMaxRowGroupSize(2 ** 31 - 1)
    .build();
}
