import type { ReadOptions } from '../../archive/index.js';
import { GraphArError } from '../../errors.js';
import { countsOf, type ExportReport, keyedGraph } from '../../export/index.js';
import type { GraphSource } from '../../info/index.js';
import { StoredGraph } from '../../reader/table/index.js';
import {
  ANYTHING,
  CALL_RULES,
  type CallOptions,
  checkOptions,
  OBJECT,
  POSITIVE,
  type ResourceOptions,
  type Rules,
  withContext,
} from '../../runtime/index.js';
import type { Store } from '../../store/index.js';
import { NEO4J_RULES, type Neo4jOptions } from './address.js';
import { withDatabase } from './database.js';
import { constrainKey, writeNodes } from './write-nodes.js';
import { writeRelationships } from './write-relationships.js';

/** What `exportNeo4j` takes. */
export interface Neo4jExportOptions
  extends Neo4jOptions,
    CallOptions,
    Pick<ReadOptions, 'at'>,
    Pick<ResourceOptions, 'memory'> {
  /** The most rows in one transaction. Default: 10,000. Wide rows go in fewer. */
  readonly batchRows?: number;
  /** Where the graph is, if not in the store that its location implies. */
  readonly store?: Store;
}

/** The vertices and edges of each type that the database now has from the graph, be they new or not. */
export type Neo4jExportReport = Omit<ExportReport, 'files'>;

const RULES: Rules<Neo4jExportOptions> = {
  ...NEO4J_RULES,
  batchRows: POSITIVE,
  memory: ANYTHING,
  store: OBJECT,
  at: POSITIVE,
  ...CALL_RULES,
};

/**
 * Adds a graph to the Neo4j database at a `bolt://` or `neo4j://` URL, in many transactions. What is there
 * already is not added again, so the call can be repeated, and an interrupted one finished.
 */
export async function exportNeo4j(
  graph: GraphSource,
  url: string | URL,
  options: Neo4jExportOptions = {},
): Promise<Neo4jExportReport> {
  checkOptions('exportNeo4j', options, RULES);
  return withContext({ ...options, threads: 1 }, async (context) => {
    const { vertices, edges } = await keyedGraph(await StoredGraph.open(graph, options), context);
    const loose = edges.find(({ src, dst }) => !src.vertices || !dst.vertices);
    if (loose)
      throw new GraphArError(
        'UNSUPPORTED',
        `Neo4j cannot hold ${loose.info.title} without the vertices at its ends`,
      );

    await withDatabase(url, options, async (database) => {
      for (const table of vertices) await constrainKey(database, table);
      for (const table of vertices) await writeNodes(context, database, table, vertices, options.batchRows);
      for (const table of edges) await writeRelationships(context, database, table, options.batchRows);
    });
    return countsOf({ vertices, edges });
  });
}
