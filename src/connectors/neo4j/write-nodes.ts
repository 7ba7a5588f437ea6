import { GraphArError, quote } from '../../errors.js';
import type { KeyedVertices } from '../../formats/index.js';
import type { Context } from '../../runtime/index.js';
import { codeOf } from '../../store/index.js';
import { type Database, quoteName } from './database.js';
import { parameterRows } from './parameters.js';

/** Makes the key unique. That indexes it for the edges, and tells an import what the key is. */
export async function constrainKey(database: Database, { info, key }: KeyedVertices): Promise<void> {
  const query = `CREATE CONSTRAINT IF NOT EXISTS FOR (n:${quoteName(info.type)})
REQUIRE n.${quoteName(key.name)} IS UNIQUE`;
  try {
    await database.run(query);
  } catch (error) {
    // A plain index rules the constraint out, and serves the look-ups as well.
    if (codeOf(error) !== 'Neo.ClientError.Schema.IndexAlreadyExists') throw error;
  }
}

/** Creates or updates the node of each vertex. `all` are the graph's vertex types. */
export async function writeNodes(
  context: Context,
  database: Database,
  vertices: KeyedVertices,
  all: readonly KeyedVertices[],
  batchRows?: number,
): Promise<void> {
  const { type, labels, title } = vertices.info;
  // The nodes of these types may have this type's label too, and so be mistaken for its own.
  const rivals = all
    .filter(({ info }) => info.type !== type && info.labels.includes(type))
    .map(({ info }) => info.type);
  const query = mergeQuery(vertices);
  for await (const rows of parameterRows(context, database.sdk, vertices, batchRows)) {
    await database.write<[unknown, string]>(query, { rows, labels, rivals }, ([clash]) => {
      if (!clash) return;
      const reason = `a node with the labels ${quote(clash[1])} and ${quote(type)} has this key, so two vertices would become one`;
      throw new GraphArError('DUPLICATE_KEY', reason, { file: title, value: String(clash[0]) });
    });
  }
}

/** A row is the key, the other properties, and the labels if there are any. The query returns nodes of another type. */
function mergeQuery({ info, key, fields }: KeyedVertices): string {
  const hasLabels = info.labels.length > 0;
  const own = hasLabels ? 'row[-1]' : '[]';
  const properties = fields.slice(1, hasLabels ? -1 : undefined);
  const assignments = properties.map(({ name }, at) => `n.${quoteName(name)} = row[${at + 1}]`);
  return [
    'UNWIND $rows AS row',
    `MERGE (n:${quoteName(info.type)} {${quoteName(key.name)}: row[0]})`,
    ...(assignments.length > 0 ? [`SET ${assignments.join(', ')}`] : []),
    ...info.labels.map(
      (label, at) =>
        `FOREACH (_ IN [label IN ${own} WHERE label = $labels[${at}]] | SET n:${quoteName(label)})`,
    ),
    `WITH row, [label IN $rivals WHERE label IN labels(n) AND NOT label IN ${own}] AS clashes`,
    'WHERE clashes <> [] RETURN row[0], clashes[0]',
  ].join('\n');
}
