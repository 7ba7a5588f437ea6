import { failedToLoad } from '../errors.js';
import { compileWasm } from './compile-wasm.js';

type ZstdModule = typeof import('embedded:zstd');

type Allocate = (size: number) => Uint8Array;

export interface Zstd extends Pick<ZstdModule, 'compress'> {
  /** The content of any number of frames, which is at most `capacity` bytes, in memory from `allocate`. */
  decompress(frames: Uint8Array, capacity: number, allocate?: Allocate): Uint8Array;
}

let zstd: Promise<Zstd> | undefined;

// The header of a ZSTD frame, as RFC 8878 lays it out.
const MAGIC = 0xfd2fb528;
const [SINGLE_SEGMENT_OF_STATED_SIZE, LAST_BLOCK] = [0xa0, 1];

export function loadZstd(): Promise<Zstd> {
  zstd ??= startZstd().catch(failedToLoad);
  return zstd;
}

async function startZstd(): Promise<Zstd> {
  const { packed, Module, waitInitialized, compress } = await import('embedded:zstd');
  const module = await compileWasm(packed);
  // The library's own way to start logs a failure and then never settles.
  await new Promise((resolve, reject) => {
    Module.instantiateWasm = (imports, receive) =>
      WebAssembly.instantiate(module, imports).then(receive).then(waitInitialized).then(resolve, reject);
    Module.init();
  });
  return { compress, decompress: (...call) => decompress(Module, ...call) };
}

/** The library's own function allocates the size that the first frame states, so it reads no second frame. */
function decompress(
  module: ZstdModule['Module'],
  frames: Uint8Array,
  capacity: number,
  allocate: Allocate = (size) => new Uint8Array(size),
): Uint8Array {
  const input = module._malloc(frames.length + capacity);
  if (input === 0) throw new RangeError('there is no memory to unpack a ZSTD frame in');
  try {
    const output = input + frames.length;
    module.HEAPU8.set(frames, input);
    const size = module._ZSTD_decompress(output, capacity, input, frames.length);
    if (size < 0)
      throw new Error('a ZSTD frame is malformed, fails its checksum, or exceeds its stated size');
    const content = allocate(size);
    content.set(module.HEAPU8.subarray(output, output + size));
    return content;
  } finally {
    module._free(input);
  }
}

/** What a frame expands to: 0 if it does not say, and infinity if it is no frame. */
export function zstdSize(frame: Uint8Array): number {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  if (frame.length < 6 || view.getUint32(0, true) !== MAGIC) return Number.POSITIVE_INFINITY;
  const flags = frame[4];
  const singleSegment = (flags >>> 5) & 1;
  const at = 6 - singleSegment + [0, 1, 2, 4][flags & 3];
  switch (flags >>> 6) {
    case 0:
      return singleSegment ? view.getUint8(at) : 0;
    case 1:
      return view.getUint16(at, true) + 256;
    case 2:
      return view.getUint32(at, true);
    default:
      return Number(view.getBigUint64(at, true));
  }
}

/** A ZSTD frame that holds up to 128 KiB as they are, in one raw block. This is what goes before them. */
export function rawZstdHeader(size: number): Uint8Array {
  const header = new Uint8Array(12);
  const view = new DataView(header.buffer);
  view.setUint32(0, MAGIC, true);
  view.setUint8(4, SINGLE_SEGMENT_OF_STATED_SIZE);
  view.setUint32(5, size, true);
  view.setUint16(9, (size << 3) | LAST_BLOCK, true);
  view.setUint8(11, size >> 13);
  return header;
}

/** The content of such a frame, without a copy; nothing for any other. */
export function rawZstdContent(frame: Uint8Array, size: number): Uint8Array | undefined {
  const header = rawZstdHeader(size);
  const isRaw = frame.length === header.length + size && header.every((byte, at) => frame[at] === byte);
  return isRaw ? frame.subarray(header.length) : undefined;
}
