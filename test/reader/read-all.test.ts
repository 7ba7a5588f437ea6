import { makeTable } from 'apache-arrow';
import { expect, test } from 'vitest';
import { GraphReader, GraphWriter, MemoryStore } from '../../src/graphar.js';

test('a table that worker threads decode has every row in its place, and names a damaged chunk', async () => {
  const length = 2 ** 18 + 5;
  const ids = Int32Array.from({ length }, (_, id) => id);
  const columns = Array.from({ length: 32 }, (_, at) => [`p${at}`, ids.map((id) => id ^ at)]);
  const store = new MemoryStore();
  await new GraphWriter().putVertexData('v', makeTable(Object.fromEntries(columns))).write('g', {
    name: 'g',
    store,
    fileType: 'orc',
    vertexChunkSize: 100_000,
    compression: 'none',
    threads: 1,
  });
  const vertices = (await GraphReader.open('g', { store, threads: 2, verifyChecksums: false })).vertices('v');

  const table = await vertices.readAllVertexPropertyGroups();
  for (const [name, values] of [...columns, ['_graphArVertexIndex', BigInt64Array.from(ids, BigInt)]])
    expect(Buffer.from(table.getChild(name).toArray().buffer).equals(Buffer.from(values.buffer)), name).toBe(
      true,
    );

  await store.write('g/vertex/v/p0/chunk1', await store.read('g/vertex/v/p0/chunk2'));
  await expect(vertices.readAllVertexPropertyGroups()).rejects.toThrow(
    'g/vertex/v/p0/chunk1: the chunk has 62149 rows',
  );
});
