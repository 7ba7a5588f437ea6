import type { Spill, Spilled } from '../runtime/index.js';
import { MemoryStore } from './memory.js';
import type { FileStatus, ReadRequest, WritableStore, WriteRequest } from './store.js';

interface Block {
  readonly start: number;
  readonly end: number;
  readonly load: Spilled<Uint8Array>;
}

const BLOCK_BYTES = 2 ** 20;

/** Files that last as long as one call, in its spill. */
export class SpillStore implements WritableStore {
  /** Each of these files holds only the position of its blocks in `#contents`. */
  readonly #names = new MemoryStore();
  readonly #contents: Block[][] = [];

  constructor(private readonly spill: Spill) {}

  readonly list = this.#names.list.bind(this.#names);
  readonly move = this.#names.move.bind(this.#names);
  readonly remove = this.#names.remove.bind(this.#names);

  async stat(location: string): Promise<FileStatus | undefined> {
    const blocks = await this.#blocksOf(location);
    return blocks && { ...(await this.#names.stat(location)), size: sizeOf(blocks) };
  }

  async read(location: string, { range }: ReadRequest = {}): Promise<Uint8Array | undefined> {
    const blocks = await this.#blocksOf(location);
    if (!blocks) return undefined;
    const [start, end] = [range?.start ?? 0, Math.min(range?.end ?? Infinity, sizeOf(blocks))];
    const bytes = new Uint8Array(Math.max(0, end - start));
    for (const block of blocks.filter((block) => block.end > start && block.start < end)) {
      const from = Math.max(start, block.start);
      bytes.set((await block.load()).subarray(from - block.start, end - block.start), from - start);
    }
    return bytes;
  }

  write(location: string, bytes: Uint8Array, options?: WriteRequest): Promise<void> {
    return this.writeStream(location, [bytes], options);
  }

  async writeStream(
    location: string,
    stream: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
    options?: WriteRequest,
  ): Promise<void> {
    const blocks: Block[] = [];
    for await (const bytes of stream) {
      for (let at = 0; at < bytes.length; at += BLOCK_BYTES) {
        const [start, block] = [sizeOf(blocks), new Uint8Array(bytes.subarray(at, at + BLOCK_BYTES))];
        blocks.push({ start, end: start + block.length, load: await this.spill.put(block) });
      }
    }
    const position = this.#contents.push(blocks) - 1;
    await this.#names.write(location, new TextEncoder().encode(String(position)), options);
  }

  async #blocksOf(location: string): Promise<Block[] | undefined> {
    const position = await this.#names.read(location);
    return position && this.#contents[Number(new TextDecoder().decode(position))];
  }
}

function sizeOf(blocks: readonly Block[]): number {
  return blocks.at(-1)?.end ?? 0;
}
