import type { KeyedGraph } from './keyed-graph.js';
import type { ExportOptions } from './options.js';

/** Writes a graph to `out`, and gives the files that it made there. */
export type Exporter = (graph: KeyedGraph, out: string | URL, options: ExportOptions) => Promise<string[]>;

const tables = async (fileType: 'csv' | 'json' | 'parquet' | 'orc') =>
  (await import('./tables.js')).tableExporter(fileType);

/** A format is an entry here, and its name in `ExportFormat`. Each loads on first use. */
export const EXPORTERS: Record<ExportFormat, () => Promise<Exporter>> = {
  csv: () => tables('csv'),
  json: () => tables('json'),
  parquet: () => tables('parquet'),
  orc: () => tables('orc'),
  'neo4j-csv': async () => (await import('./neo4j-csv.js')).exportNeo4jCsv,
  deepgnn: async () => (await import('../formats/deepgnn/export-deepgnn.js')).exportDeepGnn,
  angel: async () => (await import('../formats/angel/export-angel.js')).exportAngel,
};

/**
 * `json` is JSON Lines; `neo4j-csv` is what `neo4j-admin database import` reads; `deepgnn` and `angel` are
 * the inputs of DeepGNN and of PyTorch on Angel.
 */
export type ExportFormat = 'csv' | 'json' | 'parquet' | 'orc' | 'neo4j-csv' | 'deepgnn' | 'angel';

export const EXPORT_FORMATS = Object.keys(EXPORTERS) as ExportFormat[];
