// An edge names its ends by id alone, so the types of its ends are known only once all vertices are.
import {
  type Column,
  commonType,
  getColumn,
  numberAt,
  type SourceBatch,
  takeSourceRows,
} from '../../../column/index.js';
import { GraphArError, quote } from '../../../errors.js';
import { KeyIndex, lookupKeys, REPEATED_KEY } from '../../../index/index.js';
import type { Context } from '../../../runtime/index.js';
import { textAt } from '../../../text/index.js';
import { type CollectedEdges, type CollectedGraph, checkTypeCount } from './collector.js';
import type { StatedProperties } from './stated-schema.js';
import { OWN_ID, SOURCE, TARGET, type TextRows } from './text-rows.js';

export interface TypedEdges {
  readonly srcType: string;
  readonly edgeType: string;
  readonly dstType: string;
  readonly directed: boolean;
  readonly rows: TextRows;
  readonly properties?: StatedProperties;
}

/** The position of each id's type among the vertex types. */
type FindTypes = (ids: Column) => Int32Array;

/** Sorts the edges into edge types. An end that is no vertex is taken to be of the type `otherwise`. */
export async function findEdgeTypes(
  graph: CollectedGraph,
  types: readonly string[],
  otherwise: string,
  context: Context,
): Promise<TypedEdges[]> {
  const findTypes = await indexVertices(graph, types, types.indexOf(otherwise), context);
  const found = new EdgeTypes(graph);
  for (const edges of graph.edges) {
    for (const load of edges.rows.batches) {
      const batch = await load();
      const [src, dst] = [SOURCE, TARGET].map((end) => findTypes(getColumn(batch, end)));
      const pairs = new Map<number, number[]>();
      for (let row = 0; row < batch.length; row++) {
        const pair = src[row] * types.length + dst[row];
        if (!pairs.get(pair)?.push(row)) pairs.set(pair, [row]);
      }
      for (const rows of pairs.values()) {
        const { to, isReversed } = found.place(edges, types[src[rows[0]]], types[dst[rows[0]]]);
        const taken =
          pairs.size === 1 ? batch : withoutEmptyColumns(takeSourceRows(batch, Int32Array.from(rows)));
        const placed = isReversed ? reversed(taken) : taken;
        to.batches.push(placed === batch ? load : await graph.keeper.keep(placed));
        for (const name of placed.columns.keys())
          to.types.set(name, commonType(to.types.get(name) ?? 'null', edges.rows.types.get(name) ?? 'null'));
      }
      context.report({ stage: 'parse', subject: edges.edgeType, rows: batch.length });
    }
  }
  return found.finish(context);
}

async function indexVertices(
  { vertices }: CollectedGraph,
  types: readonly string[],
  otherwise: number,
  context: Context,
): Promise<FindTypes> {
  if (types.length === 1) return ({ length }) => new Int32Array(length);
  const index = new KeyIndex('string', { maxBytes: context.residentLimit });
  // The index numbers ids as they come, so those of one type are a range, which ends here.
  const ends: number[] = [];
  for (const type of types) {
    const first = index.size;
    for (const load of vertices.get(type)?.batches ?? []) {
      const batch = await load();
      const ids = getColumn(batch, OWN_ID);
      const row = index.add(ids).findIndex((id) => id < first);
      if (row < 0) continue;
      const place = { line: numberAt(batch.lines, row), value: textAt(ids, row) ?? '' };
      throw new GraphArError('DUPLICATE_KEY', `${REPEATED_KEY}, in another type`, place);
    }
    ends.push(index.size);
  }
  return (ids) =>
    lookupKeys(index.table, ids).map((id) => (id < 0 ? otherwise : ends.findIndex((end) => id < end)));
}

/** The edge types so far. Those of a stated schema are there from the start, so that empty ones are kept. */
class EdgeTypes {
  readonly #types = new Map<string, TypedEdges>();
  /** An export writes a graph with both kinds of edge type as directed. */
  readonly #isMixed: boolean;

  constructor({ stated, edges }: CollectedGraph) {
    this.#isMixed = new Set(stated?.edges.map(({ directed }) => directed)).size > 1;
    const directions = new Set(edges.map(({ directed }) => directed));
    for (const type of stated?.edges ?? []) {
      // Another program may have changed the direction of the whole graph.
      const [directed = type.directed] =
        directions.size === 1 && !(this.#isMixed && directions.has(true)) ? directions : [];
      this.#add({ ...type, directed });
    }
  }

  /** NetworkX writes an undirected edge from either end, and both ways belong to one type. */
  place({ edgeType, directed }: CollectedEdges, srcType: string, dstType: string) {
    const type = { srcType, edgeType, dstType, directed };
    const known =
      this.#types.get(keyOf(type)) ??
      (this.#isMixed ? this.#types.get(keyOf({ ...type, directed: false })) : undefined);
    const mirror =
      !known && !directed && this.#types.get(keyOf({ ...type, srcType: dstType, dstType: srcType }));
    return { to: (known || mirror || this.#add(type)).rows, isReversed: Boolean(mirror) };
  }

  /** A type has one direction, so where it would have both, the undirected edges get a type of their own. */
  finish(context: Context): TypedEdges[] {
    return [...this.#types.values()].map((type) => {
      if (type.directed || !this.#types.has(keyOf({ ...type, directed: true }))) return type;
      const edgeType = `${type.edgeType}_undirected`;
      context.warn(
        `${quote(type.edgeType)} has edges with and without direction; the latter become ${quote(edgeType)}`,
      );
      return { ...type, edgeType };
    });
  }

  #add(type: Omit<TypedEdges, 'rows'>): TypedEdges {
    const added = { ...type, rows: { types: new Map(), batches: [] } };
    checkTypeCount(this.#types.set(keyOf(type), added).size);
    return added;
  }
}

function keyOf({ srcType, edgeType, dstType, directed }: Omit<TypedEdges, 'rows'>): string {
  return JSON.stringify([srcType, edgeType, dstType, directed]);
}

function withoutEmptyColumns(batch: SourceBatch): SourceBatch {
  return {
    ...batch,
    columns: new Map([...batch.columns].filter(([, { valid }]) => valid?.includes(1) !== false)),
  };
}

function reversed(batch: SourceBatch): SourceBatch {
  const columns = new Map(batch.columns);
  columns.set(SOURCE, getColumn(batch, TARGET)).set(TARGET, getColumn(batch, SOURCE));
  return { ...batch, columns };
}
