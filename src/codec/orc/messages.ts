// The protobuf messages of the ORC specification, cut down to the fields that we use.
import type { Decoded } from './protobuf.js';

export const MAGIC = new TextEncoder().encode('ORC');

// Enumerations, each name at the index of its number.
export const COMPRESSION_KINDS = ['none', 'zlib', 'snappy', 'lzo', 'lz4', 'zstd', 'brotli'] as const;
export const STREAM_KINDS = [
  'PRESENT',
  'DATA',
  'LENGTH',
  'DICTIONARY_DATA',
  'DICTIONARY_COUNT',
  'SECONDARY',
  'ROW_INDEX',
] as const;
export const TYPE_KINDS = [
  'boolean',
  'tinyint',
  'smallint',
  'int',
  'bigint',
  'float',
  'double',
  'string',
  'binary',
  'timestamp',
  'array',
  'map',
  'struct',
  'uniontype',
  'decimal',
  'date',
  'varchar',
  'char',
  'timestamp with local time zone',
] as const;

export type StreamKind = (typeof STREAM_KINDS)[number];
export type TypeKind = (typeof TYPE_KINDS)[number];

export const ENCODING = { direct: 0, dictionary: 1, directV2: 2, dictionaryV2: 3 } as const;
export const CALENDAR = { hybrid: 1, proleptic: 2 } as const;

const INTEGER_BOUNDS = { min: [1, 'sint64'], max: [2, 'sint64'] } as const;

const COLUMN_STATISTICS = {
  count: [1, 'uint'],
  integer: [2, INTEGER_BOUNDS],
  double: [3, { min: [1, 'double'], max: [2, 'double'], sum: [3, 'double'] }],
  string: [
    4,
    {
      min: [1, 'bytes'],
      max: [2, 'bytes'],
      sum: [3, 'sint64'],
      lowerBound: [4, 'bytes'],
      upperBound: [5, 'bytes'],
    },
  ],
  boolean: [5, { trueCount: [1, 'uints'] }],
  date: [7, INTEGER_BOUNDS],
  // Fields 1 and 2 are older bounds that depend on the writer's time zone.
  timestamp: [9, { min: [3, 'sint64'], max: [4, 'sint64'] }],
  hasNull: [10, 'uint'],
} as const;

const TYPE = {
  kind: [1, 'uint'],
  subtypes: [2, 'uints'],
  fieldNames: [3, 'bytes', 'repeated'],
  precision: [5, 'uint'],
  scale: [6, 'uint'],
  attributes: [7, { key: [1, 'bytes'], value: [2, 'bytes'] }, 'repeated'],
} as const;

const STRIPE_INFORMATION = {
  offset: [1, 'uint'],
  indexLength: [2, 'uint'],
  dataLength: [3, 'uint'],
  footerLength: [4, 'uint'],
  rows: [5, 'uint'],
} as const;

const COLUMN_ENCODING = { kind: [1, 'uint'], dictionarySize: [2, 'uint'] } as const;

export const POSTSCRIPT = {
  footerLength: [1, 'uint'],
  compression: [2, 'uint'],
  blockSize: [3, 'uint'],
  version: [4, 'uints'],
  metadataLength: [5, 'uint'],
  writerVersion: [6, 'uint'],
  magic: [8000, 'bytes'],
} as const;

export const FOOTER = {
  headerLength: [1, 'uint'],
  contentLength: [2, 'uint'],
  stripes: [3, STRIPE_INFORMATION, 'repeated'],
  types: [4, TYPE, 'repeated'],
  rows: [6, 'uint'],
  statistics: [7, COLUMN_STATISTICS, 'repeated'],
  rowIndexStride: [8, 'uint'],
  writer: [9, 'uint'],
  encryption: [10, { variants: [3, { root: [1, 'uint'] }, 'repeated'] }],
  calendar: [11, 'uint'],
  software: [12, 'bytes'],
} as const;

export const METADATA = {
  stripes: [1, { columns: [1, COLUMN_STATISTICS, 'repeated'] }, 'repeated'],
} as const;

export const STRIPE_FOOTER = {
  streams: [1, { kind: [1, 'uint'], column: [2, 'uint'], length: [3, 'uint'] }, 'repeated'],
  encodings: [2, COLUMN_ENCODING, 'repeated'],
  timeZone: [3, 'bytes'],
} as const;

export const ROW_INDEX = {
  entries: [1, { positions: [1, 'uints'], statistics: [2, COLUMN_STATISTICS] }, 'repeated'],
} as const;

export type ColumnEncoding = Decoded<typeof COLUMN_ENCODING>;
export type ColumnStatistics = Decoded<typeof COLUMN_STATISTICS>;
export type Footer = Decoded<typeof FOOTER>;
export type StripeInformation = Decoded<typeof STRIPE_INFORMATION>;
export type TypeMessage = Decoded<typeof TYPE>;
