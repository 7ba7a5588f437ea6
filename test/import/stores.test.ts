import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exportGraph } from '../../src/export/export-graph.js';
import { appendFiles } from '../../src/import/append-files.js';
import { importGraph } from '../../src/import/import-graph.js';
import { importAngel } from '../../src/import/whole-graph.js';
import { MemoryStore } from '../../src/store/memory.js';
import { folderWith, OPTIONS } from './support.js';

test('destStore takes what is written, while the input is read from disk', async () => {
  const at = folderWith({ 'e.txt': '1 2\n2 3\n' });
  const [files, destStore] = [{ edges: [at('e.txt')] }, new MemoryStore()];
  const options = { ...OPTIONS, destStore };
  await importGraph(files, at('graph'), options);
  expect((await appendFiles(at('graph'), files, options)).edges).toEqual({ 'vertex:e:vertex': 4 });
  await importAngel({ edges: at('e.txt') }, at('angel'), options);
  await importGraph(files, at('local'), OPTIONS);
  await exportGraph(at('local'), at('tables'), options);
  await exportGraph(at('local'), at('lines'), { ...options, format: 'deepgnn' });
  for (const folder of ['graph', 'angel', 'tables', 'lines'].map(at)) {
    expect(await destStore.list(folder)).not.toEqual([]);
    expect(existsSync(folder)).toBe(false);
  }
});
