// A write is committed, fails while it publishes, and is run again.
import { describe, expect, test } from 'vitest';
import {
  appendFiles,
  GraphInfo,
  GraphTransformer,
  importAngel,
  importGraph,
  MemoryStore,
} from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { filesOf, quiet, readGraph } from '../support/graphs.js';

const EDGES = [{ srcType: 'v', edgeType: 'e', dstType: 'v', path: 'e.csv' }];
const FILES = { vertices: [{ type: 'v', path: 'v.csv' }], edges: EDGES };

class FullStore extends MemoryStore {
  isFull = false;
  move(from, to) {
    if (this.isFull && !to.includes('_graphar/')) throw new Error('no space left on device');
    return super.move(from, to);
  }
}

async function setUp() {
  const store = new FullStore();
  const inputs = { 'v.csv': 'id\n1\n2\n3\n', 'e.csv': 'from,to\n1,2\n2,3\n', 'angel.txt': '1 2\n2 3\n' };
  for (const [path, text] of Object.entries(inputs)) await store.write(path, Buffer.from(text));
  await importGraph(FILES, 'source', { store, ...quiet });
  return store;
}

async function interrupt(store, run) {
  store.isFull = true;
  await expect(run({ store, ...quiet })).rejects.toThrow('the write was committed');
  store.isFull = false;
}

async function dataOf(store, folder) {
  const files = Object.entries(await filesOf(new Folder(folder, store)));
  return Object.fromEntries(files.filter(([path]) => !path.startsWith('_graphar')));
}

const WRITES = {
  importGraph: (options, out = 'g') => importGraph(FILES, out, options),
  importAngel: (options, out = 'g') => importAngel({ edges: 'angel.txt' }, out, options),
  relayout: (options, out = 'g') => GraphTransformer.relayout('source', out, options),
  async transform(options, prefix = 'g') {
    const source = await GraphInfo.load('source', { store: options.store });
    return GraphTransformer.transform(source, source.with({ prefix }), options);
  },
};

test.each([
  ...[
    { name: 'other' },
    { fileType: 'csv' },
    { adjLists: ['ordered_by_dest'] },
    { vertexChunkSize: 2 },
    { edgeChunkSize: 1 },
    { compression: 'none' },
    { deltaEncoding: false },
    { onMissingEndpoint: 'skip' },
    { onBadRow() {} },
    { keepVersions: 2 },
  ].map((change) => ['importGraph', Object.keys(change)[0], change]),
  ['importAngel', 'fileType', { fileType: 'orc' }],
  ['relayout', 'deltaEncoding', { deltaEncoding: false }],
  ['transform', 'deltaEncoding', { deltaEncoding: false }],
])('%s does not ignore a changed %s', async (name, _, change) => {
  const [store, run] = [await setUp(), WRITES[name]];
  const options = { store, ...quiet, ...change };
  await run(options, 'clean');

  await interrupt(store, run);
  await expect(run(options)).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
  await interrupt(store, (first) => run(first, 'h'));
  await run({ ...options, overwrite: true }, 'h');
  expect(await dataOf(store, 'h')).toEqual(await dataOf(store, 'clean'));
});

test.each(Object.keys(WRITES))('%s is done if only its resources have changed', async (name) => {
  const [store, run] = [await setUp(), WRITES[name]];
  await interrupt(store, run);
  const report = await run({ store, ...quiet, memory: '300MB', threads: 1, onProgress() {} });
  expect(Object.values(report.edges)).toEqual([2]);
});

describe('an append', () => {
  const append = (options) => appendFiles('source', { edges: EDGES }, options);
  const countEdges = async (store) => (await readGraph('source', { store })).edges['v:e:v'].length;

  test('with other options says so, and adds its rows once', async () => {
    const store = await setUp();
    await interrupt(store, append);
    await expect(append({ store, ...quiet, compression: 'none' })).rejects.toMatchObject({
      code: 'ALREADY_EXISTS',
      reason: expect.stringContaining('with other options'),
    });
    expect(await countEdges(store)).toBe(4);
  });

  test('with the same options is done', async () => {
    const store = await setUp();
    await interrupt(store, append);
    await append({ ...quiet, store });
    expect(await countEdges(store)).toBe(4);
  });
});
