import { defineGraph, isGraphFileName, LAYOUT_RULES, type LayoutOptions } from '../../info/index.js';
import { checkOptions, oneOf, type Rules, recordOf, TEXT, withContext } from '../../runtime/index.js';
import { Folder } from '../../store/index.js';
import { ORDER_RULES, type OrderOptions, writeImported } from '../../transform/index.js';
import { refuseExisting, WRITE_RULES, type WriteOptions, type WriteReport } from '../../writer/index.js';
import { NEO4J_RULES, type Neo4jOptions } from './address.js';
import { withDatabase } from './database.js';
import { type Neo4jScanOptions, scanDatabase } from './scan.js';
import { scannedTables } from './tables.js';

/** What `importNeo4j` takes. */
export interface Neo4jImportOptions
  extends Neo4jOptions,
    Neo4jScanOptions,
    LayoutOptions,
    OrderOptions,
    WriteOptions {}

const RULES: Rules<Neo4jImportOptions> = {
  ...NEO4J_RULES,
  keys: recordOf(TEXT, 'an object of property names by label'),
  onMissingEndpoint: oneOf(['error', 'skip']),
  ...LAYOUT_RULES,
  ...ORDER_RULES,
  ...WRITE_RULES,
};

/** Writes the Neo4j database at a `bolt://` or `neo4j://` URL as a graph in the folder `out`, all or nothing. */
export async function importNeo4j(
  url: string | URL,
  out: string | URL,
  options: Neo4jImportOptions = {},
): Promise<WriteReport> {
  checkOptions('importNeo4j', options, RULES);
  const root = new Folder(out, options.store);
  return withContext(options, async (context) => {
    // The write would refuse an existing graph too, but only after the whole database has been read.
    const graphFiles = options.overwrite ? [] : (await root.list()).filter(isGraphFileName);
    if (graphFiles.length === 1) refuseExisting(root, graphFiles);

    const scan = await withDatabase(url, options, (database) => scanDatabase(context, database, options));
    const tables = scannedTables(context, scan, options);
    const graph = defineGraph(await tables.shape(false), options);
    const report = await writeImported(context, { graph, root, savesInfo: true }, options, (job, types) =>
      tables.input(job, types),
    );
    return { ...report, skippedEdges: scan.skippedEdges };
  });
}
