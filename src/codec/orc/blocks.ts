// In a compressed file, every stream and footer is a sequence of blocks, each behind a 3-byte header.
import { checkOffset } from '../../column/index.js';
import { joinBytes } from '../../runtime/index.js';
import type { Compression } from '../codec.js';
import { loadZstd } from '../zstd.js';
import { ByteReader } from './bytes.js';
import type { Decompress } from './decompressors.js';
import { damaged } from './limits.js';

/** The block size of the files that we write. */
export const BLOCK_BYTES = 2 ** 18;
/** A block that shrinks by less, as scattered ids do, is stored as it is and reads several times faster. */
const LEAST_SAVING = 1 / 16;

/** Decompresses until it has `wanted` bytes or the stream ends. The result may be a view of `stored`. */
export type Unpack = (stored: Uint8Array, wanted: number) => Uint8Array;

export interface PackedStream {
  readonly parts: readonly Uint8Array[];
  readonly length: number;
  /** How the row index names a position in the bytes before compression. */
  position(offset: number): number[];
}

type Compress = (block: Uint8Array) => Uint8Array;

const ZSTD_LEVEL = 3;

export function unpacker(decompress: Decompress | undefined, blockSize: number): Unpack {
  if (!decompress) return (stored) => stored;
  return (stored, wanted) => {
    const input = new ByteReader(stored);
    const blocks: Uint8Array[] = [];
    for (let total = 0; total < wanted && input.position < stored.length; ) {
      const header = input.byte() | (input.byte() << 8) | (input.byte() << 16);
      const content = stored.subarray(input.take(header >>> 1), input.position);
      const block = header & 1 ? content : decompressBlock(decompress, content, blockSize);
      if (block.length > 0) blocks.push(block);
      total += block.length;
      checkOffset(total);
    }
    return blocks.length === 1 ? blocks[0] : joinBytes(blocks);
  };
}

export function packStream(bytes: Uint8Array, compress: Compress | undefined): PackedStream {
  if (!compress) return { parts: [bytes], length: bytes.length, position: (offset) => [offset] };
  const parts: Uint8Array[] = [];
  const starts = [0];
  let length = 0;
  for (let at = 0; at < bytes.length; at += BLOCK_BYTES) {
    const original = bytes.subarray(at, at + BLOCK_BYTES);
    const compressed = compress(original);
    const content = compressed.length < original.length * (1 - LEAST_SAVING) ? compressed : original;
    const header = 2 * content.length + (content === original ? 1 : 0);
    parts.push(Uint8Array.of(header, header >>> 8, header >>> 16), content);
    length += 3 + content.length;
    starts.push(length);
  }
  return {
    parts,
    length,
    position: (offset) => [starts[Math.floor(offset / BLOCK_BYTES)], offset % BLOCK_BYTES],
  };
}

function decompressBlock(decompress: Decompress, content: Uint8Array, blockSize: number): Uint8Array {
  let block: Uint8Array | undefined;
  try {
    block = decompress(content, blockSize);
  } catch {
    throw damaged('a block does not decompress');
  }
  if (!block) throw damaged(`a block does not decompress within the block size of ${blockSize} bytes`);
  return block;
}

/** `zlib` gives bare deflate data, without a header. */
export async function loadCompress(compression: Compression): Promise<Compress | undefined> {
  switch (compression) {
    case 'none':
      return undefined;
    case 'zlib': {
      const { deflateSync } = await import('fflate');
      return (block) => deflateSync(block);
    }
    case 'snappy':
      return (await import('hysnappy')).snappyCompressor();
    case 'zstd': {
      const { compress } = await loadZstd();
      return (block) => compress(block, ZSTD_LEVEL);
    }
  }
}
