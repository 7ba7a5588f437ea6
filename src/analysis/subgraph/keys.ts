// Callers name vertices by their keys, and the algorithms by their numbers in a subgraph.
import { getColumn } from '../../column/index.js';
import { isOneJoinedKey, plainValues } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import { VERTEX_INDEX } from '../../info/index.js';
import { requireKeys, takeVertices } from '../../reader/query/index.js';
import type { VertexKey } from '../../reader/query/readers.js';
import { isObject, suggest } from '../../runtime/index.js';
import type { VertexRange } from '../ends.js';
import { idsIn, isInRange, type Subgraph } from './subgraph.js';

/** A vertex, by its type and its primary key. */
export interface KeyedVertex {
  readonly type: string;
  readonly key: VertexKey;
}

/** A key alone will do where it says which vertex is meant. A key of several columns is an array. */
export type GivenVertex = GivenKey | { readonly type: string; readonly key: GivenKey };

type GivenKey = VertexKey | readonly VertexKey[];

/** Roughly the memory of one vertex in a result. */
export const KEYED_VERTEX_BYTES = 256;

/** An array is several vertices, unless it fits a key of several columns in each of the `likely` types. */
export function asVertexList(
  { graph }: Subgraph,
  given: GivenVertex | readonly GivenVertex[],
  likely: readonly VertexRange[],
): readonly GivenVertex[] {
  if (!Array.isArray(given)) return [given as GivenVertex];
  const fits = ({ type }: VertexRange) =>
    isOneJoinedKey(graph.vertices(type).info.getPrimaryKey() ?? '', given);
  return likely.every(fits) ? [given] : given;
}

/** The numbers of some vertices. A bare key is looked for in the `likely` types, and must be in just one of them. */
export async function findVertices(
  subgraph: Subgraph,
  given: readonly GivenVertex[],
  likely: readonly VertexRange[],
): Promise<Int32Array> {
  const { graph, context } = subgraph;
  const vertices = new Int32Array(given.length);
  const byRange = new Map(subgraph.ranges.map((range) => [range, [] as { at: number; key: GivenKey }[]]));
  for (const [at, vertex] of given.entries()) {
    if (hasType(vertex)) byRange.get(rangeCalled(subgraph, vertex.type))?.push({ at, key: vertex.key });
    else byRange.get(await rangeOfKey(subgraph, vertex, likely))?.push({ at, key: vertex });
  }
  for (const [{ type, first }, wanted] of byRange) {
    if (wanted.length === 0) continue;
    const keys = wanted.map(({ key }) => key);
    const ids = await requireKeys(graph.vertices(type), keys, context.signal);
    for (const [row, { at }] of wanted.entries()) vertices[at] = first + ids[row];
  }
  return vertices;
}

/** A type without a primary key gives its ids as keys. */
export async function keyVertices(subgraph: Subgraph, vertices: Int32Array): Promise<KeyedVertex[]> {
  const keyed = new Array<KeyedVertex>(vertices.length);
  for (const range of subgraph.ranges) {
    const stored = subgraph.graph.vertices(range.type);
    const name = stored.info.getPrimaryKey() ?? VERTEX_INDEX;
    const rows = await takeVertices(stored, idsIn(range, vertices), [name], subgraph.context.signal);
    const keys = plainValues(getColumn(rows, name), subgraph);
    for (let at = 0, row = 0; at < vertices.length; at++) {
      if (isInRange(range, vertices[at])) keyed[at] = { type: range.type, key: keys[row++] as VertexKey };
    }
  }
  return keyed;
}

function hasType(vertex: GivenVertex): vertex is Exclude<GivenVertex, GivenKey> {
  return isObject(vertex) && 'type' in vertex;
}

function rangeCalled({ ranges, subject }: Subgraph, name: string): VertexRange {
  const range = ranges.find(({ type }) => type === name);
  if (range) return range;
  const types = ranges.map(({ type }) => type);
  const reason = `the edges have no end of the type ${quote(String(name))}; ${suggest(String(name), types)}`;
  throw new GraphArError('INVALID_ARGUMENT', reason, { file: subject });
}

async function rangeOfKey(
  { graph, context }: Subgraph,
  key: GivenKey,
  likely: readonly VertexRange[],
): Promise<VertexRange> {
  if (likely.length === 1) return likely[0];
  const found: VertexRange[] = [];
  const misses: string[] = [];
  for (const range of likely) {
    try {
      await requireKeys(graph.vertices(range.type), [key], context.signal);
      found.push(range);
    } catch (error) {
      // A key that a type cannot hold, such as text for an integer, is one that it does not have.
      const isMiss =
        error instanceof GraphArError && (error.code === 'INVALID_ARGUMENT' || isUnknownKey(error));
      if (!isMiss) throw error;
      if (isUnknownKey(error)) misses.push(error.reason);
    }
  }
  if (found.length === 1) return found[0];
  const shown = quote(String(key));
  if (found.length === 0) {
    const reason = misses.join('; ') || `no vertex has the key ${shown}`;
    throw new GraphArError('NOT_FOUND', reason);
  }
  const types = found.map(({ type }) => quote(type)).join(' and ');
  const reason = `${types} each have the key ${shown}; say which is meant with { type, key } (--from-type, --to-type)`;
  throw new GraphArError('INVALID_ARGUMENT', reason);
}

/** A missing file has the same code, but names the file. */
function isUnknownKey({ code, file }: GraphArError): boolean {
  return code === 'NOT_FOUND' && file === undefined;
}
