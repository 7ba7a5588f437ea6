import fc from 'fast-check';
import * as sdk from 'neo4j-driver';
import { expect, test } from 'vitest';
import { cellOf } from '../../../src/connectors/neo4j/cells.js';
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

test.each([
  [sdk.vector(Float32Array.of(0.1, 2)), 'list<double>', [Math.fround(0.1), 2]],
  [sdk.vector(Int8Array.of(-1, 2)), 'list<int64>', [-1n, 2n]],
  [sdk.vector(BigInt64Array.of(2n ** 62n + 1n)), 'list<int64>', [2n ** 62n + 1n]],
  [sdk.uuid('550e8400-e29b-41d4-a716-446655440000'), 'string', '550e8400-e29b-41d4-a716-446655440000'],
  [[sdk.uuid(new Uint8Array(16))], 'list<string>', ['00000000-0000-0000-0000-000000000000']],
])("the driver's %s is a %s", (value, type, expected) => {
  const cell = cellOf(sdk, value);
  expect(settle([cell])).toEqual({ type });
  expect(valuesOf(columnOfCells([cell], type as never))).toEqual([expected]);
});
