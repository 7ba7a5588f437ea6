import { expect, onTestFinished, test, vi } from 'vitest';
import { TextSource } from '../../src/formats/shared/text/text-source.js';
import { importGraph } from '../../src/import/import-graph.js';
import * as keyTable from '../../src/index/key-table.js';
import { Spill } from '../../src/runtime/spill.js';
import { Folder } from '../../src/store/folder.js';
import { MemoryStore } from '../../src/store/memory.js';
import { filesOf } from '../support/graphs.js';
import { folderWith, OPTIONS } from './support.js';

const ROWS = 600;
const lines = (line) => Array.from({ length: ROWS }, (_, row) => `${line(row)}\n`).join('');

/** Each vertex has an edge to the next one, which is of the next type. */
async function importRing(types, options) {
  const at = folderWith({
    'n.csv': `id:ID,n:int,:LABEL\n${lines((row) => `k${row},${row},T${row % types}`)}`,
    'e.csv': `:START_ID,:END_ID,:TYPE,w:int\n${lines((row) => `k${row},k${(row + 1) % ROWS},R,${row}`)}`,
  });
  const destStore = new MemoryStore();
  const files = { vertices: [at('n.csv')], edges: [at('e.csv')] };
  const report = await importGraph(files, 'g', { ...OPTIONS, destStore, fileType: 'csv', ...options });
  expect(Object.values(report.vertices)).toEqual(new Array(types).fill(ROWS / types));
  expect(Object.values(report.edges)).toEqual(new Array(types).fill(ROWS / types));
  return new Folder('g', destStore);
}

function spyOn(owner, name) {
  const spy = vi.spyOn(owner, name);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

test('more types take no more passes over the files, and no more look-ups of keys', async () => {
  const [passes, lookups] = [spyOn(TextSource.prototype, 'read'), spyOn(keyTable, 'lookupKeys')];
  const countFor = async (types) => {
    for (const spy of [passes, lookups]) spy.mockClear();
    await importRing(types);
    return [passes.mock.calls.length, lookups.mock.calls.reduce((sum, [, keys]) => sum + keys.length, 0)];
  };
  const few = await countFor(2);
  expect(few).not.toContain(0);
  expect(await countFor(30)).toEqual(few);
});

test('rows that wait for their type spill past the budget, and give the same chunks', async () => {
  const spills = spyOn(Spill.prototype, 'put');
  const chunksOf = async (folder) =>
    Object.entries(await filesOf(folder)).filter(([path]) => /chunk/.test(path));
  const usual = await chunksOf(await importRing(3));
  expect(spills).not.toHaveBeenCalled();
  expect(await chunksOf(await importRing(3, { memory: '100KB' }))).toEqual(usual);
  expect(spills.mock.calls.some(([rows]) => rows.file?.endsWith('e.csv'))).toBe(true);
});
