// The package's main entry. Whatever is listed here is promised for good.
export {
  pruneVersions,
  type ReadOptions,
  recoverGraph,
  rollbackGraph,
  type VersionOptions,
} from './archive/index.js';
export { type CheckOptions, type CheckReport, checkGraph, type Fault } from './check/index.js';
export type { Compression, FileType } from './codec/index.js';
export type { BadRow, DataType, ScalarType } from './column/index.js';
export type {
  ColumnType,
  KeyColumns,
  PlainOptions,
  PlainRow,
  PlainValue,
  TableInput,
} from './convert/index.js';
export type { DefinitionDifference, DiffCounts, DiffOptions, DiffSummary } from './diff/index.js';
export { diffGraphs, type GraphDiff, type MergeOptions, mergeGraph } from './diff/index.js';
export { type ErrorCode, type ErrorDetails, type ErrorPlace, GraphArError } from './errors.js';
export { type ExportOptions, type ExportReport, exportGraph } from './export/index.js';
export type { ExportFormat, InputFormat, SourceOptions } from './formats/index.js';
export {
  type AngelFiles,
  type AppendFilesOptions,
  appendFiles,
  type ChangeFiles,
  type DestOptions,
  type EdgeFile,
  type GraphFiles,
  type ImportedType,
  type ImportOptions,
  type ImportReport,
  type ImportSchema,
  importAngel,
  importConfig,
  importDeepGnn,
  importGraph,
  importGraphFile,
  inferSchema,
  type LearningImportOptions,
  type TablePath,
  type UpdateFilesOptions,
  updateFiles,
  type VertexFile,
} from './import/index.js';
export {
  type EndpointOptions,
  type EndpointPairOptions,
  type EndpointPolicy,
  type EndpointReport,
  IndexGenerator,
  type IndexInput,
  type NumberingOptions,
  VertexIndexMapping,
} from './index/index.js';
export type { GraphSource, LayoutOptions, LoadOptions, SaveOptions } from './info/index.js';
export {
  AdjList,
  type AdjListInit,
  type AdjListType,
  EdgeInfo,
  type EdgeInfoInit,
  GraphInfo,
  type GraphInfoInit,
  type Property,
  PropertyGroup,
  type PropertyGroupInit,
  type PropertyInit,
  VertexInfo,
  type VertexInfoInit,
} from './info/index.js';
export type {
  ColumnOptions,
  Condition,
  ConditionValue,
  Direction,
  DirectionOptions,
  LookupOptions,
  NeighborOptions,
  ScanOptions,
  VertexId,
} from './reader/query/index.js';
export {
  type EdgeIndexOptions,
  EdgeReader,
  GraphReader,
  type Neighbor,
  type VertexKey,
  VertexReader,
} from './reader/query/readers.js';
export type { CallOptions, Progress, ResourceOptions } from './runtime/index.js';
export type { ByteRange, FileStatus, Store, WritableStore } from './store/index.js';
export { HttpStore, type HttpStoreOptions, MemoryStore } from './store/index.js';
export type { CarveOptions, OrderOptions } from './transform/index.js';
export { GraphTransformer, type TransformOptions } from './transform/index.js';
export {
  type AppendOptions,
  type AppendReport,
  appendGraph,
  type ChangeCounts,
  type EdgeChangeOptions,
  GraphChanges,
  type GraphVersion,
  listVersions,
  type UpdateOptions,
  type UpdateReport,
  updateGraph,
  type VertexChangeCounts,
} from './update/index.js';
export type {
  EdgeDataOptions,
  RowOptions,
  VertexDataOptions,
  WriteOptions,
  WriteReport,
} from './writer/index.js';
export { EdgeWriter, type GraphWriteOptions, GraphWriter, VertexWriter } from './writer/index.js';
