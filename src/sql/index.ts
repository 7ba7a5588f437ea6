// Users' text and a graph's types in SQL, for Spark and for DuckDB.
export * from './expressions.js';
export { viewNames, viewStatement } from './views.js';
