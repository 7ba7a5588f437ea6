// Algorithms and sampling. The commands enter through files of their own, which load less.
export { type Csr, type CsrOptions, loadCsr } from './csr.js';
export { type FeatureOptions, readFeatures } from './features.js';
export { type FromGraphologyOptions, fromGraphology } from './graphology/from-graphology.js';
export type { GraphologyData } from './graphology/serialized.js';
export { type ToGraphologyOptions, toGraphology } from './graphology/to-graphology.js';
export * from './measures.js';
export type { EdgeType, GraphInput } from './open.js';
export type { LinkOptions, SampleOptions } from './sample/options.js';
export { type SampleBatch, sampleNeighborhoods } from './sample/sample-neighborhoods.js';
