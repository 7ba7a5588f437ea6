import { describe, expect, test } from 'vitest';
import { pathsOf } from '../../src/archive/checksums.js';
import { CHECKSUMS_FILE } from '../../src/archive/own-files.js';
import { Snapshot } from '../../src/archive/snapshot.js';
import {
  appendGraph,
  checkGraph,
  exportGraph,
  GraphInfo,
  GraphReader,
  GraphTransformer,
  listVersions,
  MemoryStore,
  pruneVersions,
  recoverGraph,
  rollbackGraph,
} from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { watched } from '../reader/support.js';
import { sendFile, serve } from '../store/server.js';
import { filesOf, quiet, readGraph } from '../support/graphs.js';
import { LAYOUT, plainFiles, withoutOwnFiles, withoutVersions, writer } from './support.js';

/** Version 1 has the vertices 0 to 2; version 2 adds 3 and 4, and a type; version 3 is another graph. */
async function threeVersions(keepVersions) {
  const store = new MemoryStore();
  const root = new Folder('g', store);
  const [graphs, files] = [[], []];
  for (const write of [
    () => writer(0, 3).write('g', { ...LAYOUT, store, keepVersions }),
    () => appendGraph('g', writer(3, 2).putVertexData('w', [{ id: 777 }]), { store, ...quiet }),
    () => writer(50, 1).write('g', { ...LAYOUT, store, name: 'other', overwrite: true }),
  ]) {
    await write();
    graphs.push(await readGraph('g', { store }));
    files.push(await plainFiles(root));
  }
  return { store, root, graphs, files };
}

const numbersOf = async (store, graph = 'g') =>
  (await listVersions(graph, { store })).map(({ version }) => version);
const textOf = async (root, path) => Buffer.from(await root.require(path)).toString();
const edit = async (root, path, from, to) =>
  root.write(path, Buffer.from((await textOf(root, path)).replace(from, to)));

describe('with history', () => {
  test('the log has each version, and each can be read, checked, exported and transformed', async () => {
    const { store, graphs } = await threeVersions(5);
    const time = expect.stringMatching(/^\d{4}-.*Z$/);
    expect(await listVersions('g', { store })).toEqual([
      { version: 1, operation: 'write', time, vertices: { v: 3 }, edges: { 'v:e:v': 3 } },
      { version: 2, operation: 'append', time, vertices: { v: 5, w: 1 }, edges: { 'v:e:v': 5 } },
      { version: 3, operation: 'overwrite', time, vertices: { v: 1 }, edges: { 'v:e:v': 1 } },
    ]);
    for (const [index, graph] of graphs.entries()) {
      const options = { store, at: index + 1 };
      expect(await readGraph('g', options)).toEqual(graph);
      expect(await checkGraph('g', options)).toMatchObject({ faults: [] });
      expect((await exportGraph('g', `out${index}`, options)).vertices.v).toBe(graph.vertices.v.length);
      await GraphTransformer.relayout('g', `copy${index}`, { ...options, ...quiet });
      expect(await readGraph(`copy${index}`, { store })).toEqual(graph);
    }
  });

  test('the log names a transform, also one that overwrites', async () => {
    const { store } = await threeVersions(5);
    for (const at of [1, 2])
      await GraphTransformer.relayout('g', 'copy', { store, at, keepVersions: 2, overwrite: true, ...quiet });
    expect(await listVersions('copy', { store })).toMatchObject(Array(2).fill({ operation: 'transform' }));
  });

  test('an earlier version is read over HTTP, from a server that forbids what it lacks', async () => {
    const { root, graphs } = await threeVersions(5);
    const { origin } = await serve(async (request, response) => {
      const bytes = await root.read(decodeURIComponent(request.url.slice(1)));
      return bytes ? sendFile(request, response, bytes) : response.writeHead(403).end();
    });
    expect(await readGraph(`${origin}/graph.graph.yml`, { at: 2 })).toEqual(graphs[1]);
    expect((await listVersions(`${origin}/other.graph.yml`)).map(({ version }) => version)).toEqual([
      1, 2, 3,
    ]);
  });

  test('a reader keeps its version while that is kept, and refresh gives the newest', async () => {
    const store = new MemoryStore();
    await writer(0, 3).write('g', { ...LAYOUT, store, keepVersions: 2 });
    const [first, idle] = [await GraphReader.open('g', { store }), await GraphReader.open('g', { store })];
    expect(await first.refresh()).toBe(first);
    await appendGraph('g', writer(3, 2), { store });
    const count = async (graph) => (await graph.vertices('v').readAllVertexPropertyGroups()).numRows;
    const second = await first.refresh();
    expect([first.version, await count(first), second.version, await count(second)]).toEqual([1, 3, 2, 5]);

    await appendGraph('g', writer(5, 1), { store });
    await expect(count(idle)).rejects.toMatchObject({ code: 'INCOMPLETE_WRITE' });
    await expect(GraphReader.open('g', { store, at: 1 })).rejects.toThrow('does not keep version 1');
    expect([await numbersOf(store), await count(await idle.refresh())]).toEqual([[2, 3], 6]);
  });

  test('a version costs only the files that it changed', async () => {
    const { root, files } = await threeVersions(5);
    const changed = (at) => Object.keys(files[at]).filter((path) => files[at][path] !== files[at + 1][path]);
    const isData = (path) => !path.endsWith('.yml');
    const kept = (await root.list('_graphar/history', { recursive: true })).map((path) => path.slice(2));
    expect(kept.filter(isData).sort()).toEqual([...changed(0), ...changed(1)].filter(isData).sort());
    expect(changed(0)).not.toContain('vertex/v/id/chunk0');
  });

  test('a rollback is a new version with the old files, and can itself be rolled back', async () => {
    const { store, root, files } = await threeVersions(9);
    for (const [step, to] of [2, 1, 3].entries()) {
      expect(await rollbackGraph('g', to, { store })).toEqual({ version: 4 + step });
      expect(await plainFiles(root)).toEqual(files[to - 1]);
    }
    expect(await rollbackGraph('g', 6, { store })).toEqual({ version: 6 });
    await expect(rollbackGraph('g', 7, { store })).rejects.toMatchObject({ code: 'NOT_FOUND' });
    expect((await listVersions('g', { store })).at(-1).operation).toBe('rollback');
  });

  test('pruning leaves nothing of the versions that go, and the setting as it was', async () => {
    const { store, root, graphs } = await threeVersions(5);
    expect(await pruneVersions('g', { store, keep: 2 })).toEqual({ removed: [1] });
    expect(await readGraph('g', { store, at: 2 })).toEqual(graphs[1]);
    expect(await pruneVersions('g', { store, keep: 1 })).toEqual({ removed: [2] });
    expect(await root.list('_graphar', { recursive: true })).toEqual(['checksums.json', 'versions/3.json']);
    await appendGraph('g', writer(60, 1), { store });
    expect(await numbersOf(store)).toEqual([3, 4]);
    await appendGraph('g', writer(70, 1), { store, keepVersions: 1 });
    expect(await root.list('_graphar', { recursive: true })).toEqual(['checksums.json', 'versions/5.json']);
  });

  test.each([0, 1.5, '2'])('%j is no number of versions', async (number) => {
    const { store } = await threeVersions(5);
    for (const call of [
      () => writer(0, 1).write('h', { store, keepVersions: number }),
      () => GraphReader.open('g', { store, at: number }),
      () => rollbackGraph('g', number, { store }),
      () => pruneVersions('g', { store, keep: number }),
      () => pruneVersions('g', { store }),
    ])
      await expect(call()).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });
});

test('without history only the newest version is kept, and the same writes give the same bytes', async () => {
  const [one, other] = [await threeVersions(), await threeVersions()];
  expect(await filesOf(one.root)).toEqual(await filesOf(other.root));
  expect(await one.root.list('_graphar', { recursive: true })).toEqual(['checksums.json', 'versions/3.json']);
  expect(await listVersions('g', { store: one.store })).toEqual([
    { version: 3, operation: 'overwrite', vertices: { v: 1 }, edges: { 'v:e:v': 1 } },
  ]);
});

test('opening reads a few bytes of the checksums, one manifest and the YAML', async () => {
  const store = watched((await threeVersions(5)).store);
  await GraphReader.open('g', { store });
  expect(store.reads.filter(({ path }) => !path.endsWith('.yml'))).toEqual([
    { path: `g/${CHECKSUMS_FILE}`, bytes: 80 },
    { path: 'g/_graphar/versions/3.json', bytes: expect.any(Number) },
    // After listing the folder, to know that the listing is this version's.
    { path: `g/${CHECKSUMS_FILE}`, bytes: 80 },
  ]);
});

describe('YAML', () => {
  test('that is edited by hand is read as edited, and so kept and rolled back', async () => {
    const store = new MemoryStore();
    const root = new Folder('g', store);
    await writer(0, 3).write('g', { ...LAYOUT, store, keepVersions: 5 });
    await edit(root, 'graph.graph.yml', 'name: graph', 'name: edited');
    const nameAt = async (at) => (await GraphReader.open('g', { store, at })).info.name;
    expect([await nameAt(1), (await checkGraph('g', { store })).faults]).toEqual(['edited', []]);
    await writer(0, 3).write('g', { ...LAYOUT, store, overwrite: true });
    expect([await nameAt(1), await nameAt(2)]).toEqual(['edited', 'graph']);
    await rollbackGraph('g', 1, { store });
    expect(await nameAt()).toBe('edited');
  });

  test('that lies outside the folder of the data has its versions there', async () => {
    const store = new MemoryStore();
    await writer(0, 3).write('first', { ...LAYOUT, store });
    const info = (await GraphInfo.load('first', { store })).with({ prefix: 'home/data' });
    await info.save('home', { store });
    await GraphTransformer.transform('first', info, { store, keepVersions: 5, overwrite: true, ...quiet });
    const before = await readGraph('home', { store });
    await appendGraph('home', writer(3, 1).putVertexData('w', [{ id: 1 }]), { store, ...quiet });
    const log = await listVersions('home', { store });
    expect(log.map(({ operation }) => operation)).toEqual(['transform', 'adopt', 'append']);
    expect(await readGraph('home', { store, at: 2 })).toEqual(before);
    await rollbackGraph('home', 1, { store });
    expect(await readGraph('home', { store })).toEqual(before);
    expect(await store.list('home')).toEqual(['graph.graph.yml', 'v.vertex.yml', 'v_e_v.edge.yml']);
  });
});

describe.each([
  ["another writer's archive", withoutOwnFiles, false],
  ['an archive of a release without versions', withoutVersions, true],
])('%s', (_, age, isOurs) => {
  const SORTED = 'edge/v_e_v/ordered_by_source/adj_list/part0/chunk0';
  async function archive() {
    const store = new MemoryStore();
    await writer(0, 5).write('g', { ...LAYOUT, store });
    const root = await age(new Folder('g', store));
    return { store, root, graph: await readGraph('g', { store }), files: await plainFiles(root) };
  }

  test('has no version until the next write, which records every file', async () => {
    const { store, root } = await archive();
    expect([(await GraphReader.open('g', { store })).version, await numbersOf(store)]).toEqual([
      undefined,
      [],
    ]);
    await expect(GraphReader.open('g', { store, at: 1 })).rejects.toThrow('has no versions');
    await appendGraph('g', writer(5, 1), { store });
    const snapshot = await Snapshot.open(root);
    expect([snapshot.version, snapshot.isSorted(SORTED)]).toEqual([1, isOurs]);
    expect(pathsOf(snapshot.records).sort()).toEqual(Object.keys(await plainFiles(root)));
  });

  test.each([
    ['an append', (options) => appendGraph('g', writer(5, 1), options)],
    ['an overwrite', (options) => writer(9, 1).write('g', { ...options, name: 'other', overwrite: true })],
  ])('is kept as it was found by %s with history', async (_, write) => {
    const { store, root, graph, files } = await archive();
    await write({ store, keepVersions: 3, ...quiet });
    expect(await readGraph('g', { store, at: 1 })).toEqual(graph);
    await rollbackGraph('g', 1, { store });
    expect(await plainFiles(root)).toEqual(files);
  });
});

test('a write that drops the version from the checksums starts the history afresh', async () => {
  const { store, root, graphs } = await threeVersions(5);
  await edit(root, CHECKSUMS_FILE, /"version":\d+,"digest":\d+,/, '');
  expect([await numbersOf(store), await readGraph('g', { store })]).toEqual([[], graphs[2]]);
  await appendGraph('g', writer(60, 1), { store, ...quiet });
  expect([await numbersOf(store), await readGraph('g', { store, at: 4 })]).toEqual([[4, 5], graphs[2]]);
  expect(new Set((await root.list('_graphar/history', { recursive: true })).map(([since]) => since))).toEqual(
    new Set(['4']),
  );
});

test('a manifest of a later format is refused, and no write builds on it', async () => {
  const { store, root } = await threeVersions();
  await edit(root, '_graphar/versions/3.json', '"format":1', '"format":2');
  const before = await filesOf(root);
  await expect(GraphReader.open('g', { store })).rejects.toThrow('of a later format');
  await expect(writer(0, 1).write('g', { store, overwrite: true })).rejects.toThrow('of a later format');
  expect(await filesOf(root)).toEqual(before);
});

test('what a release without versions left half published opens whole, and can be finished', async () => {
  const [before, after] = [new MemoryStore(), new MemoryStore()];
  await writer(0, 5).write('g', { ...LAYOUT, store: before });
  await writer(20, 2).write('g', { ...LAYOUT, store: after, name: 'new' });
  const [old, fresh] = await Promise.all(
    [before, after].map(async (store) => filesOf(await withoutVersions(new Folder('g', store)))),
  );
  const removals = Object.keys(old).filter((path) => !(path in fresh));
  const moves = Object.keys(fresh).sort(
    (one, other) => (one === CHECKSUMS_FILE) - (other === CHECKSUMS_FILE),
  );

  for (let steps = 0; steps <= removals.length + moves.length; steps++) {
    const store = new MemoryStore();
    const root = new Folder('g', store);
    for (const [path, text] of Object.entries(old)) await root.write(path, Buffer.from(text, 'base64'));
    for (const path of moves)
      await root.write(`_graphar.stage/files/${path}`, Buffer.from(fresh[path], 'base64'));
    await root.write('_graphar.lock', Buffer.from('{"token":"t","renewed":1,"commit":{}}'));
    if (steps <= removals.length)
      await root.write('_graphar.stage/removals', Buffer.from(JSON.stringify(removals)));
    for (const path of removals.slice(0, steps)) await root.remove(path);
    for (const path of moves.slice(0, Math.max(0, steps - removals.length)))
      await root.move(`_graphar.stage/files/${path}`, path);

    expect(await readGraph('g', { store })).toEqual(await readGraph('g', { store: after }));
    expect(await recoverGraph('g', { store })).toBe('finished');
    expect(await filesOf(root)).toEqual(fresh);
  }
});
