// An archive to other people's files: its tables with keys for ids, and the files that they are cut into.
export { countsOf, exportGraph } from './export-graph.js';
export { keyedGraph } from './keyed-graph.js';
export { type ExportOptions, type ExportReport, FORMAT_OPTIONS } from './options.js';
export { FILE_BYTES, numberedFile, writeFiles } from './write-files.js';
