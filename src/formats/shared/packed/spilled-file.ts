import type { ByteSource } from '../../../codec/index.js';
import type { Context, Spilled } from '../../../runtime/index.js';

const BLOCK_BYTES = 2 ** 20;

/** Keeps a stream in the call's spill, where it can be read again and by ranges. `onBytes` may end it by throwing. */
export async function spillStream(
  stream: AsyncIterable<Uint8Array>,
  context: Context,
  onBytes: (count: number) => void,
): Promise<ByteSource> {
  const blocks: Spilled<Uint8Array>[] = [];
  let [block, size] = [new Uint8Array(BLOCK_BYTES), 0];
  for await (const bytes of stream) {
    onBytes(bytes.length);
    for (let at = 0; at < bytes.length; ) {
      const count = Math.min(bytes.length - at, BLOCK_BYTES - (size % BLOCK_BYTES));
      block.set(bytes.subarray(at, at + count), size % BLOCK_BYTES);
      [at, size] = [at + count, size + count];
      if (size % BLOCK_BYTES > 0) continue;
      blocks.push(await context.spill.put(block));
      block = new Uint8Array(BLOCK_BYTES);
    }
  }
  if (size % BLOCK_BYTES > 0) blocks.push(await context.spill.put(block.slice(0, size % BLOCK_BYTES)));
  return { size, read: readerOf(blocks) };
}

/** Small reads in a row, such as those of a tar file's headers, share a block for as long as memory allows. */
function readerOf(blocks: readonly Spilled<Uint8Array>[]): ByteSource['read'] {
  let last: { index: number; block: WeakRef<Uint8Array> } | undefined;
  return async (start, end) => {
    const bytes = new Uint8Array(end - start);
    for (let at = start; at < end; ) {
      const index = Math.floor(at / BLOCK_BYTES);
      const block = (last?.index === index && last.block.deref()) || (await blocks[index]());
      last = { index, block: new WeakRef(block) };
      const part = block.subarray(at % BLOCK_BYTES, end - index * BLOCK_BYTES);
      bytes.set(part, at - start);
      at += part.length;
    }
    return bytes;
  };
}
