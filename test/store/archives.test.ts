// What whole archives ask of a store.
import { expect, test } from 'vitest';
import {
  appendGraph,
  checkGraph,
  GraphReader,
  listVersions,
  pruneVersions,
  rollbackGraph,
} from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { LAYOUT, withoutOwnFiles, writer } from '../archive/support.js';
import { quiet, readGraph } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';
import { sendFile, serve } from './server.js';

/** The six methods that the first release asked for, with no more than it promised of each. */
function plainStore(files = new Map()) {
  return {
    read: async (location, { range } = {}) => files.get(location)?.slice(range?.start, range?.end),
    stat: async (location) => files.get(location) && { size: files.get(location).length },
    async list(folder, { recursive } = {}) {
      const inside = [...files.keys()].filter((location) => location.startsWith(`${folder}/`));
      return inside
        .map((one) => one.slice(folder.length + 1))
        .filter((name) => recursive || !name.includes('/'));
    },
    async write(location, bytes, { exclusive } = {}) {
      if (exclusive && files.has(location))
        throw Object.assign(new Error('taken'), { code: 'ALREADY_EXISTS' });
      files.set(location, new Uint8Array(bytes));
    },
    async move(from, to) {
      if (!files.has(from)) throw new Error('gone');
      files.set(to, files.get(from)).delete(from);
    },
    remove: async (location) => void files.delete(location),
  };
}

test("a user's store without removeBatch takes every kind of write", async () => {
  const files = new Map();
  const store = plainStore(files);
  const ids = async (at) => (await readGraph('db://g', { store, at })).vertices.v.map(({ id }) => Number(id));
  await writer(1, 3).write('db://g', { ...LAYOUT, store, keepVersions: 4 });
  await appendGraph('db://g', writer(4, 2), { store, ...quiet });
  await writer(9, 1).write('db://g', { ...LAYOUT, store, overwrite: true });
  expect([await ids(1), await ids(2), await ids(3)]).toEqual([[1, 2, 3], [1, 2, 3, 4, 5], [9]]);
  await rollbackGraph('db://g', 1, { store });
  expect(await pruneVersions('db://g', { keep: 1, store })).toEqual({ removed: [1, 2, 3] });
  expect(await ids(4)).toEqual([1, 2, 3]);
  expect(await checkGraph('db://g', { store })).toMatchObject({ ok: true });
  expect([...files.keys()].filter((location) => location.includes('_graphar')).sort()).toEqual([
    'db://g/_graphar/checksums.json',
    'db://g/_graphar/versions/4.json',
  ]);
});

test.each([400, 403])(
  'a web server that answers %i for every file that it lacks can be read',
  async (status) => {
    const root = new Folder(tempFolder());
    await writer(1, 3).write(root.location, { ...LAYOUT, name: 'g', keepVersions: 2 });
    const first = await readGraph(root.location);
    await appendGraph(root.location, writer(4, 2), quiet);
    const second = await readGraph(root.location);
    const { origin } = await serve(async (request, response) => {
      const bytes = await root.read(decodeURIComponent(request.url));
      if (bytes) sendFile(request, response, bytes);
      else response.writeHead(status).end();
    });
    const url = `${origin}/g.graph.yml`;
    expect([await readGraph(url, { at: 1 }), await readGraph(url)]).toEqual([first, second]);
    expect(await listVersions(url)).toHaveLength(2);

    await withoutOwnFiles(root);
    expect(await readGraph(url)).toEqual(second);
    expect(await (await GraphReader.open(url)).vertices('v').findByKey(5)).toBe(4);
    await root.remove('v.vertex.yml');
    await expect(readGraph(url)).rejects.toThrow(`HTTP ${status}`);
  },
);
