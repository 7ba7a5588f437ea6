import {
  type Batch,
  batchBytes,
  concatBatches,
  type Field,
  PIECE_BYTES,
  selectColumns,
  takeBatch,
} from '../column/index.js';
import type { StoredVertices } from '../reader/table/index.js';
import type { Context, Spilled } from '../runtime/index.js';
import { type KeyedRows, withEndKeys } from './keyed-rows.js';

/** A finished buffer keeps at most this much in memory, so that a small difference needs no temporary file. */
const RESIDENT_BYTES = 2 ** 18;

/** Collects some columns of edges, and spills them a piece at a time. */
export class EdgeBuffer {
  count = 0;
  readonly #spilled: Spilled<Batch>[] = [];
  readonly #batches: Batch[] = [];
  #bytes = 0;

  constructor(
    private readonly context: Context,
    private readonly names: readonly string[],
  ) {}

  async add(batch: Batch, rows: readonly number[]): Promise<void> {
    if (rows.length === 0) return;
    const taken = takeBatch(selectColumns(batch, this.names), Int32Array.from(rows));
    this.#batches.push(taken);
    this.count += taken.length;
    this.#bytes += batchBytes(taken);
    if (this.#bytes > PIECE_BYTES / 4) await this.#spill();
  }

  async finish(): Promise<void> {
    if (this.#bytes > RESIDENT_BYTES) await this.#spill();
  }

  /** The edges as rows of `fields`, with the keys that their ends have in `ends`. */
  withKeys(ends: readonly StoredVertices[], fields: readonly Field[]): KeyedRows {
    const [spilled, batches] = [this.#spilled, this.#batches];
    async function* rows() {
      for (const load of spilled) yield await withEndKeys(await load(), ends, fields);
      if (batches.length > 0) yield await withEndKeys(concatBatches(batches), ends, fields);
    }
    return { fields, count: this.count, rows };
  }

  async #spill(): Promise<void> {
    this.#bytes = 0;
    this.#spilled.push(await this.context.spill.put(concatBatches(this.#batches.splice(0))));
  }
}
