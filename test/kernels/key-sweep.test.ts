import fc from 'fast-check';
import { expect, test } from 'vitest';
import { int64Column } from '../../src/column/column.js';
import { KeyIndex } from '../../src/index/key-index.js';
import { lookupKeys } from '../../src/index/key-table.js';

const keysOf = (keys: readonly bigint[]) => int64Column(BigInt64Array.from(keys));

/** Keys that are added after the table was taken must stay unknown to it. */
function firstWrongId(known: readonly bigint[], later: readonly bigint[], asked: readonly bigint[]): number {
  const index = new KeyIndex('int64');
  index.add(keysOf(known));
  const { table } = index;
  index.add(keysOf(later));
  const ids = new Map(known.map((key, id) => [key, id]));
  return lookupKeys(table, keysOf(asked)).findIndex((id, row) => id !== (ids.get(asked[row]) ?? -1));
}

test('a sweep finds what a Map finds, in tables so small and full that searches wrap around', () => {
  const key = fc.oneof(fc.bigInt(-2n, 2n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n));
  const pools = fc.uniqueArray(key, { minLength: 4, maxLength: 30, size: 'max' });
  const property = fc.property(pools, fc.nat(24), fc.nat(3), (pool, known, later) => {
    expect(firstWrongId(pool.slice(0, known), pool.slice(known, known + later), pool)).toBe(-1);
  });
  fc.assert(property, { seed: 16, numRuns: 1000 });
});

test.each([
  ['several sweeps over several regions', 2 ** 18 + 3],
  ['too few keys for a sweep', 1000],
])('%s', (_, length) => {
  const keyAt = (at: number) => BigInt.asIntN(64, BigInt(at) * 0x1234567deadbeefn);
  const known = Array.from({ length: 0.75 * 2 ** 16 }, (_, at) => keyAt(at));
  const asked = Array.from({ length }, (_, at) => keyAt((at * 7919) % 2 ** 16));
  expect(firstWrongId(known, [], asked)).toBe(-1);
});
