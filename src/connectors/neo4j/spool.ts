// The database is read once, and its schema is known only at the end. Until then the rows wait on disk.
import { deserialize, serialize } from 'node:v8';
import { PIECE_BYTES } from '../../column/index.js';
import { locate } from '../../errors.js';
import type { Spill, Spilled } from '../../runtime/index.js';
import { type Cell, cellOf } from './cells.js';
import type { Sdk } from './database.js';
import { SeenValues } from './property-types.js';

/** The values of a row's properties, each at its `slot`, and what names the node or the two ends. */
export type SpooledRow<Ids> = readonly [ids: Ids, cells: readonly (Cell | undefined)[]];

/** Roughly what a row or a value takes in memory, besides its text. */
const OBJECT_BYTES = 32;

/** Rows of one kind: the nodes with the same labels, or the relationships of one edge type. */
export class Pile<Ids> {
  count = 0;
  readonly properties = new Map<string, { slot: number; seen: SeenValues }>();
  readonly #pages: Spilled<Uint8Array>[] = [];
  #rows: SpooledRow<Ids>[] = [];

  push(ids: Ids, names: readonly string[], values: readonly Cell[]): void {
    const cells: Cell[] = [];
    for (const [at, name] of names.entries()) {
      const property = this.properties.get(name) ?? { slot: this.properties.size, seen: new SeenValues() };
      this.properties.set(name, property);
      property.seen.add(values[at]);
      cells[property.slot] = values[at];
    }
    this.#rows.push([ids, cells]);
    this.count++;
  }

  async park(spill: Spill): Promise<void> {
    this.#pages.push(await spill.put<Uint8Array>(serialize(this.#rows)));
    this.#rows = [];
  }

  async *pages(): AsyncGenerator<SpooledRow<Ids>[]> {
    for (const load of this.#pages) yield deserialize(await load());
    if (this.#rows.length > 0) yield this.#rows;
  }
}

/** Fills piles, and bounds what they hold in memory together. */
export class Spool {
  readonly #unparked = new Set<Pile<unknown>>();
  #bytes = 0;

  constructor(
    private readonly sdk: Sdk,
    private readonly spill: Spill,
  ) {}

  add<Ids>(pile: Pile<Ids>, ids: Ids, names: readonly string[], values: readonly unknown[]): void {
    // A property that someone removes while its row is read comes without a value.
    const present = names.filter((_, at) => values[at] !== null);
    const cells = values.filter((value) => value !== null).map((value, at) => this.#cell(value, present[at]));
    pile.push(ids, present, cells);
    this.#unparked.add(pile);
    this.#bytes += weightOf(cells);
  }

  async relieve(): Promise<void> {
    if (this.#bytes < PIECE_BYTES) return;
    for (const pile of this.#unparked) await pile.park(this.spill);
    this.#unparked.clear();
    this.#bytes = 0;
  }

  #cell(value: unknown, column: string): Cell {
    try {
      return cellOf(this.sdk, value);
    } catch (error) {
      throw locate(error, { column }, 'UNSUPPORTED');
    }
  }
}

function weightOf(cell: Cell | Cell[]): number {
  if (Array.isArray(cell)) return cell.reduce<number>((sum, item) => sum + weightOf(item), 4 * OBJECT_BYTES);
  return (
    OBJECT_BYTES + (typeof cell === 'object' ? cell.text.length : typeof cell === 'string' ? cell.length : 0)
  );
}
