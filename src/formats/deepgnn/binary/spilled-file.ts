import type { Spill, Spilled } from '../../../runtime/index.js';
import { ByteSink } from '../../../text/index.js';

const WORD = 2 ** 32;

/** A file of little-endian numbers. One pass fills many of them at once, so their bytes wait in the spill. */
export class SpilledFile {
  readonly #blocks: Spilled<Uint8Array>[] = [];
  #spilledBytes = 0;
  #sink = new ByteSink(0);
  #view = new DataView(this.#sink.bytes.buffer);

  get size(): number {
    return this.#spilledBytes + this.#sink.length;
  }

  get bytesInMemory(): number {
    return this.#sink.length;
  }

  append(bytes: Uint8Array): void {
    const at = this.#extend(bytes.length);
    this.#sink.bytes.set(bytes, at);
  }

  int32(value: number): void {
    const at = this.#extend(4);
    this.#view.setInt32(at, value, true);
  }

  float32(value: number): void {
    const at = this.#extend(4);
    this.#view.setFloat32(at, value, true);
  }

  int64(value: bigint): void {
    const at = this.#extend(8);
    this.#view.setBigInt64(at, value, true);
  }

  /** A count or an offset, in 64 bits. */
  position(value: number): void {
    this.int32(value);
    this.int32(value / WORD);
  }

  /** A block ends only here, so a record is never cut. */
  async spillTo(spill: Spill): Promise<void> {
    const { bytes, length } = this.#sink;
    if (length === 0) return;
    this.#blocks.push(await spill.put(bytes.subarray(0, length)));
    this.#spilledBytes += length;
    this.#sink = new ByteSink(0);
  }

  async *blocks(): AsyncGenerator<Uint8Array> {
    for (const load of this.#blocks) yield await load();
    yield this.#sink.bytes.subarray(0, this.#sink.length);
  }

  /** Adds `count` bytes, and gives their place in the view. */
  #extend(count: number): number {
    const sink = this.#sink;
    if (sink.length + count > sink.bytes.length) {
      sink.reserve(count);
      this.#view = new DataView(sink.bytes.buffer);
    }
    sink.length += count;
    return sink.length - count;
  }
}
