// An archive to other people's files: its tables with keys for ids, and the files that they are cut into.
export { type DiffTable, writeDiff } from './diff-files.js';
export * from './export-graph.js';
export { keyedGraph } from './keyed-graph.js';
export { FILE_BYTES } from './table-writer.js';
export { numberedFile, writeFiles } from './write-files.js';
