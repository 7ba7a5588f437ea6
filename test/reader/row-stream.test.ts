import { makeTable } from 'apache-arrow';
import { expect, test } from 'vitest';
import { concatBatches, getColumn } from '../../src/column/batch.js';
import { PIECE_ROWS } from '../../src/column/piece.js';
import { GraphWriter, MemoryStore } from '../../src/graphar.js';
import { decodePieces } from '../../src/reader/table/pieces.js';
import { StoredGraph } from '../../src/reader/table/stored-graph.js';
import { collect } from '../../src/runtime/concurrency.js';
import { ID, noise } from './support.js';

async function storedColumn(length, options) {
  const values = Int32Array.from({ length }, (_, id) => Math.imul(id, 0x2c1b3c6d));
  const store = new MemoryStore();
  await new GraphWriter()
    .putVertexData('v', makeTable({ value: values }))
    .write('g', { name: 'g', store, threads: 1, compression: 'none', onWarning() {}, ...options });
  return { values, table: (await StoredGraph.open('g', { store })).vertices('v') };
}

/** The batches must be the rows `first` up to `end`, with the columns in the order asked. */
function expectRows(batches, values, first = 0, end = values.length) {
  const whole = concatBatches(batches);
  const [ids, read] = [getColumn(whole, ID).values, getColumn(whole, 'value').values];
  expect([whole.length, ...whole.columns.keys()]).toEqual([end - first, ID, 'value']);
  expect(
    read.findIndex((value, row) => value !== values[first + row] || Number(ids[row]) !== first + row),
  ).toBe(-1);
}

test.each(['parquet', 'orc', 'csv', 'json'])(
  'any slice of a %s chunk has the rows that were written',
  async (fileType) => {
    const { values, table } = await storedColumn(250, { fileType, vertexChunkSize: 100 });
    for (let seed = 1; seed <= 40; seed++) {
      const chunk = await table.address(seed % 3);
      const start = noise(seed) % chunk.rows;
      const end = start + 1 + (noise(-seed) % (chunk.rows - start));
      const batches = await table.read({ ...chunk, range: { start, end } }, [ID, 'value']);
      expectRows(batches, values, chunk.first + start, chunk.first + end);
    }
    const cut = await collect(table.scan([ID, 'value'], { maxRows: 60 }));
    expect(cut.map(({ length }) => length)).toEqual([60, 40, 60, 40, 50]);
    expectRows(cut, values);
  },
);

test.each([
  ['joins small chunks', PIECE_ROWS / 32],
  ['cuts a large chunk', 4 * PIECE_ROWS],
])('the stream of pieces %s, and numbers their rows', async (_, vertexChunkSize) => {
  const { values, table } = await storedColumn(2 * PIECE_ROWS + 5, { vertexChunkSize });
  const batches = await collect(decodePieces(table.pieces([ID, 'value'], { subject: 'people' }), 2));
  expectRows(batches, values);
  for (const { length, rows, file, columns } of batches) {
    expect([BigInt(rows), file]).toEqual([columns.get(ID).values[0], 'people']);
    expect(length).toBeLessThanOrEqual(PIECE_ROWS);
    if (rows + length < values.length) expect(length).toBeGreaterThanOrEqual(PIECE_ROWS / 2);
  }
});
