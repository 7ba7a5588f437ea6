import {
  checkLayout,
  defineGraph,
  isGraphFileName,
  LAYOUT_RULES,
  type LayoutOptions,
} from '../../info/index.js';
import {
  checkOptions,
  isObject,
  oneOf,
  type Rules,
  Spill,
  TEXTS,
  threadCount,
  withContext,
} from '../../runtime/index.js';
import { Folder } from '../../store/index.js';
import {
  refuseExisting,
  WRITE_RULES,
  type WriteOptions,
  type WriteReport,
  writeGraph,
  writeTables,
} from '../../writer/index.js';
import { NEO4J_RULES, type Neo4jOptions } from './address.js';
import { withDatabase } from './database.js';
import { type ScanOptions, scanDatabase } from './scan.js';
import { tablesOf } from './tables.js';

/** What `importNeo4j` takes. */
export interface Neo4jImportOptions extends Neo4jOptions, ScanOptions, LayoutOptions, WriteOptions {}

const RULES: Rules<Neo4jImportOptions> = {
  ...NEO4J_RULES,
  keys: [
    'an object of property names by label',
    (value) => isObject(value) && TEXTS[1](Object.values(value)),
  ],
  onMissingEndpoint: oneOf(['error', 'skip']),
  ...LAYOUT_RULES,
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
  await checkBeforeReading(root, options);
  const spill = new Spill(options.tempDir);
  try {
    const scan = await withDatabase(url, options, (database) => scanDatabase(database, spill, options));
    const tables = tablesOf(scan, options);
    const graph = defineGraph(await tables.shape(false), options);
    const report = await withContext(options, (context) =>
      writeGraph(context, { graph, root, savesInfo: true }, options, (job) =>
        writeTables(job, tables.input(job, graph)),
      ),
    );
    return { ...report, skippedEdges: scan.skippedEdges };
  } finally {
    await spill.close();
  }
}

/** The write would find these faults too, but only after the whole database has been read. */
async function checkBeforeReading(root: Folder, options: Neo4jImportOptions): Promise<void> {
  checkLayout(options);
  threadCount(options);
  const graphFiles = options.overwrite ? [] : (await root.list()).filter(isGraphFileName);
  if (graphFiles.length === 1) refuseExisting(root, graphFiles);
}
