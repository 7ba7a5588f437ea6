// Each library loads when a file first needs it.
import type { Inflate } from 'fflate';
import { GraphArError } from '../../errors.js';
import { joinBytes } from '../../runtime/index.js';
import { LZ4_MAX_RATIO, unpackLz4Block } from '../lz4.js';
import { unpackSnappy } from '../snappy.js';
import { loadZstd, zstdSize } from '../zstd.js';
import { ByteReader } from './bytes.js';
import { COMPRESSION_KINDS } from './messages.js';

/** Fails, or gives `undefined`, rather than allocate more than about `limit` bytes. */
export type Decompress = (block: Uint8Array, limit: number) => Uint8Array | undefined;

/** The input of one step. Deflate expands it at most about a thousand times. */
const INFLATE_STEP = 2 ** 15;
const INFLATE_CHUNK = 2 ** 16;

export async function loadDecompress(kind: number): Promise<Decompress | undefined> {
  switch (COMPRESSION_KINDS[kind]) {
    case 'none':
      return undefined;
    case 'zlib': {
      // Node's own is several times faster. Asked for this way, it stays out of a browser's bundle.
      const zlib = globalThis.process?.getBuiltinModule?.('node:zlib');
      if (zlib) {
        return (block, limit) => {
          const { buffer, byteOffset, length } = zlib.inflateRawSync(block, {
            maxOutputLength: limit,
            chunkSize: INFLATE_CHUNK,
          });
          // Not a Buffer, which would make the decoders' loops polymorphic.
          return new Uint8Array(buffer, byteOffset, length);
        };
      }
      const { Inflate } = await import('fflate');
      return (block, limit) => inflate(new Inflate(), block, limit);
    }
    case 'snappy':
      return (block, limit) =>
        snappySize(block) <= limit ? unpackSnappy(block, snappySize(block)) : undefined;
    case 'lz4':
      return (block, limit) => {
        const output = new Uint8Array(Math.min(limit, LZ4_MAX_RATIO * block.length));
        return output.subarray(0, unpackLz4Block(block, output));
      };
    case 'zstd': {
      const { decompress } = await loadZstd();
      return (block, limit) => (zstdSize(block) <= limit ? decompress(block, limit) : undefined);
    }
    default:
      throw new GraphArError(
        'UNSUPPORTED',
        `the ORC compression ${COMPRESSION_KINDS[kind]?.toUpperCase() ?? kind} is not supported; ` +
          'write the file with ZSTD, ZLIB, Snappy, LZ4 or none',
      );
  }
}

/** Deflate states no size, so it is fed in steps, to stop soon after the limit. */
function inflate(inflater: Inflate, block: Uint8Array, limit: number): Uint8Array | undefined {
  const parts: Uint8Array[] = [];
  let size = 0;
  inflater.ondata = (part) => {
    parts.push(part);
    size += part.length;
  };
  for (let at = 0; at < block.length && size <= limit; at += INFLATE_STEP) {
    inflater.push(block.subarray(at, at + INFLATE_STEP), at + INFLATE_STEP >= block.length);
  }
  return size <= limit ? joinBytes(parts) : undefined;
}

function snappySize(block: Uint8Array): number {
  const pair = new Int32Array(2);
  new ByteReader(block).varint(pair, 0);
  return pair[1] === 0 ? pair[0] >>> 0 : Number.POSITIVE_INFINITY;
}
