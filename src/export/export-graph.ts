import { GraphArError } from '../errors.js';
import type { GraphSource } from '../info/index.js';
import { StoredGraph } from '../reader/table/index.js';
import { checkOptions } from '../runtime/index.js';
import { EXPORTERS } from './formats.js';
import { type KeyedTable, keyedGraph } from './keyed-graph.js';
import { EXPORT_RULES, type ExportOptions, type ExportReport } from './options.js';

/** Writes a table for each type into the folder `out`, with primary keys in place of internal ids. */
export async function exportGraph(
  graph: GraphSource,
  out: string | URL,
  options: ExportOptions = {},
): Promise<ExportReport> {
  checkOptions('exportGraph', options, EXPORT_RULES);
  checkFitsFormat(options);
  const stored = await StoredGraph.open(graph, { ...options, store: options.sourceStore ?? options.store });
  const keyed = await keyedGraph(stored, options);
  const exporter = await EXPORTERS[options.format ?? 'csv']();
  const files = await exporter(keyed, out, options);
  return { vertices: countsOf(keyed.vertices), edges: countsOf(keyed.edges), files };
}

function checkFitsFormat(options: ExportOptions): void {
  const { format = 'csv', escapeFormulas, compression, featureProperties, labelProperty } = options;
  const refuse = (reason: string) => new GraphArError('INVALID_ARGUMENT', `${reason}, not ${format}`);
  if (escapeFormulas && format !== 'csv')
    throw refuse('escapeFormulas (--escape-formulas) is for the format csv');
  if (compression !== undefined && format !== 'parquet' && format !== 'orc')
    throw refuse('compression is for the formats parquet and orc');
  if ((featureProperties ?? labelProperty) !== undefined && format !== 'angel')
    throw refuse('featureProperties and labelProperty are for the format angel');
}

function countsOf(tables: readonly KeyedTable[]): Record<string, number> {
  return Object.fromEntries(tables.map(({ subject, count }) => [subject, count]));
}
