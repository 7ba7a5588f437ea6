// Validation of a whole archive.
export { type CheckOptions, type CheckReport, checkGraph } from './check-graph.js';
export type { Fault } from './findings.js';
