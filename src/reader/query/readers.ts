// The public readers. They are an entry of their own, because they load apache-arrow.
export { tableAsRead } from './arrow-output.js';
export { type EdgeIndexOptions, EdgeReader, type Neighbor } from './edge-reader.js';
export { GraphReader } from './graph-reader.js';
export { type VertexKey, VertexReader } from './vertex-reader.js';
