// Look-ups and scans on top of stored tables. The public readers have their own entry, readers.ts.
export { chosenColumns, isMany, toVertexIds, type VertexId } from './arguments.js';
export { neighborKeys, requireKeys } from './lookup/find-keys.js';
export * from './lookup/found-edges.js';
export { takeVertices } from './lookup/take.js';
export type {
  ColumnOptions,
  DirectionOptions,
  LookupOptions,
  NeighborOptions,
  ScanOptions,
} from './options.js';
export { endRowNames, PlainVertices, readableNames } from './plain-table.js';
export { type Condition, type ConditionValue, compileFilter, type Filter } from './scan/condition.js';
export { parseCondition } from './scan/parse-condition.js';
export { passingRows } from './scan/passing-rows.js';
export { scanTable } from './scan/scan.js';
