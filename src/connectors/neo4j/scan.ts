// Reads the nodes and then the relationships in one pass each, so that none is seen twice while others write.
import { textColumn } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import { findEnds, KeyIndex } from '../../index/index.js';
import type { Context } from '../../runtime/index.js';
import { codeOf } from '../../store/index.js';
import type { Database } from './database.js';
import { RowBuffer, RowSpiller } from './row-buffer.js';
import { chooseVertexTypes, type UniqueProperties } from './vertex-types.js';

export interface Neo4jScanOptions {
  /**
   * The primary key of each label, or under `*` of every type that has that property. A node with several
   * labels gets the first of these as its vertex type.
   */
  readonly keys?: Readonly<Record<string, string>>;
  /** For a relationship whose node was made after the nodes were read. Default: `error`. */
  readonly onMissingEndpoint?: 'error' | 'skip';
}

/** @internal */
export interface DatabaseScan {
  readonly unique: UniqueProperties;
  /** By vertex type, in the order of the vertices' ids. */
  readonly nodes: ReadonlyMap<string, readonly NodeBuffer[]>;
  readonly relationships: readonly RelationshipBuffer[];
  readonly skippedEdges: number;
}

/**
 * The nodes that have just these labels. Each row keeps its element id.
 * @internal
 */
export class NodeBuffer extends RowBuffer<string> {
  /** Set once all nodes are read. */
  type = '';
  firstId = 0;

  constructor(readonly labels: readonly string[]) {
    super();
  }
}

/**
 * The relationships of one edge type. Each row keeps the vertex ids of its ends.
 * @internal
 */
export class RelationshipBuffer extends RowBuffer<readonly [number, number]> {
  constructor(
    readonly srcType: string,
    readonly edgeType: string,
    readonly dstType: string,
  ) {
    super();
  }
}

/** Where each node went, by its number in the index of element ids. */
interface Places {
  readonly index: KeyIndex;
  readonly buffers: NodeBuffer[];
  readonly rows: number[];
}

type Properties = [names: string[], values: unknown[]];

// Properties come as two lists, since the driver's objects lose the key `__proto__`.
const NODES = `MATCH (n) WITH n, keys(n) AS names
RETURN elementId(n), labels(n), names, [name IN names | n[name]]`;
const RELATIONSHIPS = `MATCH (a)-[r]->(b) WITH a, r, b, keys(r) AS names
RETURN elementId(a), elementId(b), type(r), names, [name IN names | r[name]]`;
const COUNTS = 'RETURN COUNT { () }, COUNT { ()-->() }';
const CONSTRAINTS = `SHOW CONSTRAINTS YIELD entityType, labelsOrTypes, properties, ownedIndex
WHERE entityType = 'NODE' AND ownedIndex IS NOT NULL AND size(properties) = 1
RETURN labelsOrTypes[0] AS label, properties[0] AS property ORDER BY property`;

/** @internal */
export async function scanDatabase(
  context: Context,
  database: Database,
  options: Neo4jScanOptions,
): Promise<DatabaseScan> {
  const [[nodeCount, relationshipCount]] = await database.run<bigint[]>(COUNTS);
  const { version } = database;
  const unique = await readConstraints(context, database);
  const spiller = new RowSpiller(database.sdk, context.spill);
  async function* read<Row extends unknown[]>(query: string, subject: string, total: bigint) {
    let rows = 0;
    for await (const batch of database.stream<Row>(query)) {
      yield batch;
      await spiller.spillIfFull();
      rows += batch.length;
      context.report({ stage: 'read', subject, rows, fraction: Math.min(1, rows / Number(total)) });
    }
  }

  const { buffers, places } = await scanNodes(read(NODES, 'nodes', nodeCount), spiller, context.budget);
  if (buffers.length === 0)
    throw new GraphArError('NOT_FOUND', 'the database has no nodes', { file: database.server });
  const nodes = assignIds(buffers, chooseVertexTypes(context, buffers, unique, options.keys));
  const batches = read<Relationship>(RELATIONSHIPS, 'relationships', relationshipCount);
  const edges = await scanRelationships(batches, places, spiller, options);
  if (database.version !== version)
    context.warn(
      'the database was written to while it was read, so the archive may mix earlier and later states',
    );
  return { unique, nodes, ...edges };
}

async function readConstraints(context: Context, database: Database): Promise<UniqueProperties> {
  const unique = new Map<string, string[]>();
  try {
    for (const [label, property] of await database.run<string[]>(CONSTRAINTS))
      unique.set(label, [...(unique.get(label) ?? []), property]);
  } catch (error) {
    if (codeOf(error) !== 'Neo.ClientError.Security.Forbidden') throw error;
    context.warn('this user may not list constraints, so no primary key is taken from one');
  }
  return unique;
}

async function scanNodes(
  batches: AsyncIterable<[id: string, labels: string[], ...Properties][]>,
  spiller: RowSpiller,
  maxBytes: number,
): Promise<{ buffers: NodeBuffer[]; places: Places }> {
  const buffers = new Map<string, NodeBuffer>();
  const places: Places = { index: new KeyIndex('string', { maxBytes }), buffers: [], rows: [] };
  for await (const batch of batches) {
    const numbers = places.index.add(textColumn(batch, (row) => batch[row][0]));
    for (const [row, [id, labels, names, values]] of batch.entries()) {
      const name = joinNames(labels.sort());
      const buffer = buffers.get(name) ?? new NodeBuffer(labels);
      buffers.set(name, buffer);
      places.buffers[numbers[row]] = buffer;
      places.rows[numbers[row]] = buffer.count;
      spiller.add(buffer, id, names, values);
    }
  }
  return { buffers: inOrder(buffers), places };
}

function assignIds(buffers: readonly NodeBuffer[], types: readonly string[]): Map<string, NodeBuffer[]> {
  const byType = new Map(types.toSorted().map((type) => [type, [] as NodeBuffer[]]));
  for (const [at, buffer] of buffers.entries()) {
    const siblings = byType.get(types[at]) as NodeBuffer[];
    const last = siblings.at(-1);
    buffer.type = types[at];
    buffer.firstId = last ? last.firstId + last.count : 0;
    siblings.push(buffer);
  }
  return byType;
}

type Relationship = [src: string, dst: string, type: string, ...Properties];

async function scanRelationships(
  batches: AsyncIterable<Relationship[]>,
  places: Places,
  spiller: RowSpiller,
  options: Neo4jScanOptions,
): Promise<Pick<DatabaseScan, 'relationships' | 'skippedEdges'>> {
  const buffers = new Map<string, RelationshipBuffer>();
  const table = places.index.table;
  const idOf = (node: number) => places.buffers[node].firstId + places.rows[node];
  let skippedEdges = 0;
  for await (const batch of batches) {
    const [sources, targets] = ([0, 1] as const).map((end) =>
      findEnds(
        table,
        textColumn(batch, (row) => batch[row][end]),
        (row) => {
          if (options.onMissingEndpoint !== 'skip') throw lateNode(batch[row][2], batch[row][end]);
        },
      ),
    );
    for (const [row, [, , type, names, values]] of batch.entries()) {
      const [src, dst] = [sources[row], targets[row]];
      if (src < 0 || dst < 0) {
        skippedEdges++;
        continue;
      }
      const triple = [places.buffers[src].type, type, places.buffers[dst].type] as const;
      const name = joinNames(triple);
      const buffer = buffers.get(name) ?? new RelationshipBuffer(...triple);
      buffers.set(name, buffer);
      spiller.add(buffer, [idOf(src), idOf(dst)] as const, names, values);
    }
  }
  return { relationships: inOrder(buffers), skippedEdges };
}

/** Different lists give different texts, since no name in Neo4j is empty or has a NUL. */
function joinNames(parts: readonly string[]): string {
  return parts.join('\0');
}

function inOrder<Value>(map: ReadonlyMap<string, Value>): Value[] {
  return [...map].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, value]) => value);
}

function lateNode(type: string, id: string): GraphArError {
  return new GraphArError(
    'MISSING_ENDPOINT',
    `a relationship of type ${quote(type)} ends at a node that was made while the database was read; ` +
      "try again, or set onMissingEndpoint (--on-missing-endpoint) to 'skip'",
    { value: id },
  );
}
