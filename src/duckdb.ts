// The entry `graphar-ts/duckdb`. Whatever is listed here is promised for good.
export {
  type AttachedGraph,
  type AttachOptions,
  attachGraph,
  type SqlConnection,
} from './connectors/duckdb/index.js';
