import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sortBatch, sortOrder } from '../../src/column/sort.js';
import { buffersOf } from '../../src/runtime/ownership.js';
import { batch, columnsOf } from '../support/columns.js';

/** JavaScript's own sort is stable. */
function plainOrder(major: Int32Array, minor: Int32Array): number[] | undefined {
  const order = [...major.keys()].sort((a, b) => major[a] - major[b] || minor[a] - minor[b]);
  return order.every((row, at) => row === at) ? undefined : order;
}

function firstDifference(major: Int32Array, minor: Int32Array): number {
  const [found, expected] = [sortOrder(major, minor), plainOrder(major, minor)];
  expect(found?.length).toBe(expected?.length);
  return expected?.findIndex((row, at) => row !== found?.[at]) ?? -1;
}

const keyRanges = fc.constantFrom(
  fc.constant(7),
  fc.nat(3),
  fc.integer({ min: -20, max: 20 }),
  fc.integer({ min: 2 ** 31 - 40, max: 2 ** 31 - 1 }),
  fc.nat(2 ** 20),
  fc.oneof(fc.integer(), fc.constantFrom(-(2 ** 31), 2 ** 31 - 1)),
);

test('any keys come out as a stable sort, whether they start unsorted, sorted, or sorted within ties', () => {
  const rows = fc
    .tuple(keyRanges, keyRanges)
    .chain((keys) => fc.array(fc.tuple(...keys), { maxLength: 70, size: 'max' }));
  const presorts = fc.constantFrom(
    () => 0,
    (a, b) => a[0] - b[0] || a[1] - b[1],
    (a, b) => a[1] - b[1],
    (a, b) => b[0] - a[0] || a[1] - b[1],
  );
  const property = fc.property(rows, presorts, (pairs, presort) => {
    const sorted = [...pairs].sort(presort);
    const [major, minor] = [0, 1].map((at) => Int32Array.from(sorted, (pair) => pair[at]));
    expect(firstDifference(major, minor)).toBe(-1);
  });
  fc.assert(property, { seed: 16, numRuns: 2000 });
});

test('every kind of column follows its row, into memory of its own', () => {
  const row = fc.record({
    major: fc.nat(3),
    minor: fc.integer(),
    int64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    float: fc.float(),
    double: fc.double(),
    int32: fc.option(fc.integer()),
    bool: fc.boolean(),
    string: fc.string(),
  });
  const property = fc.property(fc.array(row, { minLength: 1, maxLength: 20 }), (rows) => {
    const batchOfRows = (given: typeof rows) => {
      const typeOf = (name: string) => (name === 'major' || name === 'minor' ? 'int32' : name);
      const column = (name: string) => [name, [typeOf(name), given.map((one) => one[name])]];
      return batch(Object.fromEntries(Object.keys(rows[0]).map(column)));
    };
    const unsorted = batchOfRows(rows);
    const sorted = sortBatch(unsorted, ['major', 'minor']);
    const expected = batchOfRows([...rows].sort((a, b) => a.major - b.major || a.minor - b.minor));
    expect(columnsOf([sorted])).toEqual(columnsOf([expected]));
    expect(buffersOf(sorted).filter((buffer) => buffersOf(unsorted).includes(buffer))).toEqual([]);
  });
  fc.assert(property, { seed: 16, numRuns: 200 });
});

test.each([
  ['keys of every size', 20_001, (random) => random << 1],
  ['more rows than the kernel takes', 2 ** 19 + 1, (random) => random << 1],
  ['more rows of one major key than it takes', 2 ** 19 + 99, (random, row) => (row < 9 ? random : 5)],
])('%s', (_, length, majorOf) => {
  let state = 1;
  const next = () => {
    state = (state * 48_271) % (2 ** 31 - 1);
    return state;
  };
  const major = new Int32Array(length).map((_, row) => majorOf(next(), row));
  expect(
    firstDifference(
      major,
      major.map(() => (next() % 50) - 9),
    ),
  ).toBe(-1);
});
