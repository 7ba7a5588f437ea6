// An edge has no key, and MERGE would fold parallel edges into one. So the relationships that are there are
// counted by their ends and values, and each stands for one equal edge.
import { createHash } from 'node:crypto';
import type { Column } from '../../column/index.js';
import { textColumn } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import type { KeyedEdges, KeyedVertices } from '../../formats/index.js';
import { KeyIndex, lookupKeys } from '../../index/index.js';
import type { Context } from '../../runtime/index.js';
import { cellOf, cellText } from './cells.js';
import { type Database, quoteName, type Sdk } from './database.js';
import { parameterRows } from './parameters.js';

/** Creates a relationship for each edge that has none yet. */
export async function writeRelationships(
  context: Context,
  database: Database,
  edges: KeyedEdges,
  batchRows?: number,
): Promise<void> {
  const { find, create } = queriesOf(edges);
  const { title } = edges.info;
  const present = new RowMultiset(database.sdk, context.budget);
  for await (const batch of database.stream(find)) present.add(batch);

  let created = 0;
  for await (const all of parameterRows(context, database.sdk, edges, batchRows)) {
    const rows = present.removeMatches(all);
    if (rows.length === 0) continue;
    await database.write<[bigint]>(create, { rows }, ([[count]]) => {
      if (Number(count) === rows.length) return;
      throw Number(count) > rows.length
        ? new GraphArError('DUPLICATE_KEY', 'several nodes have the key of an end', { file: title })
        : new GraphArError('MISSING_ENDPOINT', 'the node at an end was removed meanwhile', { file: title });
    });
    created += rows.length;
  }
  if (created > 0 && present.size > 0)
    context.warn(
      `the database also has relationships of ${title} (${present.size}) that equal no edge; they stay`,
    );
}

/** Both queries have the edges' rows: the two keys, then the properties. */
function queriesOf({ info, src, dst, properties }: KeyedEdges): { find: string; create: string } {
  const [a, b] = [src, dst].map(({ vertices }) => {
    const { subject, key } = vertices as KeyedVertices;
    return { label: quoteName(subject), key: quoteName(key.name) };
  });
  const type = quoteName(info.edgeType);
  const names = properties.map(({ name }) => quoteName(name));
  const columns = [`a.${a.key}`, `b.${b.key}`, ...names.map((name) => `r.${name}`)];
  return {
    find: `MATCH (a:${a.label})-[r:${type}]->(b:${b.label})
RETURN ${columns.map((column, at) => `${column} AS c${at}`).join(', ')}`,
    create: `UNWIND $rows AS row
MATCH (a:${a.label} {${a.key}: row[0]})
MATCH (b:${b.label} {${b.key}: row[1]})
CREATE (a)-[:${type} {${names.map((name, at) => `${name}: row[${at + 2}]`).join(', ')}}]->(b)
RETURN count(*)`,
  };
}

/** Counts equal rows. It holds only a digest of each. */
class RowMultiset {
  size = 0;
  readonly #index: KeyIndex;
  readonly #counts: number[] = [];

  constructor(
    private readonly sdk: Sdk,
    maxBytes: number,
  ) {
    this.#index = new KeyIndex('string', { maxBytes });
  }

  add(rows: readonly unknown[][]): void {
    for (const id of this.#index.add(this.#digests(rows))) this.#counts[id] = (this.#counts[id] ?? 0) + 1;
    this.size += rows.length;
  }

  /** Takes one row out for each equal one given, and gives the rows that found none. */
  removeMatches(rows: unknown[][]): unknown[][] {
    if (this.size === 0) return rows;
    const ids = lookupKeys(this.#index.table, this.#digests(rows));
    return rows.filter((_, row) => {
      if (!this.#counts[ids[row]]) return true;
      this.#counts[ids[row]]--;
      this.size--;
      return false;
    });
  }

  #digests(rows: readonly unknown[][]): Column {
    return textColumn(rows, (row) => {
      const [src, dst, ...values] = rows[row];
      const texts = [comparableKey(src), comparableKey(dst), ...values].map((value) =>
        value === null ? null : [typeof value, cellText(cellOf(this.sdk, value))],
      );
      return createHash('sha256').update(JSON.stringify(texts)).digest('base64').slice(0, 20);
    });
  }
}

/** Cypher has 1.0 = 1, so the node that a vertex's key finds may hold that key as a float. */
function comparableKey(value: unknown): unknown {
  return Number.isInteger(value) ? BigInt(value as number) : value;
}
