// Compressed streams, with one limit on how far any of them may expand.
import { GraphArError } from '../../../errors.js';

export type StreamCompression = 'gzip' | 'deflate' | 'zstd' | 'bzip2';
type Stream = AsyncIterable<Uint8Array>;

/** Real tables shrink 3 to 50 times; deflate shrinks a run of one byte 1,000 times, and the others far more. */
const MAX_RATIO = 500;
/** Up to this size, any ratio passes. */
const FREE_BYTES = 256 * 2 ** 20;
const STEP_BYTES = 2 ** 18;

/** A zstd file may start with a skippable frame, as those of pzstd do. */
const MAGICS: readonly (readonly [StreamCompression, RegExp])[] = [
  ['gzip', /^1f8b/],
  ['zstd', /^(28b52ffd|5.2a4d18)/],
  ['bzip2', /^425a683.(314159265359|177245385090)/],
];

export function compressionOf(start: Uint8Array): StreamCompression | undefined {
  const hex = Array.from(start.subarray(0, 10), (byte) => byte.toString(16).padStart(2, '0')).join('');
  return MAGICS.find(([, magic]) => magic.test(hex))?.[0];
}

export function checkExpansion(unpackedBytes: number, packedBytes: number): void {
  if (unpackedBytes <= Math.max(FREE_BYTES, MAX_RATIO * packedBytes)) return;
  const reason = `it unpacks to over ${MAX_RATIO} times its size; if that is right, unpack it first`;
  throw new GraphArError('LIMIT_EXCEEDED', reason);
}

/** The content of one frame, member or stream after another. Each one's checksum is verified. */
export async function* decompress(
  packed: Stream,
  compression: StreamCompression,
): AsyncGenerator<Uint8Array> {
  let [taken, given] = [0, 0];
  async function* steps() {
    for await (const bytes of packed) {
      for (let at = 0; at < bytes.length; at += STEP_BYTES) {
        taken += Math.min(STEP_BYTES, bytes.length - at);
        yield bytes.subarray(at, at + STEP_BYTES);
      }
    }
  }
  try {
    for await (const bytes of await decoded(steps(), compression)) {
      given += bytes.length;
      checkExpansion(given, taken);
      yield bytes;
    }
  } catch (error) {
    if (error instanceof GraphArError) throw error;
    throw new GraphArError(
      'CORRUPT',
      `the ${compression} data is damaged or cut off: ${(error as Error).message}`,
    );
  }
}

async function decoded(packed: Stream, compression: StreamCompression): Promise<Stream> {
  if (compression === 'zstd') return (await import('./zstd-stream.js')).unzstd(packed);
  if (compression === 'bzip2') return (await import('./bzip2-stream.js')).bunzip2(packed);
  // node:zlib is not imported, so that a bundle for the browser may hold this file.
  const zlib = globalThis.process?.getBuiltinModule?.('node:zlib');
  if (!zlib) throw new GraphArError('UNSUPPORTED', 'gzipped or zipped input needs Node');
  const inflater = (compression === 'gzip' ? zlib.createGunzip : zlib.createInflateRaw)({
    chunkSize: STEP_BYTES,
  });
  // A failure reaches whoever reads the inflater.
  return process.getBuiltinModule('node:stream').pipeline(packed, inflater, () => {});
}
