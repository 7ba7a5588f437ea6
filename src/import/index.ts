// Decides which table is which type, key and end, and hands the rows to the writer: sources/, then plan/, then rows/.
export { type AppendFilesOptions, appendFiles } from './append-files.js';
export { checkKindCount, type FoundKind, type ImportEngine, type KindQuery, MAX_KINDS } from './engine.js';
export type { EdgeFile, GraphFiles, TableFile, TablePath, VertexFile } from './files.js';
export { importConfig, importGraph, inferSchema } from './import-graph.js';
export { type DestOptions, IMPORT_RULES, type ImportOptions } from './options.js';
export {
  type Classifier,
  type EndTypeLookup,
  type ImportPlan,
  KEY_COLUMN,
  type RowKind,
  type SourceMapping,
} from './plan/plan.js';
export { type ImportRequest, planAndWrite, requestForConfig, requestForFiles } from './request.js';
export { ambiguousEnd } from './rows/classify.js';
export { sourceName } from './sources/names.js';
export { type FirstRows, readFirstRows, SAMPLED_ROWS } from './sources/sample.js';
export type { ImportedType, ImportReport, ImportSchema } from './summary.js';
export { type ChangeFiles, type UpdateFilesOptions, updateFiles } from './update-files.js';
export * from './whole-graph.js';
