// Imports from and exports to a running Neo4j server.
export { isNeo4jUrl, type Neo4jOptions } from './address.js';
export { exportNeo4j, type Neo4jExportOptions, type Neo4jExportReport } from './export.js';
export { importNeo4j, type Neo4jImportOptions } from './import.js';
