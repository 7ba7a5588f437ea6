import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batchOf, concatBatches, getColumn } from '../../src/column/batch.js';
import { int32Column } from '../../src/column/column.js';
import { sortBatch } from '../../src/column/sort.js';
import { collect } from '../../src/runtime/concurrency.js';
import { Context } from '../../src/runtime/context.js';
import { Sorter } from '../../src/writer/sort/sorter.js';
import { batch, columnsOf } from '../support/columns.js';

const BY = ['major', 'minor'];
const id = fc.oneof(fc.nat(2), fc.nat(5000), fc.nat(2 ** 31 - 1));

test('any runs under any budget merge to a stable sort, through every level of spilling', async () => {
  const runs = fc.array(fc.array(fc.tuple(id, id), { maxLength: 12 }), {
    minLength: 1,
    maxLength: 90,
    size: 'max',
  });
  const property = fc.asyncProperty(runs, fc.constantFrom(1, 400, 1e9), async (pieces, budget) => {
    const context = new Context({ threads: 1 });
    const sorter = new Sorter(BY, budget, context);
    const all = [];
    for (const piece of pieces) {
      const rows = piece.map(
        ([major, minor]) => all[all.push({ major, minor, tag: `row ${all.length}` }) - 1],
      );
      const column = (type, name) => [type, rows.map((row) => row[name])];
      await sorter.add(
        sortBatch(
          batch({
            major: column('int32', 'major'),
            minor: column('int32', 'minor'),
            tag: column('string', 'tag'),
          }),
          BY,
        ),
      );
    }
    const merged = columnsOf(await collect(sorter.sorted()));
    await context.spill.close();
    expect(merged.tag ?? []).toEqual(
      all.sort((a, b) => a.major - b.major || a.minor - b.minor).map(({ tag }) => tag),
    );
  });
  await fc.assert(property, { seed: 3, numRuns: 40 });
});

test.each([
  ['spread evenly', (random) => random % 500_000],
  ['with a hub', (random) => (random % 5 > 0 ? 7777 : random % 500_000)],
  [
    'with ids that are crowded in some pieces only',
    (random, row) => (row > 50_000 && random % 9 ? random % 900 : random % 500_000),
  ],
])('many rows, %s, come out as a stable sort, in small partitions', async (_, majorOf) => {
  const [length, piece] = [400_000, 25_000];
  let state = 1;
  const next = () => {
    state = (state * 48_271) % (2 ** 31 - 1);
    return state;
  };
  const major = Int32Array.from({ length }, (_, row) => majorOf(next(), row));
  const minor = Int32Array.from({ length }, () => next() % 50);
  const tag = Float64Array.from({ length }, (_, row) => row);
  const context = new Context({ threads: 1 });
  const sorter = new Sorter(BY, 1e9, context);
  for (let start = 0; start < length; start += piece) {
    const part = (values) => values.subarray(start, start + piece);
    const columns = {
      major: int32Column(part(major)),
      minor: int32Column(part(minor)),
      tag: { kind: 'double', length: piece, values: part(tag) },
    };
    await sorter.add(sortBatch(batchOf(piece, Object.entries(columns)), BY));
  }
  const partitions = await collect(sorter.sorted());
  const expected = Float64Array.from([...tag].sort((a, b) => major[a] - major[b] || minor[a] - minor[b]));
  expect(
    getColumn(concatBatches(partitions), 'tag').values.findIndex((row, at) => row !== expected[at]),
  ).toBe(-1);
  expect(concatBatches(partitions).length).toBe(length);
  expect(Math.max(...partitions.map((partition) => partition.length))).toBeLessThanOrEqual(2 ** 18);
});
