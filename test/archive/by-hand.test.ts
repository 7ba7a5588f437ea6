// What people and other programs do to an archive with history, between its commits.
import { expect, test } from 'vitest';
import {
  CHECKSUMS_FILE,
  HISTORY_FOLDER,
  manifestPath,
  VERSIONS_FOLDER,
} from '../../src/archive/own-files.js';
import {
  appendGraph,
  GraphChanges,
  GraphInfo,
  GraphReader,
  listVersions,
  MemoryStore,
  pruneVersions,
  rollbackGraph,
  updateGraph,
} from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { quiet, readGraph } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';
import { LAYOUT, writer } from './support.js';

/** Version N has N + 2 vertices. */
async function threeVersions() {
  const store = new MemoryStore();
  const root = new Folder('g', store);
  const append = (key, options = {}) => appendGraph('g', writer(key, 1), { store, ...quiet, ...options });
  await writer(0, 3).write('g', { ...LAYOUT, store, keepVersions: 3 });
  const first = await readGraph('g', { store });
  await append(3);
  await append(4);
  const pathsIn = async (folder) =>
    (await root.list(folder, { recursive: true })).map((name) => folder + name);
  const move = async (from, to) => {
    await root.write(to, await root.require(from));
    await root.remove(from);
  };
  const removeAll = async (folder) => {
    for (const path of await pathsIn(folder)) await root.remove(path);
  };
  const counts = async () => (await listVersions('g', { store })).map(({ vertices }) => vertices.v);
  return { store, root, first, append, pathsIn, move, removeAll, counts };
}

test('a damaged earlier manifest stops neither writes nor pruning', async () => {
  const { store, root, append, counts } = await threeVersions();
  await root.write(manifestPath(2), Buffer.from('x'));
  await append(5);
  await append(6);
  expect(await counts()).toEqual([5, 6, 7]);
  await root.write(manifestPath(3), Buffer.from('x'));
  expect(await pruneVersions('g', { store, keep: 1 })).toEqual({ removed: [3, 4] });
});

test.each([true, false])('a lost copy is named, with verifyChecksums %s', async (verifyChecksums) => {
  const { store, removeAll } = await threeVersions();
  await removeAll(HISTORY_FOLDER);
  await expect(readGraph('g', { store, at: 1, verifyChecksums })).rejects.toMatchObject({
    code: 'CORRUPT',
    message: expect.stringMatching(/_graphar\/history\/1\/.*version 1 cannot be read/),
  });
});

test('copies whose manifests were deleted go with the next write', async () => {
  const { append, pathsIn, removeAll } = await threeVersions();
  await removeAll(VERSIONS_FOLDER);
  await append(5);
  expect(await pathsIn(HISTORY_FOLDER)).toEqual([]);
});

test('the write that drops the history says so, and no other', async () => {
  const { root, append } = await threeVersions();
  const warnings = [];
  await root.remove(CHECKSUMS_FILE);
  for (const key of [5, 6]) await append(key, { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('drops versions 1, 2, 3')]);
});

test('a graph file that was renamed opens the earlier versions', async () => {
  const { store, first, append, move, counts } = await threeVersions();
  await move('graph.graph.yml', 'social.graph.yml');
  expect(await readGraph('g', { store, at: 1 })).toEqual(first);
  await append(5);
  expect(await counts()).toEqual([5, 5, 6]);
});

test('a folder that was moved does not give an earlier version the newest data', async () => {
  const { store, root, pathsIn, move } = await threeVersions();
  const newest = await readGraph('g', { store });
  for (const path of await pathsIn('vertex/v/')) await move(path, path.replace('vertex/v/', 'people/'));
  const yaml = Buffer.from(await root.require('v.vertex.yml')).toString();
  await root.write('v.vertex.yml', Buffer.from(yaml.replace('vertex/v/', 'people/')));
  expect((await readGraph('g', { store })).vertices).toEqual(newest.vertices);
  const refusal = { code: 'UNSUPPORTED', message: expect.stringContaining('moved by hand') };
  await expect(readGraph('g', { store, at: 1 })).rejects.toMatchObject(refusal);
  await expect(rollbackGraph('g', 1, { store })).rejects.toMatchObject(refusal);
});

test('a graph that is written where one was deleted can be appended to', async () => {
  const { store, root, append, pathsIn } = await threeVersions();
  for (const path of await pathsIn('')) if (!path.startsWith('_graphar')) await root.remove(path);
  await writer(0, 2).write('g', { ...LAYOUT, store });
  await append(2);
  expect((await readGraph('g', { store })).vertices.v).toEqual([{ id: 0n }, { id: 1n }, { id: 2n }]);
});

test('a version that was written for a saved definition opens after an update has changed the YAML', async () => {
  const [model, folder] = [tempFolder(), tempFolder()];
  await writer(1, 3).write(model, LAYOUT);
  await (await GraphInfo.load(model)).with({ prefix: folder }).save(folder, quiet);
  await writer(1, 3).write(await GraphInfo.load(folder), { keepVersions: 5, ...quiet });
  await updateGraph(folder, new GraphChanges().upsertVertices('v', [{ id: 2, name: 'two' }]), quiet);

  const first = await GraphReader.open(folder, { at: 1 });
  expect(first.info.getVertexInfo('v').properties.map(({ name }) => name)).toEqual(['id']);
  expect(await first.vertices('v').findByKey(3)).toBe(2);
  await rollbackGraph(folder, 1);
  expect(await readGraph(folder)).toEqual(await readGraph(model));
});
