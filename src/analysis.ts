// The entry `graphar-ts/analysis`. Whatever is listed here is promised for good.
export type { EdgeType, GraphInput, GraphologyData, LinkOptions, SampleOptions } from './analysis/index.js';
export {
  type Csr,
  type CsrOptions,
  countDegrees,
  countTriangles,
  type DegreeOptions,
  type FeatureOptions,
  type FromGraphologyOptions,
  findComponents,
  fromGraphology,
  loadCsr,
  type Measure,
  type MeasureOptions,
  readFeatures,
  type SampleBatch,
  sampleNeighborhoods,
  type ToGraphologyOptions,
  type TriangleOptions,
  toGraphology,
} from './analysis/index.js';
