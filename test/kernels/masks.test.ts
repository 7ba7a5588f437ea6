import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rowsWhere } from '../../src/column/select.js';
import { unpackBits } from '../../src/convert/arrow/buffers.js';

const bytes = fc.array(fc.oneof(fc.constant(0), fc.nat(255)), { maxLength: 200, size: 'max' });

test('bits are spread from any position', () => {
  fc.assert(
    fc.property(bytes, fc.nat(), fc.nat(), (list, one, other) => {
      const all = list.flatMap((byte) => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1));
      const [start, end] = [one, other].map((at) => at % (all.length + 1)).sort((a, b) => a - b);
      expect([...unpackBits(Uint8Array.from(list), start, end - start)]).toEqual(all.slice(start, end));
    }),
    { seed: 1 },
  );
});

test('the rows of a mask are found', () => {
  fc.assert(
    fc.property(bytes, (list) => {
      expect([...rowsWhere(Uint8Array.from(list))]).toEqual(list.flatMap((byte, row) => (byte ? [row] : [])));
    }),
    { seed: 2 },
  );
});

test('nothing is lost at the edges of the windows', () => {
  const bits = new Uint8Array(2 ** 16 + 1).fill(0b1000_0001);
  const rows = rowsWhere(unpackBits(bits, 7, 2 ** 19 + 1));
  expect(rows.length).toBe(2 ** 17 + 1);
  expect(rows.every((row, at) => row === 8 * (at >> 1) + (at & 1))).toBe(true);
});
