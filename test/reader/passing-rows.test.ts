import fc from 'fast-check';
import { expect, test } from 'vitest';
import { passingRows } from '../../src/reader/query/scan/passing-rows.js';

test('the rows that pass are numbered across batches, whatever their length and alignment', () => {
  const masks = fc.array(fc.array(fc.nat(1), { maxLength: 100, size: 'max' }), { maxLength: 3 });
  fc.assert(
    fc.property(masks, (all) => {
      const batches = all.map((bits) => ({
        length: bits.length,
        mask: Uint8Array.of(1, ...bits).subarray(1),
      }));
      const rows = passingRows({ test: ({ mask }) => mask }, batches);
      expect([...rows]).toEqual(all.flat().flatMap((bit, row) => (bit ? [row] : [])));
    }),
    { seed: 1 },
  );
});
