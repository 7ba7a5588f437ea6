// What an update reads and writes, counted at the store.
import { tableFromArrays } from 'apache-arrow';
import { beforeAll, expect, test, vi } from 'vitest';
import { keyFilePath } from '../../src/archive/key-file.js';
import {
  appendGraph,
  checkGraph,
  GraphChanges,
  GraphReader,
  GraphWriter,
  MemoryStore,
  updateGraph,
} from '../../src/graphar.js';
import { Spill } from '../../src/runtime/spill.js';
import { Folder } from '../../src/store/folder.js';
import { filesOf } from '../support/graphs.js';

const LINK = ['v', 'e', 'v'];
const [COUNT, CHUNK] = [40_500, 10_000];
const LIST = 'edge/v_e_v/ordered_by_source/';
const numbers = (length, map) => Int32Array.from({ length }, (_, at) => map(at));
const keyOf = (id) => 7 * id + 1;
const ringOf = (count, step) => ({
  src: numbers(count, keyOf),
  dst: numbers(count, (id) => keyOf((id + step) % count)),
});

let original = {};
beforeAll(async () => {
  const store = new MemoryStore();
  const writer = new GraphWriter()
    .putVertexData('v', tableFromArrays({ id: numbers(COUNT, keyOf) }))
    .putEdgeData(LINK, tableFromArrays({ ...ringOf(COUNT, 1), n: numbers(COUNT, () => 0) }));
  await writer.write('g', { store, vertexChunkSize: CHUNK, edgeChunkSize: CHUNK / 2, threads: 1 });
  for (const name of ['age', 'rank']) {
    const values = tableFromArrays({ id: numbers(COUNT, keyOf), [name]: numbers(COUNT, () => 0) });
    await appendGraph('g', new GraphWriter().putVertexData('v', values), { store, threads: 1 });
  }
  original = await filesOf(new Folder('g', store));
});

async function copy() {
  const store = new MemoryStore();
  for (const [path, text] of Object.entries(original))
    await store.write(`g/${path}`, Buffer.from(text, 'base64'));
  return store;
}

/** The chunks that a change reads, and the archive's files that it writes. */
async function costOf(change) {
  const store = await copy();
  const [read, move] = [vi.spyOn(store, 'read'), vi.spyOn(store, 'move')];
  await (change instanceof GraphWriter ? appendGraph : updateGraph)('g', change, { store, threads: 1 });
  const pathsIn = (spy, at) =>
    [...new Set(spy.mock.calls.map((call) => call[at].slice(2)))]
      .filter((path) => !path.startsWith('_graphar'))
      .sort();
  const cost = { read: pathsIn(read, 0).filter((path) => /chunk\d+$/.test(path)), written: pathsIn(move, 1) };
  expect((await checkGraph('g', { store })).faults).toEqual([]);
  return { ...cost, store };
}

test('one property of 1,000 vertices writes only the touched chunks of its group', async () => {
  const rows = Array.from({ length: 1000 }, (_, at) => ({
    id: keyOf(at < 500 ? at : 30_000 + at),
    age: 1,
    rank: 0,
  }));
  const { read, written } = await costOf(new GraphChanges().upsertVertices('v', rows));
  expect(written).toEqual(['vertex/v/age/chunk0', 'vertex/v/age/chunk3']);
  expect(read.filter((path) => path.startsWith('edge'))).toEqual([]);
});

test('edges of one vertex chunk touch only that part, from the first changed chunk on', async () => {
  const { read, written } = await costOf(
    new GraphChanges().deleteEdges(LINK, [{ src: keyOf(16_000), dst: keyOf(16_001) }]).upsertEdges(
      LINK,
      [17_000, 18_000].map((id) => ({ src: keyOf(id), dst: keyOf(0), n: 1 })),
    ),
  );
  const inList = (...paths) => paths.map((path) => LIST + path).sort();
  const chunks = (...numbers) =>
    numbers.flatMap((chunk) => [`adj_list/part1/chunk${chunk}`, `n/part1/chunk${chunk}`]);
  expect(written).toEqual(inList(...chunks(1, 2), 'edge_count1', 'offset/chunk1'));
  expect(read.filter((path) => path.startsWith('edge'))).toEqual(inList(...chunks(1), 'offset/chunk1'));
});

test("an edge's value writes only its chunk of that group", async () => {
  const { written } = await costOf(
    new GraphChanges().upsertEdges(LINK, [{ src: keyOf(5), dst: keyOf(6), n: 1 }]),
  );
  expect(written).toEqual([`${LIST}n/part0/chunk0`]);
});

test('a new vertex reads no key chunk but the last, and the key file is as a whole write makes it', async () => {
  const { read, store } = await costOf(new GraphWriter().putVertexData('v', [{ id: keyOf(COUNT) }]));
  expect(read.filter((path) => path.startsWith('vertex'))).toEqual(
    ['age', 'id', 'rank'].map((group) => `vertex/v/${group}/chunk4`),
  );
  await new GraphWriter()
    .putVertexData('v', tableFromArrays({ id: numbers(COUNT + 1, keyOf) }))
    .write('whole', { store });
  const path = keyFilePath({ prefix: 'vertex/v/' });
  expect(Buffer.from(await store.read(`g/${path}`)).equals(await store.read(`whole/${path}`))).toBe(true);
  const again = appendGraph('g', new GraphWriter().putVertexData('v', [{ id: keyOf(12_345) }]), { store });
  await expect(again).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
});

test('a deleted vertex writes only the chunks and parts that name it or the vertex that moves', async () => {
  const { written, store } = await costOf(new GraphChanges().deleteVertices('v', [keyOf(17_000)]));
  const touched = written.flatMap(
    (path) => /(?:part|edge_count|offset\/chunk|v\/\w+\/chunk)(\d+)/.exec(path)?.[1] ?? [],
  );
  expect([...new Set(touched)].sort()).toEqual(['1', '4']);
  const vertices = (await GraphReader.open('g', { store })).vertices('v');
  expect([await vertices.findByKey(keyOf(17_000)), await vertices.findByKey(keyOf(COUNT - 1))]).toEqual([
    undefined,
    17_000,
  ]);
});

test('changes larger than the memory budget spill, and give the same files', async () => {
  const text = (length) => Array.from({ length }, (_, at) => `${at} ${'long '.repeat(40)}`);
  const changes = new GraphChanges()
    .deleteVertices('v', [keyOf(COUNT - 1), keyOf(COUNT - 3)])
    .upsertVertices(
      'v',
      tableFromArrays({ id: numbers(30_000, (at) => keyOf(29_999 - at)), note: text(30_000) }),
    )
    .upsertEdges(LINK, tableFromArrays({ ...ringOf(30_000, 1), note: text(30_000) }))
    .appendEdges(LINK, tableFromArrays({ ...ringOf(30_000, 77), note: text(30_000) }));
  const put = vi.spyOn(Spill.prototype, 'put');
  const results = [];
  for (const options of [
    { memory: '1GB', threads: 1 },
    { memory: '16MB', threads: 2 },
  ]) {
    const store = await copy();
    await updateGraph('g', changes, { store, ...options });
    results.push({
      spills: put.mock.calls.length,
      files: JSON.stringify(await filesOf(new Folder('g', store))),
    });
  }
  put.mockRestore();
  expect(results.map(({ spills }) => spills > 0)).toEqual([false, true]);
  expect(results[0].files === results[1].files).toBe(true);
});
