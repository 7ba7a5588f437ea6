// Changes to an archive that exists.
export { APPEND_RULES, type AppendOptions, appendGraph, appendTables } from './append-tables.js';
export { existingVertices } from './existing.js';
export { type GraphVersion, listVersions } from './list-versions.js';
