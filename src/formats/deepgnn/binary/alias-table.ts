// DeepGNN draws by weight from an alias table. Each record has an item, a second item, and the chance of the first.
// The records may be in any order, so two sweeps over the items build the table without holding them: one over
// those that are lighter than the average, and one over the heavier ones, which fill the light ones' records.
import { ByteSink } from '../../../text/index.js';
import { SpilledFile } from './spilled-file.js';

const WEIGHT_BYTES = 4;

interface Item {
  readonly block: Uint8Array;
  readonly start: number;
  /** The weight that it has left, as a multiple of the average. */
  share: number;
}

/** The nodes or the edges of one type in one partition. */
export class AliasTable {
  /** The ids of each item, and then its weight. */
  readonly items = new SpilledFile();
  count = 0;
  weight = 0;

  /** A node has 8 bytes of ids, and an edge 16. */
  constructor(private readonly idBytes: 8 | 16) {}

  add(weight: number, id: bigint, target?: bigint): void {
    this.items.int64(id);
    if (target !== undefined) this.items.int64(target);
    this.items.float32(weight);
    this.count++;
    this.weight += Math.fround(weight);
  }

  async *bytes(): AsyncGenerator<Uint8Array> {
    const [chance, none] = [new Float32Array(1), new Uint8Array(this.idBytes)];
    const chanceBytes = new Uint8Array(chance.buffer);
    let sink = new ByteSink();
    const record = (item: Item, other: Item | undefined) => {
      chance[0] = other ? Math.max(0, item.share) : 1;
      sink.range(item.block, item.start, item.start + this.idBytes);
      if (other && chance[0] < 1) sink.range(other.block, other.start, other.start + this.idBytes);
      else sink.range(none, 0, none.length);
      sink.range(chanceBytes, 0, WEIGHT_BYTES);
    };
    const takeRecords = () => {
      const bytes = sink.finish();
      sink = new ByteSink();
      return bytes;
    };

    const heavies = this.#heavyItems();
    const nextHeavy = async () => (await heavies.next()).value;
    let heavy = await nextHeavy();
    for await (const block of this.items.blocks()) {
      for (const light of this.#itemsIn(block)) {
        if (light.share > 1) continue;
        record(light, heavy);
        if (heavy) heavy.share -= 1 - light.share;
        // A heavy item that has given enough away is light itself, and the next one fills its record.
        while (heavy && heavy.share <= 1) {
          const next = await nextHeavy();
          record(heavy, next);
          if (next) next.share -= 1 - heavy.share;
          heavy = next;
          if (sink.length > block.length) yield takeRecords();
        }
      }
      yield takeRecords();
    }
    // Only rounding leaves any.
    for (; heavy; heavy = await nextHeavy()) record(heavy, undefined);
    yield takeRecords();
  }

  async *#heavyItems(): AsyncGenerator<Item, undefined> {
    for await (const block of this.items.blocks())
      for (const item of this.#itemsIn(block)) if (item.share > 1) yield item;
  }

  *#itemsIn(block: Uint8Array): Generator<Item> {
    const view = new DataView(block.buffer, block.byteOffset, block.length);
    for (let start = 0; start < block.length; start += this.idBytes + WEIGHT_BYTES) {
      const weight = view.getFloat32(start + this.idBytes, true);
      yield { block, start, share: this.weight > 0 ? (weight * this.count) / this.weight : 1 };
    }
  }
}
