import fc from 'fast-check';
import { snappyCompressor } from 'hysnappy';
import { expect, test } from 'vitest';
import { unpackSnappy } from '../../src/codec/snappy.js';

/** The elements after a block's size, a byte at a time; nothing if they are malformed. */
function unpackPlainly(bytes) {
  const output = [];
  let at = 0;
  const number = (size) =>
    Array.from({ length: size }, (_, place) => bytes[at++] * 256 ** place).reduce((a, b) => a + b);
  while (at < bytes.length) {
    const tag = bytes[at++];
    const [kind, high] = [tag & 3, tag >> 2];
    const length = kind === 1 ? (high & 7) + 4 : kind === 0 && high >= 60 ? number(high - 59) + 1 : high + 1;
    const distance = kind === 0 ? 0 : kind === 1 ? 256 * (high >> 3) + number(1) : number(2 * kind - 2);
    if (!(kind === 0 ? at + length <= bytes.length : distance > 0 && distance <= output.length))
      return undefined;
    for (let i = 0; i < length; i++) output.push(kind === 0 ? bytes[at++] : output.at(-distance));
  }
  return output;
}

const blockOf = (size, elements) => Uint8Array.of(128 | (size & 127), size >> 7, ...elements);

test('any elements unpack as the format says, or are refused', () => {
  const element = fc.oneof(
    fc.array(fc.nat(255), { minLength: 1, maxLength: 20 }).map((some) => [4 * (some.length - 1), ...some]),
    fc
      .tuple(fc.nat(3), fc.nat(255))
      .map(([size, byte]) => [4 * (60 + size), 0, ...Array(size).fill(0), byte]),
    fc.tuple(fc.nat(7), fc.nat(20)).map(([high, distance]) => [4 * high + 1, distance]),
    fc.tuple(fc.nat(63), fc.nat(20)).map(([high, distance]) => [4 * high + 2, distance, 0]),
    fc.tuple(fc.nat(63), fc.nat(20)).map(([high, distance]) => [4 * high + 3, distance, 0, 0, 0]),
    fc.array(fc.nat(255), { maxLength: 1 }),
  );
  let sound = 0;
  fc.assert(
    fc.property(fc.array(element), (list) => {
      const elements = [4 * 17, ...Array(18).keys(), ...list.flat()];
      const expected = unpackPlainly(elements);
      const size = expected?.length ?? 40;
      sound += Number(expected !== undefined);
      expect(unpackSnappy(blockOf(size, elements), size)).toEqual(expected && Uint8Array.from(expected));
      for (const wrong of [size - 1, size + 1]) {
        expect(unpackSnappy(blockOf(wrong, elements), wrong)).toBeUndefined();
        expect(unpackSnappy(blockOf(wrong, elements), size)).toBeUndefined();
      }
    }),
    { seed: 6, numRuns: 500 },
  );
  expect(sound).toBeGreaterThan(150);
});

test("the library's blocks unpack", () => {
  const content = new Uint8Array(200_000).map((_, at) => (at % 5000 < 900 ? (at * at) >> 9 : at % 11));
  expect(Buffer.compare(unpackSnappy(snappyCompressor()(content), content.length), content)).toBe(0);
});
