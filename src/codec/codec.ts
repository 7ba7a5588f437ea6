import type { Batch, DataType, Field, RowRange } from '../column/index.js';

/**
 * A file format: bytes to columns and back. A codec knows no paths; its callers add them to its errors.
 *
 * A file is its header, the bytes of its segments in order, and its footer. A segment is a row group, a stripe or
 * a block of lines, as `SegmentCutter` cuts them. Each can be encoded on any thread.
 */
export interface Codec<Description = unknown> {
  header(fields: readonly Field[], options: EncodeOptions): Uint8Array;
  /**
   * The batches have exactly `fields`, in their types, except that an int64 field may come as an int32 column.
   * The bytes depend on the rows alone, not on how they are batched or where the segment will lie.
   */
  encodeSegment(
    batches: readonly Batch[],
    fields: readonly Field[],
    options: EncodeOptions,
  ): Promise<EncodedSegment<Description>>;
  footer(
    segments: readonly Description[],
    fields: readonly Field[],
    options: EncodeOptions,
  ): Promise<Uint8Array>;
  /** One whole file. */
  encode(batches: readonly Batch[], fields: readonly Field[], options?: EncodeOptions): Promise<Uint8Array>;
  /**
   * `expected` is what the definition says the file holds. CSV and JSON need it, as they store no types. With an
   * `outline` from an earlier opening, the file opens at once, and has only the segments that the outline covers.
   */
  open(source: ByteSource, expected?: readonly Field[], outline?: unknown): Promise<OpenedFile>;
}

export interface EncodedSegment<Description = unknown> {
  readonly bytes: Uint8Array;
  /** What the footer needs to know of the segment. It is small, plain data, and shares no memory with `bytes`. */
  readonly description: Description;
}

export const COMPRESSIONS = ['zstd', 'zlib', 'snappy', 'none'] as const;

/** The compression of Parquet and ORC files. */
export type Compression = (typeof COMPRESSIONS)[number];

export interface EncodeOptions {
  /** The default is ZSTD, except for Parquet pages of numbers that would hardly shrink. */
  readonly compression?: Compression;
  /** Id and offset columns, which compress best as differences between rows. */
  readonly deltaColumns?: readonly string[];
  /** Keys and values for a Parquet file's footer. */
  readonly metadata?: Readonly<Record<string, string>>;
  /** Keeps the rows in one segment. */
  readonly undivided?: boolean;
  /** Those of the files that this one will lie among. */
  readonly conventions?: Conventions;
}

/** The choices that a file's writer made beyond the names and types of its columns. */
export interface Conventions {
  readonly csv?: CsvConventions;
  /** Whether any column is stored as differences. A file without rows does not tell. */
  readonly deltas?: boolean;
  readonly columns?: ReadonlyMap<string, ColumnConventions>;
}

export interface CsvConventions {
  readonly header: boolean;
  /** Only the fields that need it are in quotes, within which a backslash escapes. */
  readonly isSpark: boolean;
}

export interface ColumnConventions {
  readonly nullable: boolean;
  readonly timestamp?: TimestampUnit;
}

export interface TimestampUnit {
  readonly perSecond: number;
  readonly isAdjustedToUtc: boolean;
}

export interface ByteSource {
  readonly size: number;
  /** Exactly the bytes from `start` up to `end`. The caller does not change them. */
  read(start: number, end: number): Promise<Uint8Array>;
}

export interface OpenedFile {
  readonly columns: readonly FileColumn[];
  /** They cover all rows. Absent for text that is parsed whole, whose rows are known only then. */
  readonly segments?: readonly Segment[];
  /**
   * The named columns in the order asked, for all rows or a range of them, fetching as little as the format
   * allows. Text is parsed to the expected types; other formats give their own, for the caller to cast.
   */
  read(names: readonly string[], range?: RowRange): Promise<Batch[]>;
  /** The first row of each of a column's Parquet pages, or of each segment if the pages have no index. */
  pageStarts?(name: string): Promise<number[]>;
  /** What opening the file has found out about the segments that hold some rows, as plain data. */
  outline?(range: RowRange): unknown;
  conventions?(): Conventions;
}

export interface FileColumn {
  readonly name: string;
  /** The GraphAr type that suits it; absent when there is none. */
  readonly type?: DataType;
  /** The format's own name for the type, for messages. */
  readonly fileType: string;
  /** What the writer says that the stored values stand for, such as `duration[ms]`. `read` gives them as stored. */
  readonly meaning?: string;
  /** Only its values tell whether it fits `type`: they may be too large or too fine, or bytes that are not text. */
  readonly dependsOnValues?: boolean;
}

export interface Segment extends RowRange {
  /** What the file records of a column here, when it can be trusted. */
  statistics(name: string): Statistics | undefined;
  /** Roughly the memory that these columns of it take once decoded. */
  bytes(names: readonly string[]): number;
  /** Any of its rows can be fetched and decoded without the others. */
  readonly isPaged?: boolean;
}

/** Bounds, not always tight, on the values other than null and NaN, in the units of the column's type. */
export interface Statistics {
  readonly min?: number | bigint | string;
  readonly max?: number | bigint | string;
  readonly hasNull?: boolean;
}

export const FILE_TYPES = ['parquet', 'orc', 'csv', 'json'] as const;

/** The format of a chunk. `json` is JSON Lines. */
export type FileType = (typeof FILE_TYPES)[number];

export function bytesSource(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: async (start, end) => bytes.subarray(start, end) };
}

/** Fetches the last `length` bytes at once, and answers later reads of them from memory. */
export async function withEndFetched(file: ByteSource, length: number): Promise<ByteSource> {
  const from = Math.max(0, file.size - length);
  const fetched = file.size > 0 ? await file.read(from, file.size) : new Uint8Array(0);
  return {
    size: file.size,
    read: async (start, end) =>
      start >= from ? fetched.subarray(start - from, end - from) : file.read(start, end),
  };
}

/** Each row group or stripe that holds rows of `range`, with those rows counted from its own start. */
export function* overlaps<Held extends RowRange>(segments: readonly Held[], range?: RowRange) {
  for (const segment of segments) {
    const start = Math.max(range?.start ?? 0, segment.start) - segment.start;
    const end = Math.min(range?.end ?? segment.end, segment.end) - segment.start;
    if (start < end) yield [segment, { start, end }] as const;
  }
}
