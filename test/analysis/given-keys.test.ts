// What a reader takes and gives means the same in a walk, a delete and a new graph.
import { describe, expect, test } from 'vitest';
import { pageRank, shortestPath, traverse } from '../../src/analysis/index.js';
import { GraphChanges, GraphReader, GraphWriter, MemoryStore, updateGraph } from '../../src/graphar.js';
import { collect } from '../../src/runtime/concurrency.js';
import { OPTIONS } from '../import/support.js';

const NEXT = ['v', 'next', 'v'] as const;
const DAYS = ['2020-02-28', '2020-02-29', '2020-03-01'].map((text) => new Date(text));
const PAIRS = DAYS.map((day) => ['a"b', day]);

/** Three vertices in a row. One property is called `key` without being the key. */
async function chain(keys, types = {}) {
  const columns = (prefix, key) => Object.fromEntries([key].flat().map((value, at) => [prefix + at, value]));
  const names = (prefix) => Object.keys(columns(prefix, keys[0]));
  const vertices = keys.map((key, n) => ({ ...columns('k', key), n, key: n === 0 }));
  const edges = [0, 1].map((at) => ({ ...columns('s', keys[at]), ...columns('d', keys[at + 1]) }));
  const options = { ...OPTIONS, store: new MemoryStore() };
  await new GraphWriter()
    .putVertexData('v', vertices, { primaryKey: names('k'), types })
    .putEdgeData(NEXT, edges, { src: names('s'), dst: names('d') })
    .write('g', options);
  const open = (more = {}) => GraphReader.open('g', { store: options.store, ...more });
  async function leftAfterDeleting(given, deleteOptions?) {
    await updateGraph('g', new GraphChanges().deleteVertices('v', given, deleteOptions), options);
    return (await collect((await open()).vertices('v').rows())).map(({ n }) => n);
  }
  return { open, leftAfterDeleting };
}

describe.each([
  ['text', ['', "O'Neil", '😀'], {}],
  ['huge integers', [2n ** 53n, 2n ** 53n + 1n, 2n ** 53n + 2n], {}],
  ['timestamps', DAYS, {}],
  ['dates', DAYS, { k0: 'date' }],
  ['several columns', PAIRS, { k1: 'date' }],
])('keys that are %s', (_, keys, types) => {
  test('start walks', async () => {
    const graph = await (await chain(keys, types)).open();
    const numberOf = async ({ key }) => (await graph.vertices('v').get(key)).n;
    const reached = async (from) => Promise.all((await traverse(graph, NEXT, from)).map(numberOf));
    expect(await reached(keys[0])).toEqual([1]);
    expect(await reached(keys.slice(0, 2))).toEqual([2]);
    expect((await shortestPath(graph, NEXT, keys[0], keys[2])).cost).toBe(2);
  });

  test('are deleted', async () => {
    const { leftAfterDeleting } = await chain(keys, types);
    expect(await leftAfterDeleting([keys[2]])).toEqual([0, 1]);
    expect(await leftAfterDeleting([keys[1]].values())).toEqual([0]);
  });
});

test('the values of a key of several columns are one key, and their texts are several', async () => {
  const { open, leftAfterDeleting } = await chain(PAIRS, { k1: 'date' });
  const { keys } = await shortestPath(await open(), NEXT, PAIRS[0], PAIRS[1]);
  expect(await traverse(await open(), NEXT, keys)).toMatchObject([{ key: '["a\\"b","2020-03-01"]' }]);
  await expect(leftAfterDeleting([['a"b']])).rejects.toThrow('2 columns, so it needs as many values, not 1');
  expect(await leftAfterDeleting(PAIRS[2])).toEqual([0, 1]);
  expect(await leftAfterDeleting(keys)).toEqual([]);
});

test('bare keys are values of the stated primaryKey', async () => {
  expect(await (await chain(DAYS)).leftAfterDeleting([2], { primaryKey: 'n' })).toEqual([0, 1]);
});

test('a date is not taken for a row without columns', async () => {
  const writing = new GraphWriter().putVertexData('v', DAYS).write('g', { store: new MemoryStore() });
  await expect(writing).rejects.toThrow('row 0: expected a plain object');
});

test('walks and ranks give bigints if the open reader does', async () => {
  const graph = await (await chain([1, 2, 3])).open({ bigint: true });
  expect((await shortestPath(graph, NEXT, 1, 2)).keys).toEqual([1n, 2n]);
  expect((await pageRank(graph, NEXT)).top[0].key).toBe(3n);
  expect((await traverse(graph, NEXT, 1))[0].key).toBe(2n);
  expect((await traverse(graph, NEXT, 1, { bigint: false }))[0].key).toBe(2);
});

test('the rows of undirected edges are written back as undirected, unless the call says otherwise', async () => {
  async function write(edges, options) {
    const store = new MemoryStore();
    await new GraphWriter()
      .putVertexData('v', [{ id: 1 }, { id: 2 }])
      .putEdgeData(NEXT, edges, options)
      .write('g', { ...OPTIONS, store });
    return GraphReader.open('g', { store });
  }
  const edges = (await write([{ src: 1, dst: 2 }], { directed: false })).edges(...NEXT);
  expect((await shortestPath(await write(edges.rows(), {}), NEXT, 2, 1)).keys).toEqual([2, 1]);
  expect(await shortestPath(await write(edges.rows(), { directed: true }), NEXT, 2, 1)).toBeNull();
});
