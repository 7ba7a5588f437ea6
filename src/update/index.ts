// Changes to an archive that exists.
export { appendGraph, appendTables } from './append-tables.js';
export { type GraphVersion, listVersions } from './list-versions.js';
export { existingVertices } from './stored.js';
export { APPEND_RULES, type AppendOptions } from './update-graph.js';
