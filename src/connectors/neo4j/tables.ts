// What was read from a database, as the tables of a graph.

import type { Column, Field } from '../../column/index.js';
import { columnOfValues } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import { KEY_TYPES } from '../../index/index.js';
import { DST_INDEX, edgeName, LABEL, RESERVED_COLUMNS, SRC_INDEX } from '../../info/index.js';
import { type CallOptions, warn } from '../../runtime/index.js';
import { GraphTables, type NamedEdges, type NamedTable, type NamedVertices } from '../../writer/index.js';
import { columnOfCells, SeenValues } from './property-types.js';
import type { NodePile, RelationshipPile, Scan, ScanOptions } from './scan.js';
import type { Pile } from './spool.js';
import { freeName } from './vertex-types.js';

interface Property extends Field {
  /** Its name in Neo4j. */
  readonly from: string;
  /** Whether it could be a key: every row has it, in a type of its own that keys may have. */
  readonly suitsKey: boolean;
}

export function tablesOf({ nodes, relationships, unique }: Scan, options: ScanOptions): GraphTables {
  const keys = new Map(Object.entries(options.keys ?? {}));
  const has = (piles: readonly NodePile[], name: string) =>
    piles.some(({ properties }) => properties.has(name));
  const general = keys.get('*');
  if (general !== undefined && !has([...nodes.values()].flat(), general)) throw noSuchKey('no node', general);

  const vertices = [...nodes].map(([type, piles]) => {
    const stated = keys.get(type) ?? (general !== undefined && has(piles, general) ? general : undefined);
    return vertexTable(type, piles, stated, unique.get(type) ?? [], options);
  });
  return new GraphTables(
    vertices,
    relationships.map((pile) => edgeTable(pile, options)),
  );
}

function vertexTable(
  type: string,
  piles: readonly NodePile[],
  stated: string | undefined,
  unique: readonly string[],
  options: CallOptions,
): NamedVertices {
  const title = `vertex type ${quote(type)}`;
  const properties = propertiesOf(title, piles, options);
  const key = properties.find(({ from, suitsKey }) =>
    stated === undefined ? suitsKey && unique.includes(from) : from === stated,
  );
  if (stated !== undefined && !key) throw noSuchKey(`no node of ${title}`, stated);
  const primaryKey =
    key?.name ?? freeName('elementId', (name) => properties.some((one) => one.name === name));
  if (!key) {
    warn(
      options,
      `${title} has no uniqueness constraint that can serve as its key, so that is Neo4j's element id, in ` +
        `${quote(primaryKey)}; keys (--key) names another`,
    );
  }

  const othersOf = ({ labels }: NodePile) => labels.filter((label) => label !== type);
  const labels = [...new Set(piles.flatMap(othersOf))].sort();
  const ownColumns = (ids: string[], pile: NodePile) => {
    const columns = new Map<string, Column>();
    if (!key) columns.set(primaryKey, columnOfValues(ids, 'string'));
    if (labels.length > 0)
      columns.set(LABEL, columnOfValues(Array(ids.length).fill(othersOf(pile)), 'list<string>'));
    return columns;
  };
  const fields = [
    key ?? ({ name: primaryKey, type: 'string' } as const),
    ...properties.filter((one) => one !== key),
  ];
  const table: NamedTable = {
    fields,
    has: (name) => (name === LABEL ? labels.length > 0 : fields.some((field) => field.name === name)),
    source: () => sourceOf(title, piles, properties, ownColumns),
    findLabels: async () => labels,
  };
  return { type, primaryKey, table };
}

function edgeTable(pile: RelationshipPile, options: CallOptions): NamedEdges {
  const title = `edge type ${quote(edgeName(pile))}`;
  const fields = propertiesOf(title, [pile], options);
  const ends = [SRC_INDEX, DST_INDEX];
  const ownColumns = (ids: (readonly number[])[]) =>
    ends.map(
      (name, end) =>
        [
          name,
          columnOfValues(
            ids.map((pair) => pair[end]),
            'int64',
          ),
        ] as const,
    );
  const table: NamedTable = {
    fields,
    has: (name) => ends.includes(name) || fields.some((field) => field.name === name),
    source: () => sourceOf(title, [pile], fields, ownColumns),
    findLabels: async () => [],
  };
  const { srcType, edgeType, dstType } = pile;
  return { srcType, edgeType, dstType, table };
}

function propertiesOf(title: string, piles: readonly Pile<unknown>[], options: CallOptions): Property[] {
  const all = new Map<string, SeenValues>();
  for (const [name, { seen }] of piles.flatMap(({ properties }) => [...properties])) {
    if (!all.has(name)) all.set(name, new SeenValues());
    all.get(name)?.include(seen);
  }
  return [...all.keys()].sort().map((from) => {
    const seen = all.get(from) as SeenValues;
    const { type, change } = seen.settle();
    const subject = `the property ${quote(from)} of ${title}`;
    if (change) warn(options, `${subject} ${change}`);
    const name = RESERVED_COLUMNS.includes(from) ? freeName(from, (one) => all.has(one)) : from;
    if (name !== from)
      warn(options, `${subject} has a name that GraphAr reserves, so it becomes ${quote(name)}`);
    const suitsKey = !change && seen.count === countOf(piles) && KEY_TYPES.some((known) => known === type);
    return { name, type, from, suitsKey };
  });
}

function sourceOf<Ids, Kind extends Pile<Ids>>(
  file: string,
  piles: readonly (Kind & Pile<Ids>)[],
  properties: readonly Property[],
  ownColumns: (ids: Ids[], pile: Kind) => Iterable<readonly [string, Column]>,
) {
  return {
    rows: countOf(piles),
    async *pieces() {
      let first = 0;
      for (const pile of piles) {
        for await (const page of pile.pages()) {
          const columns = new Map(
            ownColumns(
              page.map(([ids]) => ids),
              pile,
            ),
          );
          for (const { name, type, from } of properties) {
            const slot = pile.properties.get(from)?.slot;
            const cells = page.map(([, row]) => (slot === undefined ? undefined : row[slot]));
            columns.set(name, columnOfCells(cells, type));
          }
          yield { length: page.length, columns, file, rows: first };
          first += page.length;
        }
      }
    },
  };
}

function countOf(piles: readonly Pile<unknown>[]): number {
  return piles.reduce((sum, { count }) => sum + count, 0);
}

function noSuchKey(subject: string, key: string): GraphArError {
  return new GraphArError(
    'INVALID_ARGUMENT',
    `${subject} has the property ${quote(key)}, which keys (--key) names`,
  );
}
