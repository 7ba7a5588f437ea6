// The parts of parquet.thrift that we read or write.
import type { FixedColumn, ScalarType } from '../../column/index.js';
import { decodeText } from '../../text/index.js';
import type { Value } from './thrift.js';

export const PHYSICAL = {
  BOOLEAN: 0,
  INT32: 1,
  INT64: 2,
  INT96: 3,
  FLOAT: 4,
  DOUBLE: 5,
  BYTE_ARRAY: 6,
  FIXED_LEN_BYTE_ARRAY: 7,
} as const;

export const REPETITION = { REQUIRED: 0, OPTIONAL: 1, REPEATED: 2 } as const;

export const ENCODING = {
  PLAIN: 0,
  PLAIN_DICTIONARY: 2,
  RLE: 3,
  DELTA_BINARY_PACKED: 5,
  RLE_DICTIONARY: 8,
} as const;

export const COMPRESSION = { UNCOMPRESSED: 0, SNAPPY: 1, GZIP: 2, LZO: 3, ZSTD: 6 } as const;

export const PAGE_TYPE = { DATA: 0, DICTIONARY: 2, DATA_V2: 3 } as const;

/** The older annotations, which logical types replace. */
export const CONVERTED = {
  UTF8: 0,
  MAP: 1,
  MAP_KEY_VALUE: 2,
  LIST: 3,
  ENUM: 4,
  DECIMAL: 5,
  DATE: 6,
  TIME_MILLIS: 7,
  TIME_MICROS: 8,
  TIMESTAMP_MILLIS: 9,
  TIMESTAMP_MICROS: 10,
  UINT_8: 11,
  UINT_16: 12,
  UINT_32: 13,
  UINT_64: 14,
  INT_8: 15,
  INT_16: 16,
  INT_32: 17,
  INT_64: 18,
  JSON: 19,
  BSON: 20,
  INTERVAL: 21,
} as const;

const MOMENT = {
  isAdjustedToUtc: [1, 'bool'],
  unit: [2, { MILLIS: [1, {}, 'optional'], MICROS: [2, {}, 'optional'], NANOS: [3, {}, 'optional'] }],
} as const;

const LOGICAL_TYPE = {
  STRING: [1, {}, 'optional'],
  MAP: [2, {}, 'optional'],
  LIST: [3, {}, 'optional'],
  ENUM: [4, {}, 'optional'],
  DECIMAL: [5, { scale: [1, 'i32'], precision: [2, 'i32'] }, 'optional'],
  DATE: [6, {}, 'optional'],
  TIME: [7, MOMENT, 'optional'],
  TIMESTAMP: [8, MOMENT, 'optional'],
  INTEGER: [10, { bitWidth: [1, 'i8'], isSigned: [2, 'bool'] }, 'optional'],
  NULL: [11, {}, 'optional'],
  JSON: [12, {}, 'optional'],
  BSON: [13, {}, 'optional'],
  UUID: [14, {}, 'optional'],
  FLOAT16: [15, {}, 'optional'],
  VARIANT: [16, {}, 'optional'],
  GEOMETRY: [17, {}, 'optional'],
  GEOGRAPHY: [18, {}, 'optional'],
} as const;

const SCHEMA_ELEMENT = {
  type: [1, 'i32', 'optional'],
  typeLength: [2, 'i32', 'optional'],
  repetition: [3, 'i32', 'optional'],
  name: [4, 'string'],
  childCount: [5, 'i32', 'optional'],
  convertedType: [6, 'i32', 'optional'],
  scale: [7, 'i32', 'optional'],
  logicalType: [10, LOGICAL_TYPE, 'optional'],
} as const;

const STATISTICS = {
  signedMax: [1, 'binary', 'optional'],
  signedMin: [2, 'binary', 'optional'],
  nullCount: [3, 'i64', 'optional'],
  max: [5, 'binary', 'optional'],
  min: [6, 'binary', 'optional'],
  isMaxExact: [7, 'bool', 'optional'],
  isMinExact: [8, 'bool', 'optional'],
} as const;

const COLUMN_METADATA = {
  type: [1, 'i32'],
  encodings: [2, ['i32']],
  path: [3, ['string']],
  compression: [4, 'i32'],
  valueCount: [5, 'i64'],
  uncompressedSize: [6, 'i64'],
  compressedSize: [7, 'i64'],
  dataOffset: [9, 'i64'],
  dictionaryOffset: [11, 'i64', 'optional'],
  statistics: [12, STATISTICS, 'optional'],
  encodingStats: [13, [{ pageType: [1, 'i32'], encoding: [2, 'i32'], count: [3, 'i32'] }], 'optional'],
  sizes: [16, { textBytes: [1, 'i64', 'optional'] }, 'optional'],
} as const;

const COLUMN_CHUNK = {
  filePath: [1, 'string', 'optional'],
  fileOffset: [2, 'i64', 'optional'],
  metadata: [3, COLUMN_METADATA],
  offsetIndexOffset: [4, 'i64', 'optional'],
  offsetIndexLength: [5, 'i32', 'optional'],
  columnIndexOffset: [6, 'i64', 'optional'],
  columnIndexLength: [7, 'i32', 'optional'],
} as const;

const ROW_GROUP = { columns: [1, [COLUMN_CHUNK]], totalSize: [2, 'i64'], rowCount: [3, 'i64'] } as const;

export const FILE_METADATA = {
  version: [1, 'i32'],
  schema: [2, [SCHEMA_ELEMENT]],
  rowCount: [3, 'i64'],
  rowGroups: [4, [ROW_GROUP]],
  keyValues: [5, [{ key: [1, 'string'], value: [2, 'binary', 'optional'] }], 'optional'],
  createdBy: [6, 'string', 'optional'],
  columnOrders: [7, [{ typeOrder: [1, {}, 'optional'] }], 'optional'],
} as const;

export const OFFSET_INDEX = {
  pages: [1, [{ offset: [1, 'i64'], size: [2, 'i32'], firstRow: [3, 'i64'] }]],
} as const;

export const COLUMN_INDEX = {
  nullPages: [1, ['bool']],
  mins: [2, ['binary']],
  maxes: [3, ['binary']],
  boundaryOrder: [4, 'i32'],
  nullCounts: [5, ['i64']],
} as const;

export const PAGE_HEADER = {
  type: [1, 'i32'],
  uncompressedSize: [2, 'i32'],
  compressedSize: [3, 'i32'],
  crc: [4, 'i32', 'optional'],
  data: [
    5,
    {
      valueCount: [1, 'i32'],
      encoding: [2, 'i32'],
      definitionEncoding: [3, 'i32'],
      repetitionEncoding: [4, 'i32'],
    },
    'optional',
  ],
  dictionary: [7, { valueCount: [1, 'i32'], encoding: [2, 'i32'] }, 'optional'],
  dataV2: [
    8,
    {
      valueCount: [1, 'i32'],
      encoding: [4, 'i32'],
      definitionSize: [5, 'i32'],
      repetitionSize: [6, 'i32'],
      isCompressed: [7, 'bool', 'optional'],
    },
    'optional',
  ],
} as const;

export type FileMetadata = Value<typeof FILE_METADATA>;
export type SchemaElement = Value<typeof SCHEMA_ELEMENT>;
export type LogicalType = Value<typeof LOGICAL_TYPE>;
export type ColumnChunk = Value<typeof COLUMN_CHUNK>;

/** A list in the standard three levels. */
export function listElements(
  name: string,
  repetition: number,
  item: Omit<SchemaElement, 'name'>,
): SchemaElement[] {
  return [
    { name, repetition, childCount: 1, convertedType: CONVERTED.LIST, logicalType: { LIST: {} } },
    { name: 'list', repetition: REPETITION.REPEATED, childCount: 1 },
    { ...item, name: 'element' },
  ];
}

export function footerValue({ keyValues }: FileMetadata, key: string): string | undefined {
  const found = keyValues?.find((pair) => pair.key === key);
  return found && (found.value ? decodeText(found.value, 0, found.value.length) : '');
}

export function enumName(
  names: Readonly<Record<string, number>>,
  code: number | undefined,
): string | undefined {
  return Object.keys(names).find((name) => names[name] === code);
}

/** The kind of column that holds each physical type of fixed width. */
export const FIXED_KINDS: Record<number, FixedColumn['kind'] | undefined> = {
  [PHYSICAL.BOOLEAN]: 'bool',
  [PHYSICAL.INT32]: 'int32',
  [PHYSICAL.INT64]: 'int64',
  [PHYSICAL.FLOAT]: 'float',
  [PHYSICAL.DOUBLE]: 'double',
};

const MILLIS = { MILLIS: {} };

/** How we write each of GraphAr's types. */
export const ELEMENTS: Record<ScalarType, Omit<SchemaElement, 'name'>> = {
  bool: { type: PHYSICAL.BOOLEAN },
  int32: { type: PHYSICAL.INT32 },
  int64: { type: PHYSICAL.INT64 },
  float: { type: PHYSICAL.FLOAT },
  double: { type: PHYSICAL.DOUBLE },
  string: { type: PHYSICAL.BYTE_ARRAY, convertedType: CONVERTED.UTF8, logicalType: { STRING: {} } },
  date: { type: PHYSICAL.INT32, convertedType: CONVERTED.DATE, logicalType: { DATE: {} } },
  timestamp: {
    type: PHYSICAL.INT64,
    convertedType: CONVERTED.TIMESTAMP_MILLIS,
    logicalType: { TIMESTAMP: { isAdjustedToUtc: true, unit: MILLIS } },
  },
  time: {
    type: PHYSICAL.INT32,
    convertedType: CONVERTED.TIME_MILLIS,
    logicalType: { TIME: { isAdjustedToUtc: false, unit: MILLIS } },
  },
};
