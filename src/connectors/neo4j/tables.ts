// What was read from a database, as the tables of a graph.
import type { Column, Field } from '../../column/index.js';
import { columnOfValues } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import { isKeyType } from '../../index/index.js';
import { DST_INDEX, edgeName, LABEL, RESERVED_COLUMNS, SRC_INDEX } from '../../info/index.js';
import type { Context } from '../../runtime/index.js';
import { GraphTables, type NamedEdges, type NamedTable, type NamedVertices } from '../../writer/index.js';
import { columnOfCells, SeenValues } from './property-types.js';
import type { RowBuffer } from './row-buffer.js';
import type { DatabaseScan, Neo4jScanOptions, NodeBuffer, RelationshipBuffer } from './scan.js';
import { untakenName } from './vertex-types.js';

interface ScannedProperty extends Field {
  /** Its name in Neo4j. */
  readonly from: string;
  /** Whether it could be a key: every row has it, in a type of its own that keys may have. */
  readonly suitsKey: boolean;
}

export function scannedTables(
  context: Context,
  { nodes, relationships, unique }: DatabaseScan,
  options: Neo4jScanOptions,
): GraphTables {
  const keys = new Map(Object.entries(options.keys ?? {}));
  const has = (buffers: readonly NodeBuffer[], name: string) =>
    buffers.some(({ properties }) => properties.has(name));
  const general = keys.get('*');
  if (general !== undefined && !has([...nodes.values()].flat(), general)) throw noSuchKey('no node', general);

  const vertices = [...nodes].map(([type, buffers]) => {
    const stated = keys.get(type) ?? (general !== undefined && has(buffers, general) ? general : undefined);
    return tableOfNodes(type, buffers, stated, unique.get(type) ?? [], context);
  });
  return new GraphTables(
    vertices,
    relationships.map((buffer) => tableOfRelationships(buffer, context)),
  );
}

function tableOfNodes(
  type: string,
  buffers: readonly NodeBuffer[],
  stated: string | undefined,
  unique: readonly string[],
  context: Context,
): NamedVertices {
  const title = `vertex type ${quote(type)}`;
  const properties = propertiesOf(title, buffers, context);
  const key = properties.find(({ from, suitsKey }) =>
    stated === undefined ? suitsKey && unique.includes(from) : from === stated,
  );
  if (stated !== undefined && !key) throw noSuchKey(`no node of ${title}`, stated);
  const primaryKey =
    key?.name ?? untakenName('elementId', (name) => properties.some((one) => one.name === name));
  if (!key) {
    context.warn(
      `${title} has no uniqueness constraint that can serve as its key, so that is Neo4j's element id, in ` +
        `${quote(primaryKey)}; keys (--key) names another`,
    );
  }

  const othersOf = ({ labels }: NodeBuffer) => labels.filter((label) => label !== type);
  const labels = [...new Set(buffers.flatMap(othersOf))].sort();
  const ownColumns = (ids: string[], buffer: NodeBuffer) => {
    const columns = new Map<string, Column>();
    if (!key) columns.set(primaryKey, columnOfValues(ids, 'string'));
    if (labels.length > 0)
      columns.set(LABEL, columnOfValues(Array(ids.length).fill(othersOf(buffer)), 'list<string>'));
    return columns;
  };
  const fields = [
    key ?? ({ name: primaryKey, type: 'string' } as const),
    ...properties.filter((one) => one !== key),
  ];
  const table: NamedTable = {
    fields,
    has: (name) => (name === LABEL ? labels.length > 0 : fields.some((field) => field.name === name)),
    source: () => sourceOf(title, buffers, properties, ownColumns),
    findLabels: async () => labels,
  };
  return { type, primaryKey, table };
}

function tableOfRelationships(buffer: RelationshipBuffer, context: Context): NamedEdges {
  const title = `edge type ${quote(edgeName(buffer))}`;
  const fields = propertiesOf(title, [buffer], context);
  const ends = [SRC_INDEX, DST_INDEX];
  const ownColumns = (pairs: (readonly number[])[]) => {
    const idsAt = (end: number) => pairs.map((pair) => pair[end]);
    return ends.map((name, end) => [name, columnOfValues(idsAt(end), 'int64')] as const);
  };
  const table: NamedTable = {
    fields,
    has: (name) => ends.includes(name) || fields.some((field) => field.name === name),
    source: () => sourceOf(title, [buffer], fields, ownColumns),
    findLabels: async () => [],
  };
  const { srcType, edgeType, dstType } = buffer;
  return { srcType, edgeType, dstType, table };
}

function propertiesOf(
  title: string,
  buffers: readonly RowBuffer<unknown>[],
  context: Context,
): ScannedProperty[] {
  const all = new Map<string, SeenValues>();
  for (const [name, { seen }] of buffers.flatMap(({ properties }) => [...properties])) {
    if (!all.has(name)) all.set(name, new SeenValues());
    all.get(name)?.include(seen);
  }
  return [...all.keys()].sort().map((from) => {
    const seen = all.get(from) as SeenValues;
    const { type, change } = seen.columnType();
    const subject = `the property ${quote(from)} of ${title}`;
    if (change) context.warn(`${subject} ${change}`);
    const name = RESERVED_COLUMNS.includes(from) ? untakenName(from, (one) => all.has(one)) : from;
    if (name !== from)
      context.warn(`${subject} has a name that GraphAr reserves, so it becomes ${quote(name)}`);
    const suitsKey = !change && seen.count === countOf(buffers) && isKeyType(type);
    return { name, type, from, suitsKey };
  });
}

function sourceOf<Ids, Kind extends RowBuffer<Ids>>(
  file: string,
  buffers: readonly (Kind & RowBuffer<Ids>)[],
  properties: readonly ScannedProperty[],
  ownColumns: (ids: Ids[], buffer: Kind) => Iterable<readonly [string, Column]>,
) {
  return {
    rows: countOf(buffers),
    async *pieces() {
      let first = 0;
      for (const buffer of buffers) {
        for await (const batch of buffer.batches()) {
          const ids = batch.map(([rowIds]) => rowIds);
          const columns = new Map(ownColumns(ids, buffer));
          for (const { name, type, from } of properties) {
            const slot = buffer.properties.get(from)?.slot;
            const cells = batch.map(([, row]) => (slot === undefined ? undefined : row[slot]));
            columns.set(name, columnOfCells(cells, type));
          }
          yield { length: batch.length, columns, file, rows: first };
          first += batch.length;
        }
      }
    },
  };
}

function countOf(buffers: readonly RowBuffer<unknown>[]): number {
  return buffers.reduce((sum, { count }) => sum + count, 0);
}

function noSuchKey(subject: string, key: string): GraphArError {
  return new GraphArError(
    'INVALID_ARGUMENT',
    `${subject} has the property ${quote(key)}, which keys (--key) names`,
  );
}
