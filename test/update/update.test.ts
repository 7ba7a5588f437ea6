import { describe, expect, test } from 'vitest';
import {
  appendGraph,
  GraphChanges,
  GraphWriter,
  listVersions,
  MemoryStore,
  pruneVersions,
  recoverGraph,
  rollbackGraph,
  updateGraph,
} from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { filesOf, quiet, readGraph } from '../support/graphs.js';

const LINK = ['v', 'e', 'v'];
const changes = () => new GraphChanges();
const links = (...rows) => rows.map(([src, dst, n]) => ({ src, dst, ...(n !== undefined && { n }) }));

async function setUp({ directed = true, ...options } = {}) {
  const store = new MemoryStore();
  await new GraphWriter()
    .putVertexData(
      'v',
      [0, 1, 2, 3, 4].map((id) => ({ id, name: `v${id}`, age: id })),
    )
    .putEdgeData(LINK, links([0, 1, 0], [1, 2, 1], [1, 2, 2], [4, 0, 3]), { directed })
    .write('g', { store, vertexChunkSize: 2, edgeChunkSize: 2, ...options });
  return {
    store,
    update: (some, more) => updateGraph('g', some, { store, ...quiet, ...more }),
    files: () => filesOf(new Folder('g', store)),
    read: () => readGraph('g', { store }),
    edges: async () =>
      (await readGraph('g', { store })).edges['v:e:v'].map((row) => Object.values(row).join('')),
  };
}

test('a deleted vertex takes its edges along, and the last vertex takes its id', async () => {
  const { update, read, edges } = await setUp();
  expect(await update(changes().deleteVertices('v', ['1', '77', 'no number']))).toMatchObject({
    outcome: 'committed',
    version: 2,
    vertices: { v: { removed: 1, notFound: 2, count: 4, moved: [{ from: 4, to: 1 }] } },
    edges: { 'v:e:v': { removed: 3, count: 1 } },
  });
  expect((await read()).vertices.v.map(({ name }) => name)).toEqual(['v0', 'v4', 'v2', 'v3']);
  expect(await edges()).toEqual(['103']);
});

test('a null sets null, and a column that the table lacks keeps its values', async () => {
  const { update, read } = await setUp();
  await update(
    changes().upsertVertices('v', [
      { id: 1, name: null },
      { id: 9, name: 'new' },
    ]),
  );
  const { v } = (await read()).vertices;
  expect([v[1], v[5]]).toEqual([
    { id: 1n, name: null, age: 1n },
    { id: 9n, name: 'new', age: null },
  ]);
});

test('new types are defined by their tables, even without rows for some', async () => {
  const { update, read } = await setUp();
  await update(
    changes()
      .upsertVertices('tag', [{ name: 'x', ':LABEL': 'hot' }])
      .upsertEdges(['v', 'has', 'tag'], [{ v: 3, tag: 'x' }])
      .appendEdges(['v', 'has', 'tag'], [{ v: 3, tag: 'x', n: 1 }])
      .upsertEdges(['tag', 'is', 'tag'], [])
      .deleteVertices('v', [0]),
  );
  expect(await read()).toMatchObject({
    vertices: { tag: [{ name: 'x', labels: ['hot'] }] },
    edges: {
      'v:has:tag': [
        { src: 3, n: 1n },
        { src: 3, n: null },
      ],
      'tag:is:tag': [],
    },
  });
});

test('in an undirected type a row means the edge in either direction, which it keeps', async () => {
  const { update, edges } = await setUp({ directed: false });
  await update(
    changes()
      .upsertEdges(LINK, links([1, 0, 7]))
      .deleteEdges(LINK, links([2, 1, 1]), { key: ['n'] }),
  );
  expect(await edges()).toEqual(['017', '122', '403']);
  await expect(update(changes().upsertEdges(LINK, links([2, 3], [3, 2])))).rejects.toMatchObject({
    code: 'DUPLICATE_KEY',
    row: 1,
  });
});

async function* lateColumn() {
  for (let id = 0; id < 9; id++) yield { id, name: 'x'.repeat(2 ** 20) };
  yield { id: 9, name: null, age: 1 };
}

test.each([
  ['DUPLICATE_KEY', { row: 1, value: '1' }, (all) => all.upsertVertices('v', [{ id: 1 }, { id: 1 }])],
  [
    'DUPLICATE_KEY',
    { row: 2, value: '8' },
    (all) => all.upsertVertices('v', [{ id: 8 }, { id: 1 }, { id: 8 }]),
  ],
  ['DUPLICATE_KEY', { row: 1 }, (all) => all.deleteVertices('v', [2, 2])],
  ['DUPLICATE_KEY', { row: 2 }, (all) => all.upsertEdges(LINK, links([3, 3, 1], [0, 1, 1], [3, 3, 2]))],
  ['DUPLICATE_KEY', { row: 1 }, (all) => all.deleteEdges(LINK, links([0, 1], [0, 1]))],
  ['NULL_KEY', { row: 1, column: 'id' }, (all) => all.upsertVertices('v', [{ id: 1 }, { id: null }])],
  ['MISSING_ENDPOINT', { row: 0, column: 'dst', value: '9' }, (all) => all.upsertEdges(LINK, links([0, 9]))],
  [
    'MISSING_ENDPOINT',
    { value: '3' },
    (all) => all.deleteVertices('v', [3]).appendEdges(LINK, links([3, 0])),
  ],
  ['AMBIGUOUS_INPUT', { row: 1 }, (all) => all.upsertEdges(LINK, links([0, 1, 5], [1, 2, 5]))],
  [
    'INVALID_VALUE',
    { row: 1, column: 'age' },
    (all) =>
      all.upsertVertices('v', [
        { id: 1, age: 1 },
        { id: 2, age: 'old' },
      ]),
  ],
  ['INVALID_VALUE', { row: 0, column: 'n' }, (all) => all.upsertEdges(LINK, links([0, 1, 0.5]))],
  [
    'SCHEMA_MISMATCH',
    { column: 'm' },
    (all) => all.deleteEdges(LINK, [{ src: 0, dst: 1, m: 1 }], { key: ['m'] }),
  ],
  ['SCHEMA_MISMATCH', { column: 'n' }, (all) => all.upsertEdges(LINK, links([0, 1]), { key: ['n'] })],
  ['SCHEMA_MISMATCH', {}, (all) => all.upsertVertices('v', [{ name: 'x' }])],
  ['SCHEMA_MISMATCH', {}, (all) => all.deleteVertices('v', [{ age: 1 }])],
  ['SCHEMA_MISMATCH', { column: 'age', row: 9 }, (all) => all.upsertVertices('v', lateColumn())],
  [
    'SCHEMA_MISMATCH',
    { column: 'id' },
    (all) => all.upsertVertices('v', [{ name: 'new' }], { primaryKey: 'name' }),
  ],
  [
    'INVALID_ARGUMENT',
    { column: 'id' },
    (all) => all.upsertVertices('v', [{ name: 'v1', id: 7 }], { primaryKey: 'name' }),
  ],
  ['INVALID_ARGUMENT', {}, (all) => all.deleteVertices('v', [1]).deleteVertices('v', [2])],
  ['INVALID_ARGUMENT', {}, (all) => all.deleteVertices('w', [1])],
])('%s names its place, and the archive is untouched (%#)', async (code, place, make) => {
  const { update, files } = await setUp();
  const before = await files();
  await expect(update(make(changes()))).rejects.toMatchObject({ code, ...place });
  expect(await files()).toEqual(before);
});

test('bad rows can be set aside, and of two rows for one key the first counts', async () => {
  const { update, edges, read } = await setUp();
  const bad = [];
  const some = changes()
    .upsertVertices('v', [
      { id: 7, age: 1 },
      { id: 7, age: 2 },
      { id: 8, age: 3 },
    ])
    .upsertEdges(LINK, links([0, 1, 5], [0, 1, 6], [1, 2, 7], [8, 9, 8], [8, 7, 9]));
  expect(await update(some, { onBadRow: ({ code, row }) => void bad.push(`${row} ${code}`) })).toMatchObject({
    badRows: 4,
  });
  expect(bad).toEqual(['1 DUPLICATE_KEY', '3 MISSING_ENDPOINT', '1 DUPLICATE_KEY', '2 AMBIGUOUS_INPUT']);
  expect((await read()).vertices.v.slice(5).map(({ age }) => age)).toEqual([1n, 3n]);
  expect(await edges()).toEqual(['015', '121', '122', '403', '659']);
});

test('a dry run reports, and does not so much as take the lock', async () => {
  const { store, update } = await setUp();
  store.write = store.move = store.remove = () => expect.unreachable();
  expect(
    await update(
      changes()
        .deleteVertices('v', [1])
        .upsertVertices('v', [{ id: 0, rank: 1 }]),
      { dryRun: true },
    ),
  ).toMatchObject({
    outcome: 'dry run',
    version: 1,
    vertices: { v: { removed: 1, changed: 1 } },
    edges: { 'v:e:v': { removed: 3 } },
  });
});

test('a change that changes nothing leaves every file as it is, and makes no version', async () => {
  const { update, files } = await setUp({ compression: 'snappy' });
  const before = await files();
  const same = changes()
    .upsertVertices('v', [{ id: 1, name: 'v1' }])
    .deleteVertices('v', [9])
    .upsertEdges(LINK, links([1, 2, 2]), { key: ['n'] })
    .deleteEdges(LINK, links([3, 3]));
  expect(await update(same, { batch: 'b' })).toMatchObject({ outcome: 'unchanged', version: 1 });
  expect(await files()).toEqual(before);
});

describe('a batch', () => {
  const oneMore = () => changes().appendEdges(LINK, links([3, 3, 9]));

  test('is committed once, also after later commits and after pruning', async () => {
    const { store, update, edges } = await setUp({ keepVersions: 5 });
    const warnings = [];
    await update(oneMore(), { batch: 'monday' });
    await update(changes().deleteEdges(LINK, links([0, 1])), { batch: 'tuesday' });
    await pruneVersions('g', { store, keep: 1 });
    const options = { batch: 'monday', onWarning: (message) => warnings.push(message) };
    expect(await update(oneMore(), options)).toMatchObject({ outcome: 'repeated', version: 3 });
    expect(await update(oneMore(), { batch: 'monday', dryRun: true })).toMatchObject({ outcome: 'repeated' });
    expect(warnings).toEqual([expect.stringContaining('"monday" was committed before')]);
    expect(await edges()).toEqual(['121', '122', '339', '403']);
  });

  test('makes an append safe to retry', async () => {
    const { store, edges } = await setUp();
    const append = () =>
      appendGraph('g', new GraphWriter().putEdgeData(LINK, links([3, 3, 9])), {
        store,
        batch: 'b',
        ...quiet,
      });
    expect(await append()).not.toHaveProperty('repeated');
    expect(await append()).toMatchObject({ repeated: true });
    expect(await edges()).toHaveLength(5);
  });

  test('may run again once a rollback or an overwrite has undone it', async () => {
    const { store, update } = await setUp({ keepVersions: 9 });
    const outcomeOf = async (batch) => (await update(oneMore(), { batch })).outcome;
    await outcomeOf('first');
    await outcomeOf('second');
    await rollbackGraph('g', 2, { store });
    expect([await outcomeOf('first'), await outcomeOf('second')]).toEqual(['repeated', 'committed']);
    await new GraphWriter().putVertexData('v', [{ id: 3 }]).write('g', { store, overwrite: true });
    expect(await outcomeOf('first')).toBe('committed');
    expect((await listVersions('g', { store })).at(-1).operation).toBe('update');
  });

  test.each([true, false])(
    'is applied once wherever the first try died; with recover: %s',
    async (recovers) => {
      const outcomes = new Set();
      for (let at = 0, hasDied = true; hasDied; at += 2) {
        const { store, update, edges } = await setUp();
        let left = at;
        const dying = Object.fromEntries(
          ['read', 'stat', 'list', 'write', 'move', 'remove'].map((name) => [
            name,
            (...args) => {
              // The lock is given up, as that of a dead process would be in time.
              const isWrite = ['write', 'move', 'remove'].includes(name) && !args[0].endsWith('.lock');
              return isWrite && left-- <= 0 ? Promise.reject(new Error('died')) : store[name](...args);
            },
          ]),
        );
        hasDied = await update(oneMore(), { store: dying, batch: 'b' }).then(
          () => false,
          () => true,
        );
        if (recovers) await recoverGraph('g', { store });
        outcomes.add((await update(oneMore(), { batch: 'b' })).outcome + (hasDied ? ' after a crash' : ''));
        expect(await edges()).toHaveLength(5);
      }
      expect([...outcomes]).toEqual(['committed after a crash', 'repeated after a crash', 'repeated']);
    },
  );
});

test('an object that lacks a property which others have does not clear it', async () => {
  const { update, read } = await setUp();
  const upsert = (...rows) => update(changes().upsertVertices('v', rows));
  const refusal = { code: 'AMBIGUOUS_INPUT', row: 1, column: 'name' };
  await expect(upsert({ id: 1, name: 'one' }, { id: 2, age: 9 })).rejects.toMatchObject(refusal);
  await expect(upsert({ id: 1, name: 'one' }, { id: 2, name: undefined })).rejects.toMatchObject(refusal);
  const edges = changes().upsertEdges(LINK, links([0, 1, 5], [4, 0]));
  await expect(update(edges)).rejects.toMatchObject({ ...refusal, column: 'n' });

  await upsert({ id: 1, name: 'one' }, { id: 2, name: null });
  expect((await read()).vertices.v.map(({ name }) => name)).toEqual(['v0', 'one', null, 'v3', 'v4']);
});
