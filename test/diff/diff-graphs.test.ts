import { describe, expect, test, vi } from 'vitest';
import {
  diffGraphs,
  GraphChanges,
  GraphInfo,
  GraphTransformer,
  GraphWriter,
  MemoryStore,
  mergeGraph,
  updateGraph,
} from '../../src/graphar.js';
import { Spill } from '../../src/runtime/spill.js';
import { quiet, readGraph } from '../support/graphs.js';
import { readByKeys } from '../support/keyed-graphs.js';
import { describeWithData } from '../support/needs.js';
import { tableOf } from '../support/random-graphs.js';

const LINK = ['node', 'link', 'node'];
const NAME = LINK.join(':');
const range = (length, make) => Array.from({ length }, (_, at) => make(at));
const counts = (some) => ({ added: 0, changed: 0, removed: 0, ...some });

function write(store, folder, nodes, links, { directed, ...options } = {}) {
  const writer = new GraphWriter().putVertexData('node', nodes);
  if (links) writer.putEdgeData(LINK, links, { directed });
  return writer.write(folder, { ...quiet, store, vertexChunkSize: 4, ...options });
}

describe('two versions', () => {
  /** Four chunks of vertices, each with a ring of edges of its own. */
  async function versions(changes, { directed = true, more = [] } = {}) {
    const store = new MemoryStore();
    const links = range(16, (src) => ({ src, dst: src - (src % 4) + ((src + 1) % 4), weight: src }));
    await write(
      store,
      'g',
      range(16, (key) => ({ key, age: key })),
      [...links, ...more],
      { keepVersions: 3, directed },
    );
    await updateGraph('g', changes, { store });
    const after = await readByKeys('g', { store });
    const read = vi.spyOn(store, 'read');
    const diff = await diffGraphs('g', 'g', { store, at: 1 });
    const paths = read.mock.calls.map(([path]) => /(vertex|edge)\/.*chunk\d+$/.exec(path)?.[0]);
    const chunks = paths.flatMap((path) => path?.replace(/^.*(node|source)\//, '') ?? []);

    await GraphTransformer.relayout('g', 'copy', { store, at: 1 });
    await updateGraph('copy', diff, { store });
    expect(await readByKeys('copy', { store })).toEqual(after);
    return { ...diff.summary, chunks: [...new Set(chunks)].sort() };
  }

  test('a changed property reads one chunk of its group, and the keys that name the row', async () => {
    const found = await versions(new GraphChanges().upsertVertices('node', [{ key: 5, age: 50 }]));
    expect(found.vertices.node).toEqual(counts({ changed: 1, unchanged: 15 }));
    expect(found.edges[NAME]).toEqual(counts({ unchanged: 16 }));
    expect(found.chunks).toEqual(['age/chunk1', 'key/chunk1']);
  });

  test('a changed edge reads one part', async () => {
    const found = await versions(new GraphChanges().upsertEdges(LINK, [{ src: 8, dst: 9, weight: 0 }]));
    expect(found.edges[NAME]).toEqual(counts({ changed: 1, unchanged: 15 }));
    expect(found.chunks).toEqual(['adj_list/part2/chunk0', 'key/chunk2', 'weight/part2/chunk0']);
  });

  test('after an id has moved, the properties of the parts that are the same are still not read', async () => {
    const found = await versions(new GraphChanges().deleteVertices('node', [1]));
    expect(found.vertices.node).toEqual(counts({ removed: 1, unchanged: 15 }));
    expect(found.edges[NAME]).toEqual(counts({ removed: 2, unchanged: 14 }));
    expect(found.chunks.filter((path) => /(age|key|weight)\/(chunk|part)[12]/.test(path))).toEqual([]);
  });

  test('a file that is the same is compared if an id in it means another vertex', async () => {
    const more = [{ src: 4, dst: 1, weight: 7 }];
    const changes = new GraphChanges()
      .deleteVertices('node', [1])
      .appendEdges(LINK, [{ src: 4, dst: 15, weight: 7 }]);
    expect((await versions(changes, { more })).edges[NAME]).toEqual(
      counts({ added: 1, removed: 3, unchanged: 14 }),
    );
  });

  test('an undirected pair keeps its parallel edge in a part that did not change', async () => {
    const more = [
      { src: 0, dst: 9, weight: 1 },
      { src: 9, dst: 0, weight: 2 },
    ];
    const changes = new GraphChanges().deleteEdges(LINK, [more[0]], { key: ['weight'] });
    const found = await versions(changes, { more, directed: false });
    expect(found.edges[NAME]).toEqual(counts({ removed: 1, unchanged: 17 }));
  });
});

test('NaN equals NaN and null equals null, but neither equals the other, zero or an empty list', async () => {
  const store = new MemoryStore();
  const fields = [
    { name: 'key', type: 'int32' },
    { name: 'value', type: 'list<double>' },
  ];
  const values = [null, [], [null], [Number.NaN], [0], [-0], [0, 0]];
  const rows = (pick) =>
    tableOf(
      fields,
      range(49, (key) => ({ key, value: values[pick(key)] })),
    );
  await write(
    store,
    'a',
    rows((key) => key % 7),
  );
  await write(
    store,
    'b',
    rows((key) => Math.floor(key / 7)),
    undefined,
    { fileType: 'orc' },
  );
  const { summary } = await diffGraphs('a', 'b', { store });
  expect(summary.vertices.node).toEqual(counts({ changed: 42, unchanged: 7 }));
});

test('says what an update cannot do', async () => {
  const store = new MemoryStore();
  const links = [{ src: 1, dst: 1 }];
  await write(store, 'a', [{ key: 1, zip: 7, mail: 'm', ':LABEL': 'old' }], links);
  await write(store, 'b', [{ key: '1', zip: '7', age: 3, ':LABEL': 'new' }], links, { directed: false });
  const diff = await diffGraphs('a', 'b', { store });
  const said = diff.summary.definitions.map(({ type, description, isUpdatable }) => [
    type,
    description,
    isUpdatable,
  ]);
  expect(said).toEqual([
    ['node', 'the property "age" is new', true],
    ['node', 'the property "key" changes from int64 to string; an update keeps it int64', false],
    ['node', 'the property "zip" changes from int64 to string; an update keeps it int64', false],
    ['node', 'the property "mail" is dropped; an update only sets it to null', false],
    ['node', 'the label "new" is new', true],
    ['node', 'the label "old" is dropped; an update only takes it from every vertex', false],
    [NAME, 'it becomes undirected; an update cannot change that', false],
  ]);
  await updateGraph('a', diff, { store });
  const { vertices } = await readGraph('a', { store });
  expect(vertices.node).toEqual([{ key: 1n, zip: 7n, mail: null, age: 3n, labels: ['new'] }]);
  expect((await diffGraphs('a', 'b', { store })).summary).toMatchObject({
    isSame: false,
    vertices: { node: { changed: 0 } },
  });
});

test('a type without a key is not taken for the same, and is not merged', async () => {
  const store = new MemoryStore();
  await write(store, 'a', [{ key: 1, age: 2 }], [{ src: 1, dst: 1 }]);
  await GraphTransformer.relayout('a', 'b', { ...quiet, store, drop: ['node.key'] });
  const { summary } = await diffGraphs('a', 'b', { store });
  expect(summary).toMatchObject({ isSame: false, vertices: {}, edges: {} });
  expect(summary.definitions.map(({ description }) => description)).toEqual([
    'it was not compared, because it has no primary key',
    'it was not compared, because its ends of type "node" cannot be matched by keys',
  ]);
  await expect(mergeGraph('a', 'b', { store })).rejects.toThrow(
    /cannot be merged, because it has no primary key/,
  );
});

test.each([
  ['twice', 'once'],
  ['once', 'twice'],
])('a key that is there twice is refused: %s against %s', async (...graphs) => {
  const store = new MemoryStore();
  await write(store, 'once', [{ other: 1 }]);
  await write(store, 'rows', [
    { key: 1, other: 1 },
    { key: 2, other: 1 },
  ]);
  const {
    vertices: [node],
    ...rest
  } = await GraphInfo.load('rows', { store });
  const propertyGroups = [
    node.propertyGroups[1].with({ properties: [{ name: 'other', dataType: 'int64', isPrimary: true }] }),
  ];
  const twice = new GraphInfo({ ...rest, vertices: [node.with({ propertyGroups })] });
  const [one, other] = graphs.map((name) => (name === 'twice' ? twice : name));
  await expect(diffGraphs(one, other, { store })).rejects.toMatchObject({
    code: 'DUPLICATE_KEY',
    row: 1,
    value: '1',
  });
});

test('graphs past the budget are compared through the spill, with a pair that spans batches', async () => {
  const store = new MemoryStore();
  const [nodes, size] = [range(1000, (key) => ({ key })), 300_000];
  const link = (at) =>
    at < size / 2 ? { src: 7, dst: 7, n: at } : { src: at % 1000, dst: Math.floor(at / 1000), n: at };
  const layout = { vertexChunkSize: 300, edgeChunkSize: 40_000, adjLists: ['unordered_by_source'] };
  await write(store, 'a', nodes, range(size, link), layout);
  const changed = range(size, link).map((row) =>
    row.n % 3 === 0 && row.n >= size / 2 ? { ...row, n: -1 } : row,
  );
  await write(store, 'b', nodes.toReversed(), changed.toReversed(), {
    ...layout,
    adjLists: ['unordered_by_dest'],
  });
  const put = vi.spyOn(Spill.prototype, 'put');
  const diff = await diffGraphs('a', 'b', { store, memory: '16MB' });
  expect(put.mock.calls.length).toBeGreaterThan(10);
  put.mockRestore();
  expect(diff.summary.edges[NAME]).toEqual(counts({ changed: 50_000, unchanged: 250_000 }));
  const { edges } = await updateGraph('a', diff, { store });
  expect(edges[NAME]).toMatchObject({ changed: 50_000, added: 0, removed: 0 });
});

test('a merge tells parallel edges apart by edgeKeys, and refuses them without', async () => {
  const store = new MemoryStore();
  const link = (day, sum) => ({ src: 1, dst: 2, day, sum });
  await write(store, 'a', [{ key: 1 }, { key: 2 }], [link(1, 10), link(2, 20)]);
  await write(store, 'b', [{ key: 2 }, { key: 1 }], [link(2, 25), link(3, 30)]);
  await expect(mergeGraph('a', 'b', { store })).rejects.toThrow(/edge type "node:link:node" of .*b/);
  await expect(mergeGraph('a', 'b', { store, edgeKeys: { lnk: ['day'] } })).rejects.toThrow(
    /did you mean "link"/,
  );
  await mergeGraph('a', 'b', { store, edgeKeys: { link: ['day'] } });
  expect((await readGraph('a', { store })).edges[NAME].map(({ sum }) => sum)).toEqual([10n, 25n, 30n]);
});

describeWithData('GAR_TEST_DATA', "the official writers' archives", (data) => {
  test('ldbc_sample is the same in Parquet, ORC and CSV', async () => {
    const graph = (format) => `${data}/ldbc_sample/${format}/ldbc_sample.graph.yml`;
    for (const format of ['orc', 'csv']) {
      expect((await diffGraphs(graph('parquet'), graph(format), quiet)).summary).toEqual({
        isSame: true,
        vertices: { person: counts({ unchanged: 903 }) },
        edges: { 'person:knows:person': counts({ unchanged: 6626 }) },
        definitions: [],
      });
    }
  });
});
