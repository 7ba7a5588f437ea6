import { Float64, makeData, makeVector, Table, Utf8 } from 'apache-arrow';
import { expect, test } from 'vitest';
// Worker threads need the built package.
import { GraphReader, GraphWriter, MemoryStore } from '../../dist/graphar.js';
import { countThreadMessages } from '../support/threads.js';

const LENGTH = 2 ** 18 + 5;
const bytesOf = ({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength);

test('Parquet that worker threads decode has every value in its place', async () => {
  // Numbers alone are decoded inline, so most of the columns are text, of one letter a row.
  const valueOffsets = Int32Array.from({ length: LENGTH + 1 }, (_, row) => row);
  const letters = Array.from({ length: 32 }, (_, at) =>
    Uint8Array.from({ length: LENGTH }, (_, row) => 97 + ((row % (at + 29)) % 26)),
  );
  const ids = BigInt64Array.from({ length: LENGTH }, (_, row) => 2n ** 60n - BigInt(row));
  const weights = Float64Array.from({ length: LENGTH }, (_, row) => row / 4);
  const nullBitmap = new Uint8Array(Math.ceil(LENGTH / 8)).fill(0b11111110);
  const input = new Table({
    id: makeVector(ids),
    weight: makeVector(makeData({ type: new Float64(), data: weights, nullBitmap })),
    ...Object.fromEntries(
      letters.map((data, at) => [`p${at}`, makeVector(makeData({ type: new Utf8(), valueOffsets, data }))]),
    ),
  });
  const store = new MemoryStore();
  const layout = { fileType: 'parquet', vertexChunkSize: 100_000 };
  await new GraphWriter().putVertexData('v', input).write('g', { ...layout, store, threads: 1 });
  const vertices = (await GraphReader.open('g', { store, threads: 2 })).vertices('v');

  const { result: table, messages } = await countThreadMessages(() => vertices.readAllVertexPropertyGroups());
  expect(messages).toBeGreaterThan(0);
  expect(bytesOf(table.getChild('id').toArray()).equals(bytesOf(ids))).toBe(true);
  const weight = [...table.getChild('weight')];
  expect(weights.findIndex((value, row) => weight[row] !== (row % 8 === 0 ? null : value))).toBe(-1);
  for (const [at, expected] of letters.entries()) {
    const slices = table.getChild(`p${at}`).data;
    const text = slices.map(({ values, valueOffsets, length }) =>
      values.subarray(valueOffsets[0], valueOffsets[length]),
    );
    expect(Buffer.concat(text).equals(expected), `p${at}`).toBe(true);
  }
});
