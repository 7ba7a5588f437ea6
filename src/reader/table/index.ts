// Chunks to batches.
export { visitBlocks } from './blocks.js';
export {
  type ChunkFile,
  chunkFile,
  decodeChunk,
  sliceBatches,
  withChunk,
  zipAligned,
} from './decode-chunk.js';
export { FoundEdges } from './found-edges.js';
export { labelList } from './label-list.js';
export { isText, OpenChunk } from './open-chunk.js';
export { storedPieces } from './pieces.js';
export { readAll } from './read-all.js';
export { DIRECTIONS, type Direction, directionOf, StoredEdges } from './stored-edges.js';
export { rootOf, StoredGraph } from './stored-graph.js';
export { StoredList } from './stored-list.js';
export { type ChunkAddress, checkIndex, once, READ_AHEAD, StoredTable } from './stored-table.js';
export { StoredVertices } from './stored-vertices.js';
export { type GraphSummary, summarize } from './summary.js';
