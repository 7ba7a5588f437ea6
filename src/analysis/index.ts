// Algorithms and sampling. The commands enter through files of their own, which load less.
export { type Csr, type CsrOptions, loadCsr } from './csr.js';
export { type FeatureOptions, readFeatures } from './features.js';
export { type FromGraphologyOptions, fromGraphology } from './graphology/from-graphology.js';
export type { GraphologyData } from './graphology/serialized.js';
export { type ToGraphologyOptions, toGraphology } from './graphology/to-graphology.js';
export * from './measures.js';
export type { EdgeType, GraphInput } from './open.js';
export type { RankedVertex, RankOptions } from './ranks.js';
export type { LinkOptions, SampleOptions } from './sample/options.js';
export { type SampleBatch, sampleNeighborhoods } from './sample/sample-neighborhoods.js';
export type { GivenVertex, KeyedVertex } from './subgraph/keys.js';
export type { EdgeChoice } from './subgraph/options.js';
export { type GraphPath, type PathOptions, shortestPath } from './walks/shortest-path.js';
export { type ReachedVertex, type TraverseOptions, traverse } from './walks/traverse.js';
