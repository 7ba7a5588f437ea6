import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { appendGraph, GraphReader, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { filesOf, quiet, readGraph, sortRows } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { contentOf, define, graphs, layouts, writerOf } from '../support/random-graphs.js';
import { WAYS } from '../support/threads.js';

const LINK = ['v', 'e', 'v'];
const vertices = (rows, options) => new GraphWriter().putVertexData('v', rows, options);
const edges = (rows) => new GraphWriter().putEdgeData(LINK, rows);

async function setUp() {
  const store = new MemoryStore();
  const ids = [0, 1, 2, 3, 4];
  const links = [
    [0, 1],
    [0, 2],
    [1, 0],
    [1, 0],
    [2, 3],
    [4, 0],
  ].map(([from, to], n) => ({ from, to, n }));
  await vertices(ids.map((id) => ({ id, name: `v${id}` })))
    .putEdgeData(LINK, links)
    .write('g', {
      store,
      vertexChunkSize: 2,
      edgeChunkSize: 2,
      adjLists: ['ordered_by_source', 'ordered_by_dest'],
    });
  return {
    store,
    append: (tables, options) => appendGraph('g', tables, { store, ...options }),
    read: () => readGraph('g', { store }),
  };
}

/** The paths that `change` moves into place. */
async function published(store, change) {
  const [move, paths] = [store.move.bind(store), []];
  store.move = (from, to) => paths.push(to) && move(from, to);
  await change();
  return paths.filter((path) => !path.includes('_graphar')).sort();
}

test.each(WAYS)(
  'a graph that is appended to $way is whole, and its ordered lists have the same bytes',
  async ({ share, run }) => {
    const property = (options) =>
      fc.asyncProperty(graphs, layouts, fc.nat(14), fc.nat(40), async (graph, layout, vertexCut, edgeCut) => {
        const store = new MemoryStore();
        const isEarly = (row, at) =>
          row.key === undefined ? at < edgeCut && Math.max(row.src, row.dst) < vertexCut : at < vertexCut;
        const info = define(graph, layout, 'steps', store);
        await writerOf(graph, (rows) => rows.filter(isEarly)).write(info, quiet);
        const late = writerOf(graph, (rows) => rows.filter((row, at) => !isEarly(row, at)));
        await appendGraph(info, late, { ...quiet, ...options });
        await writerOf(graph).write(define(graph, layout, 'whole', store), quiet);

        expect(await readGraph(info)).toEqual(contentOf(graph));
        const ordered = async (root) =>
          Object.entries(await filesOf(new Folder(root, store))).filter(
            ([path]) => !/unordered|_graphar/.test(path),
          );
        expect(await ordered('steps')).toEqual(await ordered('whole'));
      });
    await run((options) => fc.assert(property(options), { seed: 4, numRuns: 50 * share }));
  },
);

test('only the chunks that change are written', async () => {
  const { store, append } = await setUp();
  const list = 'g/edge/v_e_v/ordered_by_';
  expect(await published(store, () => append(edges([{ from: 1, to: 4, n: 9 }])))).toEqual(
    [
      ...['adj_list/part2/chunk0', 'edge_count2', 'n/part2/chunk0', 'offset/chunk2'].map(
        (path) => `${list}dest/${path}`,
      ),
      ...['adj_list/part0/chunk2', 'edge_count0', 'n/part0/chunk2', 'offset/chunk0'].map(
        (path) => `${list}source/${path}`,
      ),
    ].sort(),
  );
});

test('new rows may lack nullable properties, but may not repeat a key', async () => {
  const { append, read } = await setUp();
  expect((await append(vertices([{ id: 7 }, { id: 8 }]))).vertices).toEqual({ v: 7 });
  expect((await read()).vertices.v.at(-1)).toEqual({ id: 8n, name: null });
  await expect(append(vertices([{ id: 9 }, { id: 2 }]))).rejects.toMatchObject({
    code: 'DUPLICATE_KEY',
    row: 1,
    value: '2',
  });
});

test('edges can create their vertices', async () => {
  const { append, read } = await setUp();
  expect(await append(edges([{ from: 9, to: 8 }]), { onMissingEndpoint: 'create' })).toMatchObject({
    createdVertices: 2,
  });
  expect((await read()).edges['v:e:v'].at(-1)).toEqual({ src: 5, dst: 6, n: null });
});

test('new types take the layout of the archive', async () => {
  const { store, append, read } = await setUp();
  await append(
    new GraphWriter()
      .putVertexData('tag', [{ name: 'x' }])
      .putEdgeData(['v', 'has', 'tag'], [{ v: 3, tag: 'x' }]),
  );
  const { info } = await GraphReader.open('g', { store });
  expect(info.getEdgeInfo('v', 'has', 'tag')).toMatchObject({
    chunkSize: 2,
    srcChunkSize: 2,
    adjLists: { length: 2 },
  });
  expect(await read()).toMatchObject({
    vertices: { tag: [{ name: 'x' }] },
    edges: { 'v:has:tag': [{ src: 3, dst: 0 }] },
  });
});

describe('a table of new properties', () => {
  test.each(['id', '_graphArVertexIndex'])('becomes a vertex group, matched by %s', async (key) => {
    const { store, append, read } = await setUp();
    const paths = await published(store, () =>
      append(
        vertices([
          { [key]: 4, rank: 0.5 },
          { [key]: 1, rank: 0.25 },
        ]),
      ),
    );
    expect((await read()).vertices.v.map(({ rank }) => rank)).toEqual([null, 0.25, null, null, 0.5]);
    expect(paths).toEqual(['g/v.vertex.yml', ...[0, 1, 2].map((chunk) => `g/vertex/v/rank/chunk${chunk}`)]);
  });

  test('becomes an edge group, with parallel edges in order', async () => {
    const { append, read } = await setUp();
    await append(
      edges(
        [
          [4, 0, 'c'],
          [1, 0, 'a'],
          [1, 0, 'b'],
        ].map(([from, to, note]) => ({ from, to, note })),
      ),
    );
    expect((await read()).edges['v:e:v'].map(({ n, note }) => [Number(n), note])).toEqual([
      [0, null],
      [1, null],
      [2, 'a'],
      [3, 'b'],
      [4, null],
      [5, 'c'],
    ]);
  });

  test.each([
    [vertices([{ id: 9, rank: 1 }]), 'MISSING_ENDPOINT'],
    [
      vertices([
        { id: 1, rank: 1 },
        { id: 1, rank: 2 },
      ]),
      'DUPLICATE_KEY',
    ],
    [vertices([{ rank: 1 }]), 'SCHEMA_MISMATCH'],
    [vertices([{ id: 1, name: 'x', rank: 1 }]), 'SCHEMA_MISMATCH'],
    [edges([{ from: 3, to: 3, note: 'x' }]), 'SCHEMA_MISMATCH'],
  ])(
    'is refused when it does not name existing rows once (%#), and nothing changes',
    async (tables, code) => {
      const { store, append } = await setUp();
      const before = await filesOf(new Folder('g', store));
      await expect(append(tables)).rejects.toMatchObject({ code });
      expect(await filesOf(new Folder('g', store))).toEqual(before);
    },
  );
});

describeWithData('GAR_TEST_DATA', "another writer's archive", (data) => {
  async function copy(path, keep = () => true) {
    const store = new MemoryStore();
    for (const [name, text] of Object.entries(await filesOf(new Folder(join(data, path))))) {
      if (keep(name)) await store.write(`g/${name}`, Buffer.from(text, 'base64'));
    }
    return store;
  }

  test.each([
    ['with short offsets', () => true],
    ['from before edge counts', (name) => !/^edge.*_count\d*$/.test(name)],
  ])('%s takes vertices and edges', async (_, keep) => {
    const store = await copy('ldbc_sample/csv', keep);
    const old = await readGraph('g', { store });
    const people = Array.from({ length: 120 }, (_, at) => ({
      id: -1n - BigInt(at),
      firstName: 'a',
      lastName: 'b',
      gender: 'c',
    }));
    const knows = [{ from: 933n, to: -120n, creationDate: 'now' }];
    await appendGraph(
      'g',
      new GraphWriter().putVertexData('person', people).putEdgeData(['person', 'knows', 'person'], knows),
      { store },
    );

    expect(await readGraph('g', { store })).toEqual({
      vertices: { person: [...old.vertices.person, ...people] },
      edges: {
        'person:knows:person': sortRows([
          ...old.edges['person:knows:person'],
          { src: 0, dst: 1022, creationDate: 'now' },
        ]),
      },
    });
    const list = (await GraphReader.open('g', { store })).edges('person', 'knows', 'person');
    expect((await list.readOffset(9)).numRows).toBe(101);
  });

  test('takes an edge group, though its lists are sorted by one end only', async () => {
    const store = await copy('neo4j');
    const old = await readGraph('g', { store });
    const { Person, Movie } = old.vertices;
    const rows = old.edges['Person:ACTED_IN:Movie'].map(({ src, dst }) => ({
      who: Person[src].name,
      what: Movie[dst].title,
      tag: `${src}>${dst}`,
    }));
    await appendGraph(
      'g',
      new GraphWriter().putEdgeData(['Person', 'ACTED_IN', 'Movie'], rows.toReversed()),
      { store },
    );
    const acted = (await readGraph('g', { store })).edges['Person:ACTED_IN:Movie'];
    expect(acted.map(({ tag }) => tag)).toEqual(rows.map(({ tag }) => tag));
  });
});
