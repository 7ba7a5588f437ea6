// Changes to an archive that exists.
export { appendGraph } from './append-graph.js';
export { APPEND_RULES, type AppendOptions, appendTables } from './append-tables.js';
export { existingVertices } from './existing.js';
