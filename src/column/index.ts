// Columns and batches over typed arrays.
export * from './batch.js';
export { int32Bounds, int64Bounds } from './bounds.js';
export * from './column.js';
export * from './common-type.js';
export { narrow, readInt64, sequence, toInt64, widen, words, writeInt64 } from './int64.js';
export { ownedBy, PIECE_BYTES, PIECE_ROWS, type Piece, type TableSource, weightOf } from './piece.js';
export { isSameValue } from './same-value.js';
export * from './select.js';
export { firstWhere, type SortColumns, sortBatch, sortOrder } from './sort.js';
export * from './types.js';
