// The database is read once, and its schema is known only at the end. Until then the rows wait on disk.
import { deserialize, serialize } from 'node:v8';
import { PIECE_BYTES } from '../../column/index.js';
import { locate } from '../../errors.js';
import type { Spill, Spilled } from '../../runtime/index.js';
import { type Cell, cellOf } from './cells.js';
import type { Sdk } from './database.js';
import { SeenValues } from './property-types.js';

/** The ids of a node or of a relationship's ends, and the values of its properties, each at its `slot`. */
export type BufferedRow<Ids> = readonly [ids: Ids, cells: readonly (Cell | undefined)[]];

/** Roughly what a row or a value takes in memory, besides its text. */
const OBJECT_BYTES = 32;

/** Rows of one kind: the nodes with the same labels, or the relationships of one edge type. */
export class RowBuffer<Ids> {
  count = 0;
  readonly properties = new Map<string, { slot: number; seen: SeenValues }>();
  readonly #spilled: Spilled<Uint8Array>[] = [];
  #rows: BufferedRow<Ids>[] = [];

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

  async spillTo(spill: Spill): Promise<void> {
    this.#spilled.push(await spill.put<Uint8Array>(serialize(this.#rows)));
    this.#rows = [];
  }

  async *batches(): AsyncGenerator<BufferedRow<Ids>[]> {
    for (const load of this.#spilled) yield deserialize(await load());
    if (this.#rows.length > 0) yield this.#rows;
  }
}

/** Adds rows to buffers, and spills them when together they hold too much. */
export class RowSpiller {
  readonly #unspilled = new Set<RowBuffer<unknown>>();
  #bytes = 0;

  constructor(
    private readonly sdk: Sdk,
    private readonly spill: Spill,
  ) {}

  add<Ids>(buffer: RowBuffer<Ids>, ids: Ids, names: readonly string[], values: readonly unknown[]): void {
    // A property that someone removes while its row is read comes without a value.
    const present = names.filter((_, at) => values[at] !== null);
    const cells = values.filter((value) => value !== null).map((value, at) => this.#cell(value, present[at]));
    buffer.push(ids, present, cells);
    this.#unspilled.add(buffer);
    this.#bytes += cellBytes(cells);
  }

  async spillIfFull(): Promise<void> {
    if (this.#bytes < PIECE_BYTES) return;
    for (const buffer of this.#unspilled) await buffer.spillTo(this.spill);
    this.#unspilled.clear();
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

function cellBytes(cell: Cell | Cell[]): number {
  if (Array.isArray(cell)) return cell.reduce<number>((sum, item) => sum + cellBytes(item), 4 * OBJECT_BYTES);
  return (
    OBJECT_BYTES + (typeof cell === 'object' ? cell.text.length : typeof cell === 'string' ? cell.length : 0)
  );
}
