// The compression of pages. Each library loads when a file first needs it.
import type { Compression } from '../codec.js';
import { unpackSnappy } from '../snappy.js';
import { loadZstd, rawZstdContent } from '../zstd.js';
import { corrupt } from './footer.js';
import { COMPRESSION } from './metadata.js';

export type PackPage = (content: Uint8Array) => Uint8Array;

/** Gives exactly `size` bytes, which may be a view of `stored`. */
export type UnpackPage = (stored: Uint8Array, size: number) => Uint8Array;

export const COMPRESSION_CODES: Record<Compression, number> = {
  zstd: COMPRESSION.ZSTD,
  zlib: COMPRESSION.GZIP,
  snappy: COMPRESSION.SNAPPY,
  none: COMPRESSION.UNCOMPRESSED,
};

/** The level of Arrow's own writers. */
const ZSTD_LEVEL = 1;

const KEPT_BYTES = 4 * 2 ** 20;

let packSnappy: PackPage | undefined;
/** Pages are unpacked into memory that is reused, because garbage sets off full collections. */
let kept: Uint8Array | undefined;

export async function loadPackPage(compression: Compression): Promise<PackPage> {
  switch (compression) {
    case 'none':
      return (content) => content;
    case 'zlib': {
      const { gzipSync } = await import('fflate');
      return (content) => gzipSync(content, { level: 9, mem: 8, mtime: 0 });
    }
    case 'snappy':
      packSnappy ??= (await import('hysnappy')).snappyCompressor();
      return packSnappy;
    case 'zstd': {
      const { compress } = await loadZstd();
      return (content) => compress(content, ZSTD_LEVEL);
    }
  }
}

/**
 * Gives nothing for a compression that only parquet-wasm reads. The pages that the function unpacks are valid only
 * until the caller next awaits.
 */
export async function loadUnpackPage(code: number): Promise<UnpackPage | undefined> {
  if (code === COMPRESSION.UNCOMPRESSED) return (stored) => stored;
  let used = 0;
  const unpack = await loadDecompressor(code, (size) => {
    if (used + size > KEPT_BYTES) return new Uint8Array(size);
    kept ??= new Uint8Array(KEPT_BYTES);
    used += size;
    return kept.subarray(used - size, used);
  });
  if (!unpack) return undefined;
  return (stored, size) => {
    try {
      const content = size === 0 ? new Uint8Array(0) : size > 0 && unpack(stored, size);
      if (content && content.length === size) return content;
    } catch {
      // The libraries' own messages say no more than the one below.
    }
    throw corrupt('a page does not decompress to the size that it states');
  };
}

async function loadDecompressor(
  code: number,
  allocate: (size: number) => Uint8Array,
): Promise<((stored: Uint8Array, size: number) => Uint8Array | undefined) | undefined> {
  if (code === COMPRESSION.SNAPPY) return (stored, size) => unpackSnappy(stored, size, allocate);
  if (code === COMPRESSION.ZSTD) {
    const { decompress } = await loadZstd();
    return (stored, size) => rawZstdContent(stored, size) ?? decompress(stored, size, allocate);
  }
  // Asked for this way, Node's zlib stays out of a browser's bundle.
  const zlib = code === COMPRESSION.GZIP && globalThis.process?.getBuiltinModule?.('node:zlib');
  if (!zlib) return undefined;
  return (stored, size) => {
    const { buffer, byteOffset, length } = zlib.gunzipSync(stored, { maxOutputLength: size });
    return new Uint8Array(buffer, byteOffset, length);
  };
}
