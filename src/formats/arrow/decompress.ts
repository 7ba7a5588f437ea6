// Feather files are compressed by default, and apache-arrow brings no codec.
import * as arrow from 'apache-arrow';
import { loadZstd, unpackLz4Frames, zstdSize } from '../../codec/index.js';
import { GraphArError } from '../../errors.js';

const MAX_BUFFER_BYTES = 2 ** 30;

/** How many files are being read with our decoders, and how to put the program's own back after the last. */
let readers = 0;
let restores: (() => void)[] = [];

/**
 * Gives apache-arrow our decoders until the returned function is called. Its registry is global, and a codec that
 * the program has put there cannot be trusted: the usual one for LZ4 misreads Polars' files without an error.
 */
export async function useDecoders(): Promise<() => void> {
  // Versions before 21.1 lack these names, and a bundler would refuse to import them one by one.
  const { compressionRegistry: registry, CompressionType } = { ...arrow };
  if (!registry) return () => {};
  const zstd = await loadZstd();
  const register = (type: arrow.CompressionType, unpack: Unpack) => {
    const own = registry.get(type);
    registry.set(type, { encode: own?.encode?.bind(own), decode: (bytes) => unpackBuffer(bytes, unpack) });
    return () => own && registry.set(type, own);
  };
  if (readers++ === 0) {
    restores = [
      register(CompressionType.LZ4_FRAME, (bytes, size) => unpackLz4Frames(bytes, size ?? MAX_BUFFER_BYTES)),
      register(CompressionType.ZSTD, (bytes, size) =>
        zstd.decompress(bytes, size ?? Math.min(zstdSize(bytes) || MAX_BUFFER_BYTES, MAX_BUFFER_BYTES)),
      ),
    ];
  }
  return () => {
    if (--readers === 0) for (const restore of restores) restore();
  };
}

type Unpack = (bytes: Uint8Array, size: number | undefined) => Uint8Array;

function unpackBuffer(bytes: Uint8Array, unpack: Unpack): Uint8Array {
  const size = statedSize(bytes);
  if (size === undefined) return unpack(bytes, undefined).slice();
  const unpacked = unpack(bytes, size);
  if (unpacked.length < size) throw new Error('a buffer unpacks to less than its stated size');
  return unpacked;
}

/** The size that Arrow writes just before a compressed buffer, and that apache-arrow does not pass on. */
function statedSize({ buffer, byteOffset, length }: Uint8Array): number | undefined {
  if (byteOffset < 8) return undefined;
  const size = Number(new DataView(buffer).getBigUint64(byteOffset - 8, true));
  if (size > MAX_BUFFER_BYTES) {
    throw new GraphArError('LIMIT_EXCEEDED', 'a column of one record batch unpacks to over 1 GiB');
  }
  // Arrow JS 21.2 states the compressed size by mistake.
  return size === length && size > 0 ? undefined : size;
}
