// Decides which vertices and edges pass `where` and `around`, and which ids the kept vertices get.
import { type Batch, getInt32s, getInt64s, narrow } from '../../column/index.js';
import { castBatch } from '../../convert/index.js';
import { GraphArError, locate } from '../../errors.js';
import {
  DST_INDEX,
  EdgeInfo,
  edgeName,
  requireTypes,
  SRC_INDEX,
  type TypeInfo,
  VERTEX_INDEX,
} from '../../info/index.js';
import {
  type Condition,
  compileFilter,
  type Filter,
  parseCondition,
  requireKeys,
  scanTable,
} from '../../reader/query/index.js';
import {
  decodePieces,
  type StoredGraph,
  type StoredList,
  type StoredTable,
} from '../../reader/table/index.js';
import type { Context } from '../../runtime/index.js';
import type { CarveOptions } from './options.js';

/** The vertices of one type that are kept. */
export interface KeptVertices {
  readonly count: number;
  /** By the source's id, the new id, or -1 for a vertex that is left out. */
  readonly ids: Int32Array;
  /** Whether the new ids are in another order than the source's. */
  readonly isReordered?: boolean;
}

/** A type that is absent from these maps keeps all of its rows. */
export interface KeptRows {
  readonly vertices: ReadonlyMap<string, KeptVertices>;
  readonly edges: ReadonlyMap<EdgeInfo, Filter>;
}

/** A vertex is one of these, or has the number of hops in which it was reached. */
const [UNREACHED, FAILS] = [-1, -2];

/** `followed` are the edge types that `around` may follow. */
export async function findKeptRows(
  context: Context,
  source: StoredGraph,
  followed: readonly EdgeInfo[],
  { where = {}, around, hops }: CarveOptions,
): Promise<KeptRows> {
  if (hops !== undefined && !around)
    throw new GraphArError('INVALID_ARGUMENT', 'hops (--hops) goes with around (--around)');
  const conditions = conditionsByType(source, where);
  const edges = new Map<EdgeInfo, Filter>();
  for (const info of source.info.edges) {
    const condition = conditions.get(info);
    if (condition) edges.set(info, edgeFilter(condition, source.list(info)));
  }

  const states = new Map<string, Int32Array>();
  let bytes = 0;
  for (const info of source.info.vertices.filter((vertex) => around || conditions.has(vertex))) {
    const stored = source.vertices(info.type);
    const count = await stored.count();
    bytes += 4 * count;
    context.checkResident(bytes, 'the new ids of the vertices need');
    const [condition, passes] = [conditions.get(info), around ? UNREACHED : 0];
    const state = new Int32Array(count).fill(condition ? FAILS : passes);
    const passing =
      condition && scanTable(stored, [VERTEX_INDEX], { where: condition, signal: context.signal });
    for await (const batch of passing ?? [])
      for (const id of narrow(getInt64s(batch, VERTEX_INDEX)) ?? []) state[id] = passes;
    states.set(info.type, state);
  }
  if (around) await reach({ context, source, followed, edges, states }, around, hops ?? 1);

  const numbered = [...states].map(([type, state]) => [type, renumber(state)] as const);
  return { vertices: new Map(numbered.filter(([, { count, ids }]) => count < ids.length)), edges };
}

function conditionsByType(source: StoredGraph, where: NonNullable<CarveOptions['where']>) {
  const conditions = new Map<TypeInfo, Condition>();
  for (const [name, given] of Object.entries(where)) {
    for (const info of requireTypes(source.info, name)) {
      const table: StoredTable = info instanceof EdgeInfo ? source.list(info) : source.vertices(info.type);
      try {
        const condition = typeof given === 'string' ? parseCondition(given, table) : given;
        const earlier = conditions.get(info);
        conditions.set(info, earlier ? { and: [earlier, condition] } : condition);
      } catch (error) {
        throw locate(error, { file: `where ${name}` });
      }
    }
  }
  return conditions;
}

/** The ends of edges are read as int32 here, and a condition expects them as they are stored. */
function edgeFilter(condition: Condition, list: StoredList): Filter {
  const filter = compileFilter(condition, list);
  const fields = filter.columns.map((name) => list.field(name));
  return { ...filter, test: (batch) => filter.test(castBatch(batch, fields)) };
}

interface Walk {
  readonly context: Context;
  readonly source: StoredGraph;
  readonly followed: readonly EdgeInfo[];
  readonly edges: KeptRows['edges'];
  readonly states: ReadonlyMap<string, Int32Array>;
}

/** A breadth-first search that reads the edges once for each hop, so that it holds none of them. */
async function reach(walk: Walk, around: NonNullable<CarveOptions['around']>, hops: number): Promise<void> {
  const { context, source, states } = walk;
  const failing: [state: Int32Array, id: number][] = [];
  for (const [type, keys] of Object.entries(around)) {
    const ids = await requireKeys(source.vertices(type), keys, context.signal);
    const state = states.get(type) as Int32Array;
    for (const id of ids) {
      if (state[id] === FAILS) failing.push([state, id]);
      state[id] = 0;
    }
  }
  for (let hop = 0; hop < hops; hop++) {
    const active = [...states.keys()].filter((type) => states.get(type)?.includes(hop));
    if (active.length === 0) break;
    for (const info of walk.followed)
      if (active.includes(info.srcType) || active.includes(info.dstType)) await takeHop(walk, info, hop);
  }
  for (const [state, id] of failing) state[id] = FAILS;
}

async function takeHop({ context, source, edges, states }: Walk, info: EdgeInfo, hop: number): Promise<void> {
  const [from, to] = [states.get(info.srcType), states.get(info.dstType)];
  if (!from || !to) return;
  const [list, filter] = [source.list(info), edges.get(info)];
  const names = [...new Set([SRC_INDEX, DST_INDEX, ...(filter?.columns ?? [])])];
  const pieces = list.pieces(names, { narrowIds: true, signal: context.signal });
  const total = await list.count();
  let rows = 0;
  for await (const batch of decodePieces(pieces, context.workers.threads, context.workers)) {
    markNeighbors(batch, filter?.test(batch), from, to, hop);
    rows += batch.length;
    context.report({ stage: `hop ${hop + 1}`, subject: edgeName(info), rows, fraction: rows / total });
  }
}

function markNeighbors(
  edges: Batch,
  passes: Uint8Array | undefined,
  from: Int32Array,
  to: Int32Array,
  hop: number,
): void {
  const [src, dst] = [getInt32s(edges, SRC_INDEX), getInt32s(edges, DST_INDEX)];
  for (let row = 0; row < src.length; row++) {
    if (passes?.[row] === 0) continue;
    if (from[src[row]] === hop && to[dst[row]] === UNREACHED) to[dst[row]] = hop + 1;
    if (to[dst[row]] === hop && from[src[row]] === UNREACHED) from[src[row]] = hop + 1;
  }
}

/** Turns the states into new ids, in place. */
function renumber(ids: Int32Array): KeptVertices {
  let count = 0;
  for (let id = 0; id < ids.length; id++) ids[id] = ids[id] >= 0 ? count++ : -1;
  return { count, ids };
}
