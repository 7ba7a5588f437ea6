import fc from 'fast-check';
import { expect, test } from 'vitest';
import { columnOfCells, SeenValues } from '../../../src/connectors/neo4j/property-types.js';
import { valuesOf } from '../../support/columns.js';

function settle(...piles) {
  const all = new SeenValues();
  for (const cells of piles) {
    const seen = new SeenValues();
    for (const cell of cells) seen.add(cell);
    all.include(seen);
  }
  return all.columnType();
}

test.each([
  [[[]], 'list<string>', false],
  [[[], [1n]], 'list<int64>', false],
  [[[1n], [0.5]], 'list<double>', true],
  [[2n ** 60n, 0.5], 'double', true],
  [[2n ** 63n - 1n, 0.5], 'string', true],
  [[[], 'a'], 'string', true],
])('%o settles on %s', (cells, type, isChanged) => {
  const settled = settle(cells);
  expect([settled.type, settled.change !== undefined]).toEqual([type, isChanged]);
});

test('any mix of values has a type that holds each exactly, however it was split', () => {
  const scalars = [fc.boolean(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-9n, 9n), fc.double()];
  const mixes = fc
    .subarray([...scalars, ...scalars.map((items) => fc.array(items, { maxLength: 2 }))], {
      minLength: 1,
      maxLength: 2,
    })
    .chain((sorts) => fc.array(fc.oneof(...sorts), { minLength: 1, maxLength: 5 }));
  const restore = (value, like) => {
    if (!Array.isArray(like))
      return { bigint: BigInt, number: Number, boolean: (text) => String(text) === 'true' }[typeof like](
        value,
      );
    const items = Array.isArray(value) ? value : (value.match(/[^[\]",]+/g) ?? []);
    return items.map((item, at) => restore(item, like[at]));
  };
  fc.assert(
    fc.property(mixes, (cells) => {
      const { type } = settle(cells.slice(0, 2), cells.slice(2));
      const [absent, ...values] = valuesOf(columnOfCells([undefined, ...cells], type));
      expect(absent).toBe(null);
      expect(values.map((value, row) => restore(value, cells[row]))).toEqual(cells);
      expect(settle(cells).type).toBe(type);
    }),
    { seed: 8, numRuns: 500 },
  );
});
