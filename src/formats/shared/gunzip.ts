import { GraphArError } from '../../errors.js';

/** Real tables shrink 3 to 50 times; a run of one byte shrinks 1,000 times. */
const MAX_RATIO = 500;
/** Up to this size, any ratio passes. */
const FREE_BYTES = 256 * 2 ** 20;
const CHUNK_BYTES = 2 ** 18;

/** Unzips one gzip member after another, checking each one's checksum. */
export async function* gunzip(zipped: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  // node:zlib is not imported, so that a bundle for the browser may hold this file.
  const zlib = globalThis.process?.getBuiltinModule?.('node:zlib');
  if (!zlib) throw new GraphArError('UNSUPPORTED', 'gzipped input needs Node');
  const { pipeline } = process.getBuiltinModule('node:stream');
  const inflater = zlib.createGunzip({ chunkSize: CHUNK_BYTES });
  pipeline(zipped, inflater, () => {}); // A failure reaches the loop below.
  let size = 0;
  try {
    for await (const chunk of inflater as AsyncIterable<Uint8Array>) {
      size += chunk.length;
      if (size > FREE_BYTES && size > MAX_RATIO * inflater.bytesWritten) {
        const reason = `it unzips to over ${MAX_RATIO} times its size; if that is right, unzip it first`;
        throw new GraphArError('LIMIT_EXCEEDED', reason);
      }
      yield chunk;
    }
  } catch (error) {
    if (error instanceof GraphArError) throw error;
    const reason = `the gzip data is damaged or cut off: ${(error as Error).message}`;
    throw new GraphArError('CORRUPT', reason, { cause: error });
  }
}
