// Batches to staged chunks, and the public writers.
export { type Destination, definedDestination, refuseExisting, writeGraph } from './destination.js';
export { EdgeWriter } from './edge-writer.js';
export * from './graph-tables.js';
export { type GraphWriteOptions, GraphWriter } from './graph-writer.js';
export {
  type EdgeInput,
  type Endpoint,
  type ExistingList,
  type ExistingVertices,
  fractionRead,
  type ListPlan,
  type VertexInput,
} from './input.js';
export { identify, type JobOptions, runWrite, WriteJob } from './job.js';
export * from './options.js';
export { labelFlags } from './rows/labels.js';
export { RowChecker } from './rows/row-checker.js';
export { sortBatches } from './sort/sorter.js';
export { type StoredEnd, sortByEnds } from './sort-by-ends.js';
export { VertexWriter } from './vertex-writer.js';
export * from './write-rules.js';
export { writeTables } from './write-tables.js';
