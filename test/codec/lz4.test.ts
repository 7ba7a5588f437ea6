import fc from 'fast-check';
import { compress } from 'lz4js';
import { expect, test } from 'vitest';
import { unpackLz4Block, unpackLz4Frames } from '../../src/codec/lz4.js';
import { loadZstd } from '../../src/codec/zstd.js';

const TEXT = `${'abcdefghij'.repeat(7)}xyz`;

/** TEXT as the reference library packs it, with each choice of what the frame records. */
const FRAMES = {
  nothing: '04224d1860408214000000af6162636465666768696a0a002750696a78797a00000000',
  'its size': '04224d18684049000000000000006b14000000af6162636465666768696a0a002750696a78797a00000000',
  'block checksums': '04224d187040ad14000000af6162636465666768696a0a002750696a78797a3a8c72de00000000',
  everything:
    '04224d187c404900000000000000ce14000000af6162636465666768696a0a002750696a78797a3a8c72de0000000080dc8b4d',
};
/** The word "short" in a block that is stored as it is, with both kinds of checksum. */
const STORED = '04224d187440bd0500008073686f7274c774b75000000000c774b750';
const SKIPPABLE = '532a4d18020000000102';

const hex = (text) => Buffer.from(text, 'hex');
const unpack = (frames, capacity = 1000) => Buffer.from(unpackLz4Frames(frames, capacity)).toString();

test.each(Object.entries(FRAMES))('a frame that records %s is read', (_, frame) => {
  expect(unpack(hex(frame))).toBe(TEXT);
  expect(() => unpack(hex(frame), TEXT.length - 1)).toThrow('more than its stated size');
});

test('frames follow one another, past skippable ones and up to padding', () => {
  expect(unpack(hex(`${FRAMES.everything}${SKIPPABLE}${STORED}${FRAMES.nothing}000000`))).toBe(
    `${TEXT}short${TEXT}`,
  );
  expect(() => unpack(hex(`${FRAMES.nothing}01020304`))).toThrow('not an LZ4 frame');
});

test('in a frame with checksums, every flipped bit and every cut is noticed', () => {
  const frame = hex(FRAMES.everything);
  for (let bit = 0; bit < 8 * frame.length; bit++) {
    const damaged = Buffer.from(frame);
    damaged[bit >> 3] ^= 1 << (bit & 7);
    expect(() => unpack(damaged), `bit ${bit}`).toThrow(/LZ4|stated size/);
  }
  for (let end = 1; end < frame.length; end++)
    expect(() => unpack(frame.subarray(0, end))).toThrow('cut off');
});

test.each([
  ['a match before the start', '1061020000'],
  ['a match at no distance', '1061000000'],
  ['literals past the end', '5061'],
  ['a length that never ends', 'f0ffff'],
  ['a match at the very end', '10610100'],
])('a block with %s is refused', (_, block) => {
  expect(() => unpackLz4Block(hex(block), new Uint8Array(1000))).toThrow('malformed');
});

test('what another library packs is read back', () => {
  const runs = fc.array(fc.tuple(fc.uint8Array({ maxLength: 40 }), fc.integer({ min: 1, max: 300 })));
  fc.assert(
    fc.property(runs, (repeats) => {
      const content = Buffer.concat(repeats.flatMap(([bytes, times]) => Array(times).fill(bytes)));
      expect(content.equals(unpackLz4Frames(compress(content), content.length))).toBe(true);
    }),
    { seed: 1 },
  );
});

test('ZSTD frames follow one another too, within the same bound', async () => {
  const zstd = await loadZstd();
  const frames = Buffer.concat([
    hex(SKIPPABLE),
    zstd.compress(Buffer.from(TEXT), 1),
    zstd.compress(Buffer.from('!'), 1),
  ]);
  expect(Buffer.from(zstd.decompress(frames, TEXT.length + 1)).toString()).toBe(`${TEXT}!`);
  expect(() => zstd.decompress(frames, TEXT.length)).toThrow('exceeds its stated size');
});
