// The entry `graphar-ts/neo4j`. Whatever is listed here is promised for good.
export {
  exportNeo4j,
  importNeo4j,
  type Neo4jExportOptions,
  type Neo4jExportReport,
  type Neo4jImportOptions,
  type Neo4jOptions,
} from './connectors/neo4j/index.js';
