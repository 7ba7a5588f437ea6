import { expect, test } from 'vitest';
import { bytesSource, FILE_TYPES } from '../../src/codec/codec.js';
import { loadCodec } from '../../src/codec/load.js';
import { SegmentCutter } from '../../src/codec/segments.js';
import { batchOf, countRows, getColumn, rebatch } from '../../src/column/batch.js';
import { int32Column, int64Column } from '../../src/column/column.js';
import { sequence } from '../../src/column/int64.js';

function cuts(batches, options) {
  const cutter = new SegmentCutter(options);
  return [...batches.flatMap((batch) => [...cutter.push(batch)]), ...cutter.flush()].map(countRows);
}

test('wide rows are cut by their size, wherever the batches end', () => {
  const offsets = Int32Array.from({ length: 41 }, (_, row) => row * 2 ** 20);
  const texts = batchOf(40, [
    ['x', { kind: 'string', length: 40, offsets, bytes: new Uint8Array(offsets[40]) }],
  ]);
  for (const size of [1, 7, 16, 40]) expect(cuts([...rebatch([texts], size)])).toEqual([16, 16, 8]);
  expect(cuts([texts], { undivided: true })).toEqual([40]);
});

test('an int64 counts the same when it comes as an int32', () => {
  const table = (column) => [
    batchOf(
      2 ** 17,
      Array.from({ length: 32 }, (_, at) => [`c${at}`, column]),
    ),
  ];
  expect(cuts(table(int32Column(new Int32Array(2 ** 17))))).toEqual([2 ** 16, 2 ** 16]);
  expect(cuts(table(int64Column(new BigInt64Array(2 ** 17))))).toEqual([2 ** 16, 2 ** 16]);
});

test.each(FILE_TYPES)('a %s file of two segments holds their rows in order', async (fileType) => {
  const [codec, fields] = [await loadCodec(fileType), [{ name: 'x', type: 'int64' }]];
  const values = sequence(5, 2 ** 18 + 3);
  const bytes = await codec.encode([batchOf(values.length, [['x', int64Column(values)]])], fields);
  const batches = await (await codec.open(bytesSource(bytes), fields)).read(['x']);
  const found = Buffer.concat(
    batches.map((batch) => Buffer.from(getColumn(batch, 'x').values.slice().buffer)),
  );
  expect(found.equals(Buffer.from(values.buffer))).toBe(true);
});
