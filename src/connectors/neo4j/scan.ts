// One pass over the nodes and one over the relationships, so that each is seen once, as it then was.
import { textColumn } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import { KeyIndex, lookupKeys } from '../../index/index.js';
import type { Spill } from '../../runtime/index.js';
import { type CallOptions, memoryBudget, type ResourceOptions, warn } from '../../runtime/index.js';
import { codeOf } from '../../store/index.js';
import type { Database } from './database.js';
import { Pile, Spool } from './spool.js';
import { chooseTypes, type UniqueProperties } from './vertex-types.js';

export interface ScanOptions extends CallOptions, ResourceOptions {
  /**
   * The primary key of each label, or under `*` of every type that has that property. A node with several
   * labels gets the first of these as its vertex type.
   */
  readonly keys?: Readonly<Record<string, string>>;
  /** For a relationship whose node was made after the nodes were read. Default: `error`. */
  readonly onMissingEndpoint?: 'error' | 'skip';
}

/** @internal */
export interface Scan {
  readonly unique: UniqueProperties;
  /** By vertex type, in the order of the vertices' ids. */
  readonly nodes: ReadonlyMap<string, readonly NodePile[]>;
  readonly relationships: readonly RelationshipPile[];
  readonly skippedEdges: number;
}

/**
 * Its rows are named by their element ids.
 * @internal
 */
export class NodePile extends Pile<string> {
  /** Set once all nodes are read. */
  type = '';
  firstId = 0;

  constructor(readonly labels: readonly string[]) {
    super();
  }
}

/**
 * Its rows are named by the vertex ids of their ends.
 * @internal
 */
export class RelationshipPile extends Pile<readonly [number, number]> {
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
  readonly piles: NodePile[];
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
export async function scanDatabase(database: Database, spill: Spill, options: ScanOptions): Promise<Scan> {
  const [[nodeCount, relationshipCount]] = await database.run<bigint[]>(COUNTS);
  const { version } = database;
  const unique = await readConstraints(database, options);
  const spool = new Spool(database.sdk, spill);
  async function* read<Row extends unknown[]>(query: string, subject: string, total: bigint) {
    let rows = 0;
    for await (const lot of database.stream<Row>(query)) {
      yield lot;
      await spool.relieve();
      rows += lot.length;
      options.onProgress?.({ stage: 'read', subject, rows, fraction: Math.min(1, rows / Number(total)) });
    }
  }

  const { piles, places } = await pileNodes(read(NODES, 'nodes', nodeCount), spool, options);
  if (piles.length === 0)
    throw new GraphArError('NOT_FOUND', 'the database has no nodes', { file: database.server });
  const nodes = assignIds(piles, chooseTypes(piles, unique, options));
  const lots = read<Relationship>(RELATIONSHIPS, 'relationships', relationshipCount);
  const edges = await pileRelationships(lots, places, spool, options);
  if (database.version !== version)
    warn(
      options,
      'the database was written to while it was read, so the archive may mix earlier and later states',
    );
  return { unique, nodes, ...edges };
}

async function readConstraints(database: Database, options: CallOptions): Promise<UniqueProperties> {
  const unique = new Map<string, string[]>();
  try {
    for (const [label, property] of await database.run<string[]>(CONSTRAINTS))
      unique.set(label, [...(unique.get(label) ?? []), property]);
  } catch (error) {
    if (codeOf(error) !== 'Neo.ClientError.Security.Forbidden') throw error;
    warn(options, 'this user may not list constraints, so no primary key is taken from one');
  }
  return unique;
}

async function pileNodes(
  lots: AsyncIterable<[id: string, labels: string[], ...Properties][]>,
  spool: Spool,
  options: ScanOptions,
): Promise<{ piles: NodePile[]; places: Places }> {
  const piles = new Map<string, NodePile>();
  const places: Places = {
    index: new KeyIndex('string', { maxBytes: memoryBudget(options) }),
    piles: [],
    rows: [],
  };
  for await (const lot of lots) {
    const numbers = places.index.add(textColumn(lot, (row) => lot[row][0]));
    for (const [row, [id, labels, names, values]] of lot.entries()) {
      const name = nameOf(labels.sort());
      const pile = piles.get(name) ?? new NodePile(labels);
      piles.set(name, pile);
      places.piles[numbers[row]] = pile;
      places.rows[numbers[row]] = pile.count;
      spool.add(pile, id, names, values);
    }
  }
  return { piles: inOrder(piles), places };
}

function assignIds(piles: readonly NodePile[], types: readonly string[]): Map<string, NodePile[]> {
  const byType = new Map(types.toSorted().map((type) => [type, [] as NodePile[]]));
  for (const [at, pile] of piles.entries()) {
    const siblings = byType.get(types[at]) as NodePile[];
    const last = siblings.at(-1);
    pile.type = types[at];
    pile.firstId = last ? last.firstId + last.count : 0;
    siblings.push(pile);
  }
  return byType;
}

type Relationship = [src: string, dst: string, type: string, ...Properties];

async function pileRelationships(
  lots: AsyncIterable<Relationship[]>,
  places: Places,
  spool: Spool,
  options: ScanOptions,
): Promise<Pick<Scan, 'relationships' | 'skippedEdges'>> {
  const piles = new Map<string, RelationshipPile>();
  const table = places.index.table;
  const idOf = (node: number) => places.piles[node].firstId + places.rows[node];
  let skippedEdges = 0;
  for await (const lot of lots) {
    const [sources, targets] = ([0, 1] as const).map((end) =>
      lookupKeys(
        table,
        textColumn(lot, (row) => lot[row][end]),
      ),
    );
    for (const [row, [, , type, names, values]] of lot.entries()) {
      const [src, dst] = [sources[row], targets[row]];
      if (src < 0 || dst < 0) {
        if (options.onMissingEndpoint !== 'skip') throw lateNode(type, lot[row][src < 0 ? 0 : 1]);
        skippedEdges++;
        continue;
      }
      const triple = [places.piles[src].type, type, places.piles[dst].type] as const;
      const name = nameOf(triple);
      const pile = piles.get(name) ?? new RelationshipPile(...triple);
      piles.set(name, pile);
      spool.add(pile, [idOf(src), idOf(dst)] as const, names, values);
    }
  }
  return { relationships: inOrder(piles), skippedEdges };
}

/** No name in Neo4j is empty or has a NUL. */
function nameOf(parts: readonly string[]): string {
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
