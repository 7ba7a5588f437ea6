// The entry `graphar-ts/neo4j`. Whatever is listed here is promised for good.
export type { Neo4jOptions } from './connectors/neo4j/address.js';
export { exportNeo4j, type Neo4jExportOptions, type Neo4jExportReport } from './connectors/neo4j/export.js';
export { importNeo4j, type Neo4jImportOptions } from './connectors/neo4j/import.js';
