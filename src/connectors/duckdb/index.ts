// An archive as views in DuckDB.
export { type AttachedGraph, type AttachOptions, attachGraph, type SqlConnection } from './attach.js';
export { queryGraph, type ResultRows } from './query.js';
