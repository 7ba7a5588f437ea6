import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  blockCrcs,
  blocksMatch,
  encodeBlockChecksums,
  RunningChecksums,
} from '../../src/archive/block-checksums.js';
import { randomBelow } from '../support/fuzz.js';

const sizes = fc.oneof(fc.nat(3000), fc.constantFrom(0, 1023, 1024, 2048));

test("the CRC that is joined from the blocks' is zlib's, and every damaged block is noticed", () => {
  const below = randomBelow(3);
  fc.assert(
    fc.property(fc.array(sizes, { minLength: 1, maxLength: 5 }), fc.boolean(), (lengths, hasBlocks) => {
      const parts = lengths.map((length) => new Uint8Array(length).map(() => below(256)));
      const [bytes, sums] = [new Uint8Array(Buffer.concat(parts)), new RunningChecksums(hasBlocks)];
      for (const part of parts) sums.add(part);
      expect(sums.checksum).toEqual([bytes.length, crc32(bytes)]);
      if (!hasBlocks || bytes.length === 0) return;
      expect(sums.blockCrcs).toEqual(blockCrcs(bytes));

      const words = encodeBlockChecksums(sums.blockCrcs, sums.checksum);
      const flip = (some, at = below(some.length)) => some.with(at, some[at] ^ (1 << below(8)));
      expect(blocksMatch(bytes, words, sums.checksum)).toBe(true);
      expect(blocksMatch(flip(bytes), words, sums.checksum)).toBe(false);
      expect(blocksMatch(bytes, flip(words), sums.checksum)).toBe(false);
      expect(blocksMatch(bytes, words, [bytes.length, crc32(bytes) ^ 1])).toBe(false);
    }),
    { seed: 5, numRuns: 200 },
  );
});
