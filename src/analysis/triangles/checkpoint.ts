import { GraphArError } from '../../errors.js';
import { bytesOf, platform } from '../../runtime/index.js';
import { Folder } from '../../store/index.js';
import type { EdgeEnds } from '../ends.js';
import { mixBits } from '../random.js';

/** How far a count is: it has every triangle whose middle vertex is below `next`. */
export interface TriangleCounts {
  next: number;
  readonly counts: Float64Array;
}

/** The file has a checksum at byte 0 and `next` at byte 8. The counts follow this header. */
const HEADER_BYTES = 16;

/** Tells one set of edges from another, whatever their order. */
export class Fingerprint {
  readonly #sums = new Uint32Array(3);

  add({ src, dst }: EdgeEnds): void {
    for (let lane = 0; lane < this.#sums.length; lane++) {
      let sum = 0;
      for (let edge = 0; edge < src.length; edge++)
        sum = (sum + mixBits(mixBits(mixBits(lane, 0), src[edge]), dst[edge])) | 0;
      this.#sums[lane] += sum;
    }
  }

  toString(): string {
    return Array.from(this.#sums, (sum) => sum.toString(16).padStart(8, '0')).join('');
  }
}

/** The file that saves a count's progress. It is named after the edges, so a graph that has changed starts afresh. */
export class Checkpoint {
  readonly #folder: Folder;
  readonly #name: string;

  constructor(folder: string | URL, vertexCount: number, edges: Fingerprint) {
    this.#folder = new Folder(folder);
    this.#name = `triangles-1-${vertexCount}-${edges}`;
  }

  async restore(counted: TriangleCounts): Promise<void> {
    const bytes = await this.#folder.read(this.#name);
    if (!bytes) return;
    const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const isWhole = bytes.length === HEADER_BYTES + counted.counts.byteLength;
    if (!isWhole || header.getUint32(0, true) !== platform.crc32(bytes.subarray(4))) {
      const reason = 'the checkpoint is damaged; delete it to count from the start';
      throw new GraphArError('CORRUPT', reason, { file: this.#folder.display(this.#name) });
    }
    counted.next = header.getFloat64(8, true);
    bytesOf(counted.counts).set(bytes.subarray(HEADER_BYTES));
  }

  async save({ next, counts }: TriangleCounts): Promise<void> {
    const bytes = new Uint8Array(HEADER_BYTES + counts.byteLength);
    const header = new DataView(bytes.buffer);
    bytes.set(bytesOf(counts), HEADER_BYTES);
    header.setFloat64(8, next, true);
    header.setUint32(0, platform.crc32(bytes.subarray(4)), true);
    await this.#folder.write(this.#name, bytes);
  }
}
