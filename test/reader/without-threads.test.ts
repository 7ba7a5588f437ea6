import { tableFromArrays } from 'apache-arrow';
import { expect, test, vi } from 'vitest';
import { GraphReader, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { platform } from '../../src/runtime/platform.js';

test('a large read that cannot start threads says so through onWarning', async () => {
  vi.spyOn(platform, 'startThread').mockImplementation(() => {
    throw new Error('no worker script');
  });
  const ids = Int32Array.from({ length: 2 ** 18 }, (_, row) => row);
  const input = tableFromArrays(Object.fromEntries(Array.from({ length: 32 }, (_, at) => [`p${at}`, ids])));
  const store = new MemoryStore();
  await new GraphWriter().putVertexData('v', input).write('g', { fileType: 'orc', store, threads: 1 });

  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const graph = await GraphReader.open('g', { store, threads: 2, onWarning });
  const table = await graph.vertices('v').readAllVertexPropertyGroups();
  expect(table.getChild('p31').get(ids.length - 1)).toBe(ids.length - 1);
  expect(warnings).toEqual([expect.stringMatching(/without threads.*no worker script/)]);
});
