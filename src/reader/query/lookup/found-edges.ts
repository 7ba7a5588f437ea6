import { type Batch, batchOf, type Column, type Int32Column, int32Column } from '../../../column/index.js';
import { GraphArError, quote, throwIfAborted } from '../../../errors.js';
import { ADJ_LIST_TYPES, type EdgeInfo, sortColumns } from '../../../info/index.js';
import { checkInRange, type StoredEdges } from '../../table/index.js';
import { type LocatedEdges, locateEdges, takeEdges } from './locate-edges.js';
import { gather } from './take.js';

/** Which of a vertex's edges: those stored with it as their source, as their destination, or as either. */
export type Direction = 'out' | 'in' | 'both';

const ENDS = { out: ['src'], in: ['dst'], both: ['src', 'dst'] } as const;
export const DIRECTIONS = Object.keys(ENDS) as Direction[];

/** Some of the edges found: for each, its vertex as an index into the ids, and its rank among that vertex's edges. */
export interface Picks {
  readonly owners: Int32Array;
  readonly ranks: Int32Array;
}

/** The picks that fall in one list. */
interface ListPicks {
  readonly located: LocatedEdges;
  readonly places: Int32Array;
  readonly owners: Int32Array;
  readonly addresses: Float64Array;
}

const MAX_EDGES = 2 ** 28;

/** Locates the edges of some vertices, in the lists that suit the direction best. */
export async function lookUpEdges(
  edges: StoredEdges,
  ids: Int32Array,
  direction?: Direction,
  signal?: AbortSignal,
  onSearched?: (edges: number) => void,
): Promise<FoundEdges> {
  throwIfAborted(signal);
  const { info } = edges;
  const outside = (count: number) => ids.find((id) => id < 0 || id >= count);
  const locateAt = async (end: 'src' | 'dst') => {
    const aligned = ADJ_LIST_TYPES.find(
      (type) => info.containAdjList(type) && info.getAdjList(type).alignedBy === end,
    );
    const listed = aligned && (await edges.list(aligned).vertexCount());
    // The vertex type's own count is read only if needed. It is higher if vertices were added after the list.
    if (outside(listed ?? 0) !== undefined) {
      const count = (await edges.ends[end]?.count()) ?? listed ?? 2 ** 31;
      const id = outside(count);
      if (id !== undefined) checkInRange('vertex', id, count);
    }
    return locateEdges({ list: edges.list(aligned), end, ids, signal, onSearched });
  };
  return new FoundEdges(ids, await Promise.all(ENDS[directionOf(info, direction)].map(locateAt)), signal);
}

/** An undirected edge is stored once, so by default it is followed from both of its ends. */
export function directionOf(info: EdgeInfo, direction?: Direction): Direction {
  const hasOneType = info.srcType === info.dstType;
  if (direction === undefined) return hasOneType && !info.directed ? 'both' : 'out';
  if (direction !== 'both' || hasOneType) return direction;
  throw new GraphArError(
    'INVALID_ARGUMENT',
    `${info.title} joins two vertex types, so the direction is out (from ${quote(info.srcType)}) ` +
      `or in (from ${quote(info.dstType)}), not both`,
  );
}

/** The edges of some vertices, located but not yet read. In both directions, those that leave come first. */
export class FoundEdges {
  /** One for each id. */
  readonly degrees: Float64Array;

  constructor(
    private readonly ids: Int32Array,
    private readonly lists: readonly LocatedEdges[],
    private readonly signal?: AbortSignal,
  ) {
    const [first, second] = lists;
    this.degrees = second ? first.degrees.map((degree, i) => degree + second.degrees[i]) : first.degrees;
  }

  /** The id at the other end of each edge picked; by default, of every edge of every vertex in turn. */
  async neighbors(picks = pickAll(this.degrees)): Promise<Int32Array> {
    return ((await this.#column(this.#byList(picks), picks)) as Int32Column).values;
  }

  /** Columns of the edges picked. The ids of their ends come as int32. */
  async read(names: readonly string[], picks = pickAll(this.degrees)): Promise<Batch> {
    const byList = this.#byList(picks);
    const read = async (name: string) => [name, await this.#column(byList, picks, name)] as const;
    return batchOf(picks.owners.length, await Promise.all(names.map(read)));
  }

  /** Without a name, the column is that of the ids at the far end. */
  async #column(byList: readonly ListPicks[], picks: Picks, name?: string): Promise<Column> {
    const read = async ({ located, places, owners, addresses }: ListPicks) => {
      const [near, far] = sortColumns(located.end);
      const column =
        name === near
          ? int32Column(owners.map((owner) => this.ids[owner]))
          : await takeEdges(located.list, addresses, name ?? far, this.signal);
      return { places, column };
    };
    return gather(await Promise.all(byList.map(read)), picks.owners.length);
  }

  #byList(picks: Picks): ListPicks[] {
    const byList = this.lists.map((located, at) => picksInList(located, picks, this.lists[at - 1]?.degrees));
    if (byList.reduce((sum, { places }) => sum + places.length, 0) < picks.owners.length)
      throw new GraphArError('INVALID_ARGUMENT', 'an edge was picked that its vertex does not have');
    return byList.filter(({ places }, at) => at === 0 || places.length > 0);
  }
}

/** Picks every edge of the vertices from `first` up to `end`, in turn. */
export function pickAll(degrees: Float64Array, first = 0, end = degrees.length): Picks {
  const total = degrees.subarray(first, end).reduce((sum, degree) => sum + degree, 0);
  if (total > MAX_EDGES) {
    const reason = `the vertices have ${total} edges, and one look-up gives ${MAX_EDGES} at most; use scan`;
    throw new GraphArError('LIMIT_EXCEEDED', reason);
  }
  const [owners, ranks] = [new Int32Array(total), new Int32Array(total)];
  for (let owner = first, at = 0; owner < end; owner++) {
    for (let rank = 0; rank < degrees[owner]; rank++, at++) {
      owners[at] = owner;
      ranks[at] = rank;
    }
  }
  return { owners, ranks };
}

/** `before` says how many edges each vertex has in the list before this one, which rank first. */
function picksInList(located: LocatedEdges, picks: Picks, before?: Float64Array): ListPicks {
  const { length } = picks.owners;
  const [places, owners] = [new Int32Array(length), new Int32Array(length)];
  const addresses = new Float64Array(length);
  let count = 0;
  for (let at = 0; at < length; at++) {
    const owner = picks.owners[at];
    const rank = before ? picks.ranks[at] - before[owner] : picks.ranks[at];
    if (!(rank >= 0 && rank < located.degrees[owner])) continue;
    const entry = located.starts[owner] + rank;
    places[count] = at;
    owners[count] = owner;
    addresses[count++] = located.addresses ? located.addresses[entry] : entry;
  }
  return {
    located,
    places: places.subarray(0, count),
    owners: owners.subarray(0, count),
    addresses: addresses.subarray(0, count),
  };
}
