import { GraphArError } from '../../errors.js';
import { mixBits } from '../random.js';

/** Vertices of some roots' samples. An owner is a root, as its index in the batch. */
export interface ReachedRows {
  readonly owners: Int32Array;
  readonly ids: Int32Array;
  /** Each one's place among its owner's vertices of this type. */
  readonly positions: Int32Array;
}

const MAX_ROWS = 2 ** 26;

/** The vertices of one type in a batch, each once for each root that has reached it. */
export class ReachedVertices {
  #length = 0;
  /** Where the latest hop's vertices start. */
  #frontier = 0;
  #columns = {
    owners: new Int32Array(0),
    ids: new Int32Array(0),
    positions: new Int32Array(0),
    hops: new Int32Array(0),
  };
  /** A hash table whose entries are a row plus one, so that 0 means empty. */
  #slots = new Int32Array(0);
  readonly #counts: Int32Array;

  constructor(roots: number) {
    this.#counts = new Int32Array(roots);
  }

  /** Adds the vertices that are new to their root, and gives the positions of all. */
  add(owners: Int32Array, ids: Int32Array, hop: number): Int32Array {
    this.#reserve(this.#length + ids.length);
    const [columns, slots, positions] = [this.#columns, this.#slots, new Int32Array(ids.length)];
    for (let at = 0; at < ids.length; at++) {
      const slot = this.#slotOf(owners[at], ids[at]);
      if (slots[slot] === 0) {
        const row = this.#length++;
        slots[slot] = row + 1;
        columns.owners[row] = owners[at];
        columns.ids[row] = ids[at];
        columns.positions[row] = this.#counts[owners[at]]++;
        columns.hops[row] = hop;
      }
      positions[at] = columns.positions[slots[slot] - 1];
    }
    return positions;
  }

  /** The vertices that were added since the last call. */
  takeFrontier(): ReachedRows {
    const start = this.#frontier;
    this.#frontier = this.#length;
    return this.rows(start);
  }

  rows(start = 0): ReachedRows & { readonly hops: Int32Array } {
    const { owners, ids, positions, hops } = this.#columns;
    const cut = (values: Int32Array) => values.subarray(start, this.#length);
    return { owners: cut(owners), ids: cut(ids), positions: cut(positions), hops: cut(hops) };
  }

  #slotOf(owner: number, id: number): number {
    const slots = this.#slots;
    const { owners, ids } = this.#columns;
    for (let slot = mixBits(Math.imul(owner, 0x9e3779b1), id); ; slot++) {
      slot &= slots.length - 1;
      const row = slots[slot] - 1;
      if (row < 0 || (ids[row] === id && owners[row] === owner)) return slot;
    }
  }

  #reserve(rows: number): void {
    if (checkSampleRows(rows) <= this.#columns.ids.length) return;
    const capacity = 2 ** Math.ceil(Math.log2(rows));
    for (const name of ['owners', 'ids', 'positions', 'hops'] as const) {
      const larger = new Int32Array(capacity);
      larger.set(this.#columns[name]);
      this.#columns[name] = larger;
    }
    this.#slots = new Int32Array(2 * capacity);
    const { owners, ids } = this.#columns;
    for (let row = 0; row < this.#length; row++) this.#slots[this.#slotOf(owners[row], ids[row])] = row + 1;
  }
}

export function checkSampleRows(rows: number): number {
  if (rows <= MAX_ROWS) return rows;
  const reason = `one batch would have ${rows} rows, over ${MAX_ROWS}; lower the fan-out or batchSize (--batch-size)`;
  throw new GraphArError('LIMIT_EXCEEDED', reason);
}
