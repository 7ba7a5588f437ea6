import { dump } from 'js-yaml';
import { Names } from '../../info/index.js';
import { encodeText } from '../../text/index.js';
import { checkCells } from '../shared/check-cells.js';
import { warnIfUndirected } from '../shared/learning/output.js';
import type { PlanOutput } from '../shared/output.js';
import { CHECKED_TYPES, checkCell } from './cells.js';
import { ngqlName, typeStatements } from './schema.js';
import { edgeTable, planVids, vertexTable } from './tables.js';

/** A new schema reaches all servers within two heartbeats, which are 10 seconds apart by default. */
const SCHEMA_WAIT = '20s';

/** A CSV file for each type, `schema.ngql`, and `importer.yml`, which has the importer run that schema first. */
export const planNebula: PlanOutput = async (graph, _, context) => {
  const types = typeStatements(graph);
  for (const table of [...graph.vertices, ...graph.edges]) {
    const fields = table.properties.filter(({ type }) => CHECKED_TYPES.includes(type));
    await checkCells(table, fields, checkCell, context);
  }
  const vids = await planVids(graph);
  const spaceName = graph.name.replace(/[.\p{Cc}]/gu, '_');
  const statements = [
    `CREATE SPACE IF NOT EXISTS ${ngqlName(spaceName)}(vid_type = ${vids.schemaType});`,
    `USE ${ngqlName(spaceName)};`,
    ...types,
  ];
  const tables = graph.vertices.map((table) => vertexTable(table, vids, context));
  for (const table of graph.edges) {
    warnIfUndirected(table, context);
    tables.push(await edgeTable(table, vids, context));
  }

  const names = new Names();
  const files = tables.map(({ words, bytes }) => ({ path: names.take('', words, '.csv'), bytes }));
  const schema = `${statements.join('\n')}\n`;
  async function* schemaBytes() {
    yield encodeText(schema);
  }
  const config = {
    client: { version: 'v3', address: '127.0.0.1:9669', user: 'root' },
    manager: { spaceName, hooks: { before: [{ statements: [schema], wait: SCHEMA_WAIT }] } },
    sources: tables.map(({ source }, at) => ({ path: files[at].path, ...source })),
  };
  return {
    extension: 'csv',
    tables: [],
    files: [...files, { path: 'schema.ngql', bytes: schemaBytes }],
    guide: { name: 'importer.yml', text: () => dump(config, { lineWidth: -1 }) },
  };
};
