// Chunks to batches.
export { readInPieces } from './cut-chunk.js';
export { type ChunkFile, chunkFile, openChunkFile } from './decode-chunk.js';
export { isText, OpenChunk } from './open-chunk.js';
export { decodePieces } from './pieces.js';
export { StoredEdges } from './stored-edges.js';
export { StoredGraph } from './stored-graph.js';
export { StoredList } from './stored-list.js';
export * from './stored-table.js';
export { labelList, StoredVertices } from './stored-vertices.js';
export { type GraphSummary, summarizeGraph } from './summary.js';
