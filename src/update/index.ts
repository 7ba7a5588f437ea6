// Changes to an archive that exists.
export { appendGraph, appendTables } from './append-tables.js';
export { type Change, type EdgeChange, GraphChanges, type VertexChange } from './changes.js';
export { type GraphVersion, listVersions } from './list-versions.js';
export type { UpdateReport } from './report.js';
export { existingVertices } from './stored.js';
export {
  APPEND_RULES,
  type AppendOptions,
  UPDATE_RULES,
  type UpdateOptions,
  updateTables,
} from './update-graph.js';
