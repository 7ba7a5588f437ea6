// The bytes of a Parquet, ORC, CSV or JSON file to columns, and back.
export {
  type ByteSource,
  bytesSource,
  COMPRESSIONS,
  type Compression,
  type Conventions,
  type EncodedSegment,
  type EncodeOptions,
  FILE_TYPES,
  type FileColumn,
  type FileType,
  type OpenedFile,
  type Segment,
  type Statistics,
  withEndFetched,
} from './codec.js';
export { compileWasm } from './compile-wasm.js';
export { hasPlainName } from './csv/chunk.js';
export type { CsvDialect } from './csv/dialect.js';
export { encodeCsv } from './csv/encode.js';
export { guessCsv } from './csv/guess.js';
export { PAD_ADVICE, parseCsv } from './csv/parse.js';
export { type CsvRecord, csvRecords } from './csv/records.js';
export { REPEATED_HEADER, STRAY_QUOTE, UNCLOSED_QUOTE } from './csv/scanner.js';
export { splitCsv } from './csv/split.js';
export { guessJson } from './json/guess.js';
export { parseJson, UNKNOWN_KEY } from './json/parse.js';
export { JsonRecords } from './json/records.js';
export { splitJsonArray, splitJsonLines } from './json/split.js';
export { loadCodec } from './load.js';
export { unpackLz4Frames } from './lz4.js';
export { findMisreadings, type Misreading, MisreadValues } from './misread.js';
export { fromRow, SegmentCutter } from './segments.js';
export { loadZstd, zstdSize } from './zstd.js';
