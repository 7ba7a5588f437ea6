import bzip2 from 'unbzip2-stream/lib/bzip2.js';
import { joinBytes } from '../../../runtime/index.js';
import { ByteSink } from '../../../text/index.js';

const LEVEL_BYTES = 100_000;
/** The decoder cannot wait for input within a block, so more than the longest block is held ready. */
const READY_BYTES = 2 ** 20;

/** The content of one bzip2 stream after another, as pbzip2 writes them. */
export async function* bunzip2(packed: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const work = new Int32Array(9 * LEVEL_BYTES);
  let held: Uint8Array = new Uint8Array(0);
  let [position, level] = [0, 0];
  /** It is null between streams. */
  let crc: number | null = null;

  function readBits(count: number | null): number {
    if (count === null) position = (position + 7) & ~7;
    let value = 0;
    const end = position + (count ?? 0);
    if (end > 8 * held.length) throw new RangeError();
    for (; position < end; position++) value = (value << 1) | ((held[position >> 3] >> (~position & 7)) & 1);
    return value;
  }

  function* blocksUntil(leftBytes: number) {
    while (8 * (held.length - leftBytes) > position) {
      const sink = new ByteSink(level * LEVEL_BYTES);
      try {
        if (crc === null) [level, crc] = [bzip2.header(readBits), 0];
        else crc = bzip2.decompress(readBits, (byte) => sink.byte(byte), work, level * LEVEL_BYTES, crc);
      } catch (error) {
        // The library's own messages are jokes.
        throw new Error(
          error instanceof RangeError
            ? 'it ends within a block'
            : 'a block is malformed or fails its checksum',
        );
      }
      yield sink.finish();
    }
  }

  for await (const bytes of packed) {
    held = joinBytes([held.subarray(position >> 3), bytes]);
    position &= 7;
    yield* blocksUntil(READY_BYTES);
  }
  yield* blocksUntil(0);
  if (crc !== null) throw new Error('it ends within a stream');
}
