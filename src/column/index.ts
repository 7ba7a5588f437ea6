// Columns and batches over typed arrays.
export {
  type BadRow,
  type Batch,
  batchBytes,
  batchOf,
  Cutter,
  concatBatches,
  countRows,
  findColumn,
  getColumn,
  getInt32s,
  getInt64s,
  nullBatch,
  numberAt,
  type RowRange,
  rebatch,
  type SourceBatch,
  scatterBatch,
  selectColumns,
  sliceBatch,
  sliceBatches,
  takeBatch,
  takeSourceRows,
  zipAligned,
  zipBatches,
} from './batch.js';
export { int32Bounds, int64Bounds } from './bounds.js';
export {
  allocateFixed,
  type BoolColumn,
  type BytesColumn,
  type Column,
  columnBytes,
  type FixedColumn,
  type Int32Column,
  type Int64Column,
  int32Column,
  int64Column,
  isNull,
  type ListColumn,
  nullColumn,
  typeName,
  type Validity,
} from './column.js';
export {
  assumeSmall,
  commonType,
  type Guess,
  guessedType,
  listGuess,
  type ScalarGuess,
} from './common-type.js';
export { narrow, readInt64, sequence, toInt64, widen, words, writeInt64 } from './int64.js';
export { ownedBy, PIECE_BYTES, PIECE_ROWS, type Piece, type TableSource, weightOf } from './piece.js';
export {
  checkOffset,
  concatColumns,
  concatInt32s,
  copyBytes,
  emptyNullLists,
  rowsWhere,
  sliceColumn,
  takeColumn,
} from './select.js';
export { firstWhere, sortOrder } from './sort.js';
export {
  type DataType,
  type Field,
  isDataType,
  isListType,
  itemType,
  NUMBER_TYPES,
  SCALAR_TYPES,
  type ScalarType,
} from './types.js';
