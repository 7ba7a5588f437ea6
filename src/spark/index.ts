// Jobs on a Spark cluster, and SQL views of an archive.
export { importConfig, importGraph, type SparkGraphInput } from './import/import-graph.js';
export type { SparkRelation } from './import/open-table.js';
export type { SparkOptions } from './job/cluster.js';
export { GraphTransformer } from './transform.js';
export { type SqlViewOptions, sqlViews } from './views.js';
