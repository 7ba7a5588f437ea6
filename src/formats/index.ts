// Other people's files. Each format is a folder, and table.ts lists them. Nothing here knows of archives.
export {
  EXPORT_FORMATS,
  type ExportFormat,
  GRAPH_FORMATS,
  INPUT_FORMATS,
  type InputFormat,
  OUTPUT_FORMATS,
  type OutputOptions,
} from './catalog.js';
export type { CsvGrammar } from './csv/blocks.js';
export { findFiles } from './find-files.js';
export type { JsonGrammar } from './json/sniff.js';
export { openSource, sniffFile } from './open-source.js';
export type { ParsedTable } from './shared/format.js';
export { InputFile } from './shared/input-file.js';
export { numberClasses } from './shared/learning/classes.js';
export * from './shared/learning/feature-matrix.js';
export {
  codecEncoder,
  encodeTable,
  type FileRows,
  type KeyedEdges,
  type KeyedEnd,
  type KeyedGraph,
  type KeyedTable,
  type KeyedVertices,
  type OutgoingEdges,
  type OutputFile,
  type OutputPlan,
  type OutputTable,
  type PlanOutput,
  type WrittenTable,
} from './shared/output.js';
export { parquetBlocks } from './shared/parquet-blocks.js';
export { PartitionedSource, partitionValue } from './shared/partitions.js';
export {
  type InferredType,
  isWrongGuess,
  type Source,
  type SourceColumn,
  type SourceFile,
  wrongGuess,
} from './shared/source.js';
export { type SniffedFile, TextSource } from './shared/text/text-source.js';
export { SOURCE_RULES, type SourceOptions } from './source-options.js';
