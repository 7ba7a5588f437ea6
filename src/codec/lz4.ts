// LZ4's block format, which ORC uses, and its frame format, which Arrow uses. The libraries that need no native
// addon misread frames that have block checksums, and check no bounds.
import { copyBytes } from '../column/index.js';

/** No block unpacks to more than this many times its own size. */
export const LZ4_MAX_RATIO = 255;

const [MAGIC, SKIPPABLE_MAGIC] = [0x184d2204, 0x184d2a50];
const FLAG = { dictionary: 1, contentChecksum: 4, contentSize: 8, blockChecksums: 16, independent: 32 };
const VERSION = 1;
const MIN_MATCH = 4;
const [PRIME_1, PRIME_2, PRIME_3] = [0x9e3779b1 | 0, 0x85ebca77 | 0, 0xc2b2ae3d | 0];
const [PRIME_4, PRIME_5] = [0x27d4eb2f, 0x165667b1];

/** Unpacks a block into `output` at `start`, and gives its end. A match may reach back as far as `earliest`. */
export function unpackLz4Block(block: Uint8Array, output: Uint8Array, start = 0, earliest = start): number {
  for (let from = 0, to = start; from < block.length; ) {
    const token = block[from++];
    let literals = token >>> 4;
    for (let more = literals === 15 ? 255 : 0; more === 255; literals += more) more = block[from++];
    // A length that runs off the block is NaN, which fails this test too.
    if (!(from + literals <= block.length)) break;
    checkRoom(output, to + literals);
    copyBytes(block, from, from + literals, output, to);
    from += literals;
    to += literals;
    if (from === block.length) return to;

    const distance = block[from++] | (block[from++] << 8);
    let length = token & 15;
    for (let more = length === 15 ? 255 : 0; more === 255; length += more) more = block[from++];
    if (from >= block.length || distance === 0 || to - distance < earliest) break;
    const end = to + MIN_MATCH + length;
    checkRoom(output, end);
    // A match may overlap what it writes, so it is copied a byte at a time.
    for (; to < end; to++) output[to] = output[to - distance];
  }
  throw new Error('an LZ4 block is malformed');
}

/** The content of any number of frames, which is at most `capacity` bytes. Every checksum is verified. */
export function unpackLz4Frames(frames: Uint8Array, capacity: number): Uint8Array {
  const output = new Uint8Array(Math.min(capacity, LZ4_MAX_RATIO * frames.length));
  const view = new DataView(frames.buffer, frames.byteOffset, frames.length);
  let [from, to] = [0, 0];
  const take = (count: number) => {
    from += count;
    if (from > frames.length) throw new Error('an LZ4 frame is cut off');
    return frames.subarray(from - count, from);
  };
  const word = () => view.getUint32(take(4).byteOffset - frames.byteOffset, true);
  const verify = (bytes: Uint8Array) => {
    if (word() !== xxHash32(bytes)) throw new Error('an LZ4 frame does not match its checksum');
  };

  function unpackFrame(): void {
    const [headerStart, contentStart] = [from, to];
    const [flags] = take(2);
    if (flags >>> 6 !== VERSION) throw new Error('an LZ4 frame has an unknown version');
    if (flags & FLAG.dictionary) throw new Error('an LZ4 frame needs a dictionary');
    const size = flags & FLAG.contentSize ? word() + word() * 2 ** 32 : undefined;
    const headerChecksum = (xxHash32(frames.subarray(headerStart, from)) >>> 8) & 0xff;
    if (take(1)[0] !== headerChecksum) throw new Error("an LZ4 frame's header does not match its checksum");

    for (let header = word(); header !== 0; header = word()) {
      const block = take(header & 0x7fffffff);
      if (flags & FLAG.blockChecksums) verify(block);
      const isCompressed = header >>> 31 === 0;
      if (isCompressed) {
        to = unpackLz4Block(block, output, to, flags & FLAG.independent ? to : contentStart);
      } else {
        checkRoom(output, to + block.length);
        output.set(block, to);
        to += block.length;
      }
    }
    if (flags & FLAG.contentChecksum) verify(output.subarray(contentStart, to));
    if (size !== undefined && size !== to - contentStart) throw new Error('an LZ4 frame misstates its size');
  }

  // Zeros after the last frame are padding.
  while (frames.subarray(from).some((byte) => byte !== 0)) {
    const magic = word();
    if (magic === MAGIC) unpackFrame();
    else if (magic >>> 4 === SKIPPABLE_MAGIC >>> 4) take(word());
    else throw new Error('a buffer is not an LZ4 frame');
  }
  return output.subarray(0, to);
}

function checkRoom(output: Uint8Array, end: number): void {
  if (end > output.length) throw new Error('a buffer unpacks to more than its stated size');
}

/** The 32-bit xxHash with a seed of zero. */
function xxHash32(bytes: Uint8Array): number {
  const { length } = bytes;
  const view = new DataView(bytes.buffer, bytes.byteOffset, length);
  const lanes = Int32Array.of(PRIME_1 + PRIME_2, PRIME_2, 0, -PRIME_1);
  let at = 0;
  for (; at < (length & ~15); at += 4) {
    const lane = (at >>> 2) & 3;
    lanes[lane] = mix(lanes[lane], view.getInt32(at, true), PRIME_2, 13, PRIME_1);
  }
  const merged = rotate(lanes[0], 1) + rotate(lanes[1], 7) + rotate(lanes[2], 12) + rotate(lanes[3], 18);
  let hash = ((length < 16 ? PRIME_5 : merged) + length) | 0;
  for (; at + 4 <= length; at += 4) hash = mix(hash, view.getInt32(at, true), PRIME_3, 17, PRIME_4);
  for (; at < length; at++) hash = mix(hash, bytes[at], PRIME_5, 11, PRIME_1);
  hash = Math.imul(hash ^ (hash >>> 15), PRIME_2);
  hash = Math.imul(hash ^ (hash >>> 13), PRIME_3);
  return (hash ^ (hash >>> 16)) >>> 0;
}

function mix(hash: number, input: number, inner: number, bits: number, outer: number): number {
  return Math.imul(rotate((hash + Math.imul(input, inner)) | 0, bits), outer);
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}
