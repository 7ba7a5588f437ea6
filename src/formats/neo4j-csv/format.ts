import type { Format } from '../shared/format.js';

/** The files that `neo4j-admin database import` reads. */
export const neo4jCsv = {
  output: { name: 'neo4j-csv', load: async () => (await import('./write.js')).planNeo4jCsv },
} as const satisfies Format;
