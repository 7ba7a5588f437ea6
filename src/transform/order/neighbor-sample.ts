// A few neighbours of each vertex, which show a graph's clusters in memory that does not grow with its edges.

/** How many neighbours of a vertex are kept at most. A power of two. */
export const SLOTS = 16;

/** For each vertex, `SLOTS` places that hold a neighbour or -1. The order of the edges makes no difference. */
export class NeighborSample {
  readonly slots: Int32Array;
  readonly degrees: Uint32Array;

  constructor(readonly count: number) {
    this.slots = new Int32Array(SLOTS * count).fill(-1);
    this.degrees = new Uint32Array(count);
  }

  /** Direction plays no part, and a loop says nothing of where its vertex belongs. */
  addEdge(one: number, other: number): void {
    if (one === other) return;
    this.#offer(one, other);
    this.#offer(other, one);
  }

  /** A hash chooses the place, and decides between two neighbours that want the same one. */
  #offer(vertex: number, neighbor: number): void {
    this.degrees[vertex]++;
    const hash = hashOf(vertex, neighbor);
    const slot = SLOTS * vertex + (hash & (SLOTS - 1));
    const holder = this.slots[slot];
    if (holder < 0 || hash < hashOf(vertex, holder)) this.slots[slot] = neighbor;
  }
}

/** Two neighbours of one vertex never have the same hash, since each step can be undone. */
function hashOf(vertex: number, neighbor: number): number {
  let hash = Math.imul(neighbor ^ Math.imul(vertex, 0x9e3779b1), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}
