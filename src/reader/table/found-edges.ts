import { type Batch, batchOf, type Column, type Int32Column, int32Column } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { DST_INDEX, SRC_INDEX } from '../../info/index.js';
import type { Located } from './locate-edges.js';
import { gather } from './take.js';

/** Some of the edges found: for each, its vertex as an index into the ids, and its rank among that vertex's edges. */
export interface Picks {
  readonly owners: Int32Array;
  readonly ranks: Int32Array | Float64Array;
}

/** The picks that fall in one list. */
interface Share {
  readonly side: Located;
  readonly places: Int32Array;
  readonly owners: Int32Array;
  readonly addresses: Float64Array;
}

const MAX_EDGES = 2 ** 28;

/** The edges of some vertices, located but not yet read. In both directions, those that leave come first. */
export class FoundEdges {
  /** One for each id. */
  readonly degrees: Float64Array;

  constructor(
    private readonly ids: Int32Array,
    private readonly sides: readonly Located[],
    private readonly signal?: AbortSignal,
  ) {
    const [first, second] = sides;
    this.degrees = second ? first.degrees.map((degree, i) => degree + second.degrees[i]) : first.degrees;
  }

  /** The id at the other end of each edge picked; by default, of every edge of every vertex in turn. */
  async neighbors(picks = this.#all()): Promise<Int32Array> {
    const farEnd = ({ side }: Share) => (side.end === 'src' ? DST_INDEX : SRC_INDEX);
    return ((await this.#column(this.#share(picks), farEnd, picks)) as Int32Column).values;
  }

  /** Columns of the same edges. The ids of their ends come as int32. */
  async read(names: readonly string[], picks = this.#all()): Promise<Batch> {
    const shares = this.#share(picks);
    const read = async (name: string) => [name, await this.#column(shares, () => name, picks)] as const;
    return batchOf(picks.owners.length, await Promise.all(names.map(read)));
  }

  async #column(shares: readonly Share[], nameIn: (share: Share) => string, picks: Picks): Promise<Column> {
    const read = async (share: Share) => {
      const [{ side, places, owners, addresses }, name] = [share, nameIn(share)];
      const column =
        name === (side.end === 'src' ? SRC_INDEX : DST_INDEX)
          ? int32Column(owners.map((owner) => this.ids[owner]))
          : await side.list.take(addresses, name, this.signal);
      return { places, column };
    };
    return gather(await Promise.all(shares.map(read)), picks.owners.length);
  }

  #share(picks: Picks): Share[] {
    const shares = this.sides.map((side, at) => shareOf(side, picks, this.sides[at - 1]?.degrees));
    if (shares.reduce((sum, { places }) => sum + places.length, 0) < picks.owners.length)
      throw new GraphArError('INVALID_ARGUMENT', 'an edge was picked that its vertex does not have');
    return shares.filter(({ places }, at) => at === 0 || places.length > 0);
  }

  #all(): Picks {
    const total = this.degrees.reduce((sum, degree) => sum + degree, 0);
    if (total > MAX_EDGES) {
      const reason = `the vertices have ${total} edges, and one look-up gives ${MAX_EDGES} at most; use scan`;
      throw new GraphArError('LIMIT_EXCEEDED', reason);
    }
    const [owners, ranks] = [new Int32Array(total), new Int32Array(total)];
    for (let owner = 0, at = 0; owner < this.degrees.length; owner++) {
      for (let rank = 0; rank < this.degrees[owner]; rank++, at++) {
        owners[at] = owner;
        ranks[at] = rank;
      }
    }
    return { owners, ranks };
  }
}

/** `before` is how many edges of each vertex rank before those of this side. */
function shareOf(side: Located, picks: Picks, before?: Float64Array): Share {
  const { length } = picks.owners;
  const [places, owners, addresses] = [
    new Int32Array(length),
    new Int32Array(length),
    new Float64Array(length),
  ];
  let count = 0;
  for (let at = 0; at < length; at++) {
    const owner = picks.owners[at];
    const rank = before ? picks.ranks[at] - before[owner] : picks.ranks[at];
    if (!(rank >= 0 && rank < side.degrees[owner])) continue;
    const entry = side.starts[owner] + rank;
    places[count] = at;
    owners[count] = owner;
    addresses[count++] = side.addresses ? side.addresses[entry] : entry;
  }
  return {
    side,
    places: places.subarray(0, count),
    owners: owners.subarray(0, count),
    addresses: addresses.subarray(0, count),
  };
}
