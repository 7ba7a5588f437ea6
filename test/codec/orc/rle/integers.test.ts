import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ByteWriter } from '../../../../src/codec/orc/bytes.js';
import { decodeIntegers } from '../../../../src/codec/orc/rle/decode-integers.js';
import { encodeIntegers } from '../../../../src/codec/orc/rle/encode-integers.js';
import { WIDTHS } from '../../../../src/codec/orc/rle/widths.js';
import { words } from '../../../../src/column/int64.js';
import { randomBelow } from '../../../support/fuzz.js';

const hex = (text) => Uint8Array.from(Buffer.from(text, 'hex'));
const chunkSets = (length, value) => Array.from({ length }, (_, i) => value(i));
const decode = (stream, count, version = 2, signed = false) => [
  ...decodeIntegers(stream, count, { version, signed }),
];

function encode(values, signed = false) {
  const output = new ByteWriter();
  encodeIntegers(words(BigInt64Array.from(values, BigInt)), signed, output);
  return output.finish();
}

/** Big-endian bit packing by way of text, apart from the code under test. */
function packed(values, width) {
  const bits = values.map((value) => value.toString(2).padStart(width, '0')).join('');
  return bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
}

describe('the examples of the specification', () => {
  const patched = [2030, 2000, 2020, 1_000_000, ...chunkSets(16, (i) => 2040 + 10 * i)];
  test.each([
    ['v1 repeat', 1, '610007', chunkSets(100, () => 7)],
    ['v1 falling run', 1, '61ff64', chunkSets(100, (i) => 100 - i)],
    ['v1 literals', 1, 'fb020306070b', [2, 3, 6, 7, 11]],
    ['varints', 1, 'fa7f80018101ff7f808001818001', [127, 128, 129, 16_383, 16_384, 16_385]],
    ['short repeat', 2, '0a2710', chunkSets(5, () => 10_000)],
    ['direct', 2, '5e035ca1ab1edeadbeef', [23_713, 43_806, 57_005, 48_879]],
    ['patched base', 2, '8e132b2107d01e00147028323c46505a646e78828c96a0aab4befce8', patched],
    ['delta', 2, 'c609020222424246', [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]],
  ])('%s', (_, version, stored, values) => {
    expect(decode(hex(stored), values.length, version)).toEqual(values.map(BigInt));
  });

  test('zigzag', () => {
    expect(decode(hex('fb0001020304'), 5, 1, true)).toEqual([0n, -1n, 1n, -2n, 2n]);
  });

  test('we choose the same kinds of run', () => {
    expect(encode(chunkSets(5, () => 10_000))).toEqual(hex('0a2710'));
    expect(encode([23_713, 43_806, 57_005, 48_879])).toEqual(hex('5e035ca1ab1edeadbeef'));
    expect(encode([2, 3, 5, 7, 11, 13, 17, 19, 23, 29])).toEqual(hex('c609020222424246'));
    expect(encode(patched).subarray(0, 3)).toEqual(hex('8e132b'));
  });
});

test('direct runs of every width', () => {
  for (const [code, width] of WIDTHS.entries()) {
    const values = chunkSets(11, (i) => BigInt.asUintN(width, 0x9e3779b97f4a7c15n * BigInt(i) - 1n));
    const stream = Uint8Array.of(0x40 | (code << 1), 10, ...packed(values, width));
    expect(decode(stream, 11)).toEqual(values.map((value) => BigInt.asIntN(64, value)));
  }
});

test('patches of every width, over a negative base', () => {
  for (const [code, width] of WIDTHS.entries()) {
    for (const [patchCode, patchWidth] of WIDTHS.entries()) {
      if (width + patchWidth > 64 || patchWidth > 56) continue;
      const patch = 2n ** BigInt(patchWidth) - 1n;
      const entry = packed(
        [(2n << BigInt(patchWidth)) | patch],
        WIDTHS.find((fit) => fit >= patchWidth + 8),
      );
      const head = [0x80 | (code << 1), 2, (4 << 5) | patchCode, (7 << 5) | 1, 0x81, 0, 0, 0, 0];
      const expected = [1n, 0n, (patch << BigInt(width)) + 1n].map((value) =>
        BigInt.asIntN(64, value - 2n ** 32n),
      );
      expect(decode(Uint8Array.of(...head, ...packed([1, 0, 1], width), ...entry), 3)).toEqual(expected);
    }
  }
});

test('any mix of runs comes back, over the whole int64 range', () => {
  const edges = fc.constantFrom(0n, -70n, 2n ** 31n, 2n ** 32n - 9n, 2n ** 50n, -(2n ** 53n), 2n ** 63n - 9n);
  const run = fc.record({
    base: fc.oneof(edges, fc.bigInt(-(2n ** 63n), 2n ** 63n)),
    shape: fc.constantFrom('repeat', 'steps', 'rising', 'falling', 'noise', 'outliers'),
    length: fc.oneof(fc.nat(12), fc.nat(700)),
    bits: fc.integer({ min: 0, max: 62 }),
    seed: fc.integer({ min: 1 }),
  });
  const expand = ({ base, shape, length, bits, seed }) => {
    const below = randomBelow(seed);
    const noise = () => BigInt(below(2 ** bits));
    const step = noise();
    let total = 0n;
    return chunkSets(length, (i) => {
      total += noise();
      const outlier = below(200) === 0 ? noise() : BigInt(below(2 ** (seed % 40)));
      const offsets = {
        repeat: 0n,
        steps: BigInt(i) * step,
        rising: total,
        falling: -total,
        noise: noise(),
        outliers: outlier,
      };
      return BigInt.asIntN(64, base + offsets[shape]);
    });
  };
  fc.assert(
    fc.property(fc.array(run, { maxLength: 3 }), fc.boolean(), (runs, signed) => {
      const values = runs.flatMap(expand);
      expect(decode(encode(values, signed), values.length, 2, signed).join()).toBe(values.join());
    }),
    { seed: 2, numRuns: 1000 },
  );
});

test.each([
  ['a count that the stream cannot hold', 'c1ff0000', 2 ** 40, 'too short'],
  ['a run cut short', '5e035ca1ab', 4, 'ends before'],
  ['an endless varint', `c000${'ff'.repeat(12)}`, 1, 'over 64 bits'],
  ['a patch past its run', '8e0007e100010901', 1, 'outside its run'],
])('refuses %s', (_, stored, count, reason) => {
  expect(() => decode(hex(stored), count)).toThrow(reason);
});
