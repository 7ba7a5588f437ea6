// The entry `graphar-ts/spark`. Whatever is listed here is promised for good.
export type { SparkOptions } from './spark/index.js';
export {
  GraphTransformer,
  importConfig,
  importGraph,
  type SparkGraphInput,
  type SparkRelation,
  type SqlViewOptions,
  sqlViews,
} from './spark/index.js';
export type { Dialect } from './sql/index.js';
