// Look-ups and scans on top of stored tables, and the public readers.
export { columnsOf, isMany, toVertexIds, type VertexId } from './arguments.js';
export { asTable } from './arrow-output.js';
export type { Condition, ConditionValue } from './condition.js';
export { type EdgeIndexOptions, EdgeReader } from './edge-reader.js';
export { findKeys } from './find-keys.js';
export { GraphReader } from './graph-reader.js';
export { neighborKeys } from './neighbor-keys.js';
export type { ColumnOptions, DirectionOptions, LookupOptions, ScanOptions } from './scan-options.js';
export { type VertexKey, VertexReader } from './vertex-reader.js';
