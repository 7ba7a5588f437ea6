// Changes to an archive that exists.
export { type AppendReport, appendGraph, appendTables } from './append-tables.js';
export {
  type Change,
  type EdgeChange,
  type EdgeChangeOptions,
  GraphChanges,
  type VertexChange,
} from './changes.js';
export { type GraphVersion, listVersions } from './list-versions.js';
export type { ChangeCounts, UpdateReport, VertexChangeCounts } from './report.js';
export { existingVertices } from './stored.js';
export * from './update-graph.js';
