import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KeyIndex } from '../../src/index/key-index.js';
import { lookupKeys } from '../../src/index/key-table.js';
import { column } from '../support/columns.js';

type Keys = readonly (bigint | string)[];

/** Keys that are added after the table was taken must stay unknown to it. */
function firstWrongId(type: 'int64' | 'string', known: Keys, later: Keys, asked: Keys): number {
  const index = new KeyIndex(type);
  index.add(column(type, known));
  const { table } = index;
  index.add(column(type, later));
  const ids = new Map(known.map((key, id) => [key, id]));
  return lookupKeys(table, column(type, asked)).findIndex((id, row) => id !== (ids.get(asked[row]) ?? -1));
}

test.each([
  ['int64', fc.oneof(fc.bigInt(-2n, 2n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n))],
  ['string', fc.string({ unit: fc.constantFrom('\0', 'a', 'é'), maxLength: 35, size: 'max' })],
] as const)(
  'a sweep finds the %s keys that a Map finds, in tables so full that searches wrap',
  (type, key) => {
    const pools = fc.uniqueArray<bigint | string>(key, { minLength: 8, maxLength: 30, size: 'max' });
    const property = fc.property(pools, fc.nat(24), fc.nat(3), (pool, known, later) => {
      expect(firstWrongId(type, pool.slice(0, known), pool.slice(known, known + later), pool)).toBe(-1);
    });
    fc.assert(property, { seed: 16, numRuns: 500 });
  },
);

const integerAt = (at: number) => BigInt.asIntN(64, BigInt(at) * 0x1234567deadbeefn);

// Among this many texts of one length, some share a hash and differ only after their first 16 bytes.
test.each([
  ['int64', 2 ** 18 + 3, integerAt],
  ['int64', 1000, integerAt],
  ['string', 2 ** 18 + 3, (at: number) => `a long common prefix ${1e6 + at}`],
] as const)('%s keys in many regions, %i at once', (type, length, keyAt) => {
  const known = Array.from({ length: 0.75 * 2 ** 18 }, (_, at) => keyAt(at));
  const asked = Array.from({ length }, (_, at) => keyAt((at * 7919) % 2 ** 18));
  expect(firstWrongId(type, known, [], asked)).toBe(-1);
});
