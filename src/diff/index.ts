// What one archive has that another lacks: their difference, and the merge of one into the other.
export { compareGraphs, type DiffOptions } from './compare-graphs.js';
export { diffGraphs, type GraphDiff } from './diff-graphs.js';
export type { KeyedChange } from './keyed-rows.js';
export { EDGE_KEYS, type MergeOptions, mergeChanges, mergeGraph, withEdgeKeys } from './merge-graph.js';
export type { DefinitionDifference, DiffCounts, DiffSummary } from './summary.js';
