// Decides which table is which type, key and end, and hands the rows to the writer: sources/, then plan/, then rows/.
export { type AppendFilesOptions, appendFiles } from './append-files.js';
export { readConfig } from './config-file.js';
export type { EdgeConfig, GroupConfig, ImportConfig, SourceConfig, VertexConfig } from './config-schema.js';
export type { EdgeFile, GraphFiles, TableFile, TablePath, VertexFile } from './files.js';
export { filesOptions, type ImportReport, importConfig, importGraph, inferSchema } from './import-graph.js';
export { type DestOptions, IMPORT_RULES, type ImportOptions, type InputOptions } from './options.js';
export type { EndRouter, Feed, ImportPlan, Route, Router } from './plan/plan.js';
export { planConfig } from './plan/plan-config.js';
export { planFiles } from './plan/plan-files.js';
export { type Finding, KEY_COLUMN, type Survey } from './rows/find-kinds.js';
export { nameOf } from './sources/names.js';
export { type OpenSource, Planner } from './sources/source-set.js';
export { type ImportedType, type ImportSchema, schemaOf } from './summary.js';
