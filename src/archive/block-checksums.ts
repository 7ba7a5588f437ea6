// A file that is read in parts has a second file with one little-endian word for each of its blocks: the block's
// CRC-32, XORed with that of the whole file. A block that passes is therefore both undamaged and of that very file.
import { bytesOf, joinBytes, platform } from '../runtime/index.js';
import type { ByteRange } from '../store/index.js';
import type { Checksum } from './checksums.js';

/** A read is widened to whole blocks, so they are small. Their checksums take 0.4% of the file's size. */
export const BLOCK_BYTES = 1024;
const WORD_BYTES = 4;
/** Up to this size, one request for a whole file costs less than several for its parts. */
export const WHOLE_FILE_BYTES = 64 * 1024;

/** A larger file is not held in memory whole. */
export const STREAMED_FILE_BYTES = 8 * 2 ** 20;

let shifts: Int32Array | undefined;

/**
 * Large Parquet and ORC chunks and key indexes are read in parts. Text is read whole, unless it is too large for
 * that. `start` holds the file's first bytes.
 */
export function isReadInParts(path: string, start: Uint8Array, size = start.length): boolean {
  if (size <= WHOLE_FILE_BYTES) return false;
  if (path.startsWith('_graphar/keys/')) return true;
  const isBinary = /^(PAR1|ORC)/.test(String.fromCharCode(...start.subarray(0, 4)));
  return /(^|\/)chunk\d+$/.test(path) && (isBinary || size > STREAMED_FILE_BYTES);
}

/** The checksums of a file whose bytes come a few at a time. */
export class RunningChecksums {
  #size = 0;
  /** That of the bytes before `#rest`. */
  #crc = 0;
  readonly #crcs: Uint32Array[] = [];
  /** The start of the block that the next bytes will go on with. */
  #rest: Uint8Array = new Uint8Array(0);

  constructor(private readonly hasBlocks: boolean) {}

  add(bytes: Uint8Array): void {
    this.#size += bytes.length;
    if (!this.hasBlocks) {
      if (bytes.length > 0) this.#crc = platform.crc32(bytes, this.#crc);
      return;
    }
    const start = Math.min(BLOCK_BYTES - this.#rest.length, bytes.length);
    this.#rest = joinBytes([this.#rest, bytes.subarray(0, start)]);
    if (this.#rest.length < BLOCK_BYTES) return;
    const end = bytes.length - ((bytes.length - start) % BLOCK_BYTES);
    for (const crcs of [blockCrcs(this.#rest), blockCrcs(bytes.subarray(start, end))]) {
      this.#crcs.push(crcs);
      this.#crc = joinCrcs(this.#crc, crcs);
    }
    this.#rest = joinBytes([bytes.subarray(end)]);
  }

  get checksum(): Checksum {
    // Node's zlib forgets the earlier CRC when it is given no bytes.
    return [this.#size, this.#rest.length > 0 ? platform.crc32(this.#rest, this.#crc) : this.#crc];
  }

  get blockCrcs(): Uint32Array | undefined {
    if (!this.hasBlocks) return undefined;
    return new Uint32Array(joinBytes([...this.#crcs, blockCrcs(this.#rest)].map(bytesOf)).buffer);
  }
}

export function blockCrcs(bytes: Uint8Array): Uint32Array {
  const crcs = new Uint32Array(Math.ceil(bytes.length / BLOCK_BYTES));
  return crcs.map((_, block) =>
    platform.crc32(bytes.subarray(BLOCK_BYTES * block, BLOCK_BYTES * (block + 1))),
  );
}

export function encodeBlockChecksums(crcs: Uint32Array, [, fileCrc]: Checksum): Uint8Array {
  const words = new DataView(new ArrayBuffer(WORD_BYTES * crcs.length));
  for (const [block, crc] of crcs.entries()) words.setInt32(WORD_BYTES * block, crc ^ fileCrc, true);
  return new Uint8Array(words.buffer);
}

/** The bytes to read for a range: its whole blocks in the file, and their words among the checksums. */
export function blockRanges({ start, end }: ByteRange, size: number): { data: ByteRange; words: ByteRange } {
  const [first, last] = [Math.floor(start / BLOCK_BYTES), Math.ceil(end / BLOCK_BYTES)];
  return {
    data: { start: BLOCK_BYTES * first, end: Math.min(BLOCK_BYTES * last, size) },
    words: { start: WORD_BYTES * first, end: WORD_BYTES * last },
  };
}

/** Sums the whole blocks in one go, which is twice as fast as one by one. */
export function blocksMatch(data: Uint8Array, words: Uint8Array, [, fileCrc]: Checksum): boolean {
  if (words.length !== WORD_BYTES * Math.ceil(data.length / BLOCK_BYTES)) return false;
  const view = new DataView(words.buffer, words.byteOffset, words.length);
  const crcs = new Uint32Array(words.length / WORD_BYTES).map(
    (_, block) => view.getInt32(WORD_BYTES * block, true) ^ fileCrc,
  );
  const whole = Math.floor(data.length / BLOCK_BYTES);
  const [blocks, rest] = [data.subarray(0, BLOCK_BYTES * whole), data.subarray(BLOCK_BYTES * whole)];
  return (
    platform.crc32(blocks) === joinCrcs(0, crcs.subarray(0, whole)) &&
    (rest.length === 0 || platform.crc32(rest) === crcs[whole])
  );
}

/** The CRC of some bytes and the whole blocks after them, from the CRC of each. */
function joinCrcs(before: number, crcs: Uint32Array): number {
  shifts ??= shiftTable();
  let crc = before;
  for (let block = 0; block < crcs.length; block++) {
    const low = shifts[crc & 255] ^ shifts[256 + ((crc >>> 8) & 255)];
    crc = low ^ shifts[512 + ((crc >>> 16) & 255)] ^ shifts[768 + (crc >>> 24)] ^ crcs[block];
  }
  return crc >>> 0;
}

/** What each value of each byte of a CRC adds to the CRC one block later. A CRC is linear, so the bits add up. */
function shiftTable(): Int32Array {
  const [zeros, table] = [new Uint8Array(BLOCK_BYTES), new Int32Array(4 * 256)];
  for (let bit = 0; bit < 32; bit++) {
    const shifted = platform.crc32(zeros, 2 ** bit) ^ platform.crc32(zeros);
    const [first, value] = [256 * (bit >> 3), 1 << (bit & 7)];
    for (let lower = 0; lower < value; lower++) table[first + value + lower] = table[first + lower] ^ shifted;
  }
  return table;
}
