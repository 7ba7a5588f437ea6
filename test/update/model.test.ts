import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FILE_TYPES } from '../../src/codec/codec.js';
import { MemoryStore } from '../../src/graphar.js';
import { ADJ_LIST_TYPES } from '../../src/info/adj-list.js';
import { Folder } from '../../src/store/folder.js';
import { KeyNumbers } from '../../src/update/vertices/key-numbers.js';
import { filesOf } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { onThreads } from '../support/threads.js';
import { choices, Model, writeSmallGraph } from '../support/update-model.js';

const SEEDS = Array.from({ length: Number(process.env.MODEL_SEEDS ?? 8) }, (_, at) => at + 1);

async function run(seed, options, steps) {
  const [choose, store] = [choices(seed), new MemoryStore()];
  const adjLists =
    seed % 4 === 1 ? ADJ_LIST_TYPES : [...new Set([choose.one(ADJ_LIST_TYPES), choose.one(ADJ_LIST_TYPES)])];
  const file = await writeSmallGraph('g', choose, { store, fileTypes: FILE_TYPES, adjLists });
  const model = await Model.open(file, choose, { store, ...options });
  await model.step('append');
  for (let step = 0; step < steps; step++) await model.step();
}

test.each(SEEDS)('an archive and a plain graph agree after each random change: seed %i', (seed) =>
  run(seed, { threads: 1 }, 8),
);

test('they agree on threads too', () => onThreads((options) => run(101, options, 4)));

test.each([
  [102, '1KB'],
  [103, '2KB'],
  [104, '1.5KB'],
])('they agree when the keys spill: seed %i, in %s', async (seed, memory) => {
  const spy = vi.spyOn(KeyNumbers.prototype, 'takeBatch');
  onTestFinished(() => spy.mockRestore());
  await run(seed, { threads: 1, memory }, 8);
  expect(spy).toHaveBeenCalled();
});

describeWithData('GAR_TEST_DATA', "another writer's archive", (data) => {
  test.each([
    ['neo4j', 'MovieGraph.graph.yml'],
    ['ldbc_sample/csv', 'ldbc_sample.graph.yml'],
  ])('%s agrees with the plain graph, though its lists are not sorted by both ends', async (path, name) => {
    const store = new MemoryStore();
    for (const [file, text] of Object.entries(await filesOf(new Folder(join(data, path)))))
      if (file === name || !file.endsWith('.graph.yml'))
        await store.write(`g/${file}`, Buffer.from(text, 'base64'));
    const model = await Model.open(`g/${name}`, choices(7), { store, threads: 1 });
    for (let step = 0; step < 4; step++) await model.step('update');
  });
});
