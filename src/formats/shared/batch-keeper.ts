import { batchBytes, type SourceBatch } from '../../column/index.js';
import type { Context, Spilled } from '../../runtime/index.js';

/** Keeps batches in memory up to a share of the budget, and spills the rest. */
export class BatchKeeper {
  #held = 0;

  constructor(private readonly context: Context) {}

  async keep(batch: SourceBatch): Promise<Spilled<SourceBatch>> {
    this.#held += batchBytes(batch);
    return this.#held < this.context.budget / 16 ? async () => batch : this.context.spill.put(batch);
  }
}
