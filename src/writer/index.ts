// Batches to staged chunks, and the public writers.
export { ChunkWriter, putChunk } from './chunk-writer.js';
export * from './data-options.js';
export { type Destination, definedDestination, refuseExisting, writeGraph } from './destination.js';
export { EdgeWriter } from './edge-writer.js';
export { type KeptEdges, ListSink } from './edges/list-sink.js';
export type { ChunkContent } from './encode-chunk.js';
export * from './graph-tables.js';
export { type GraphWriteOptions, GraphWriter } from './graph-writer.js';
export {
  type EdgeInput,
  type Endpoint,
  fractionRead,
  ID_FIELD,
  type ListPlan,
  type VertexInput,
} from './input.js';
export { type FileWriter, identify, type JobOptions, runWrite, type StartJob, WriteJob } from './job.js';
export type { KnownVertices } from './name-ends.js';
export { withUserTables } from './open-tables.js';
export * from './options.js';
export { FaultLog } from './rows/fault-log.js';
export { labelFlags } from './rows/labels.js';
export { type IdTranslation, MAX_VERTICES, RowChecker } from './rows/row-checker.js';
export { Sorter, sortBatches } from './sort/sorter.js';
export { VertexWriter } from './vertex-writer.js';
export { AddedIds, followIds } from './vertices/follow-ids.js';
export { inIdOrder } from './vertices/in-id-order.js';
export { checkVertexCount, keyFileColumn, putKeyFile } from './vertices/vertex-sink.js';
export * from './write-rules.js';
export { type WriteInput, writeTables } from './write-tables.js';
