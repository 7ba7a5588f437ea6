// Columns to and from other types, Arrow and plain objects.
export { openRecordBatches } from './arrow/batch-input.js';
export { packBits, packValidity, unpackBits, zeroNulls } from './arrow/buffers.js';
export { inColumn, inListRows } from './arrow/fault.js';
export * from './arrow/foreign.js';
export { fromArrowData, storedKindOf, typeOfArrow } from './arrow/from-arrow.js';
export { isRecordBatch, renameColumns, type TableInputOptions } from './arrow/input.js';
export { columnOfValues, inferType, isBuffer, settleType } from './arrow/object-values.js';
export { type IdSource, isSameSource, isSameStoredType, type Origin, withOrigin } from './arrow/origin.js';
export { type OpenedInput, openInput, type TableInput } from './arrow/table-input.js';
export { canCast, castBatch, castColumn } from './cast.js';
export * from './joined-key.js';
export { addsMeaning, extensionMeaning, sparkMeaning, typeOfMeaning, withMeaning } from './meaning.js';
export { COLUMN_TYPE, type ColumnType } from './objects/column-type.js';
export { isScalar } from './objects/driver-values.js';
export * from './objects/plain-values.js';
