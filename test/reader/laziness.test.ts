import { expect, test } from 'vitest';
import { Cache } from '../../src/archive/cache.js';
import { GraphReader } from '../../src/graphar.js';
import { sendFile, serve } from '../store/server.js';
import { DST, largeGraph, noise, SRC, scanRows, watched } from './support.js';

const [VERTICES, DEGREE, KB] = [2 ** 17, 6, 1024];
const large = await largeGraph({ vertices: VERTICES, degree: DEGREE });

/** The graph over HTTP; `sent` has the size of each answer's body, by file. */
async function overHttp(options) {
  const sent = [];
  const { origin } = await serve(async (request, response) => {
    const bytes = await large.root.read(request.url.slice(1));
    if (!bytes) return response.writeHead(404).end();
    const [, first = 0, last = bytes.length - 1] = /(\d+)-(\d+)/.exec(request.headers.range) ?? [];
    if (request.method === 'GET')
      sent.push({ path: request.url, bytes: Math.min(last, bytes.length - 1) - first + 1 });
    sendFile(request, response, bytes);
  });
  const graph = await GraphReader.open(`${origin}/g.graph.yml`, options);
  const total = () => sent.reduce((sum, { bytes }) => sum + bytes, 0);
  return { graph, vertices: graph.vertices('v'), edges: graph.edges('v', 'e', 'v'), sent, total };
}

test('the neighbours of a vertex cost a few pages, and the next vertex nothing', async () => {
  const { edges, total } = await overHttp();
  expect(await edges.neighbors(70_000)).toEqual(large.neighborsOf(70_000));
  const cold = total();
  expect(cold).toBeLessThan(100 * KB);
  expect(await edges.neighbors(70_001)).toEqual(large.neighborsOf(70_001));
  expect(total()).toBe(cold);
  const { size } = await large.root.stat('edge/v_e_v/ordered_by_source/adj_list/part0/chunk0');
  expect(size).toBeGreaterThan(1000 * KB);
});

test('a key is found, or found absent, without a scan', async () => {
  const { vertices, total } = await overHttp();
  expect(await vertices.findByKey(large.keyOf(99_999))).toBe(99_999);
  expect(total()).toBeLessThan(150 * KB);
  expect(await vertices.findByKey(-1)).toBeUndefined();
  expect(total()).toBeLessThan(350 * KB);
  expect((await large.root.stat('vertex/v/key/chunk0')).size).toBeGreaterThan(700 * KB);
});

test('pages that follow one another come in one request, once for all who wait', async () => {
  const { edges, sent } = await overHttp();
  const ids = Array.from({ length: 20 }, (_, at) => 1000 * at);
  const [one, other] = await Promise.all([edges.neighbors(ids), edges.neighbors(ids)]);
  expect([one, other]).toEqual([ids.map(large.neighborsOf), one]);
  // The footer, then seven pages, each time with the checksums of their blocks.
  const folders = sent.filter(({ path }) => path.includes('adj_list')).map(({ path }) => path.split('/')[1]);
  expect(folders.sort()).toEqual(['_graphar', '_graphar', 'edge', 'edge']);
});

test('statistics spare a scan the row groups without a match, and a window those outside it', async () => {
  const { edges, total } = await overHttp();
  const rows = await scanRows(edges, { where: { column: SRC, eq: 100_000 } });
  expect(rows.map((row) => row[DST])).toEqual([...large.neighborsOf(100_000)]);
  const weights = Array.from({ length: DEGREE }, (_, at) => noise(DEGREE * 100_000 + at));
  expect(rows.map(({ weight }) => weight).sort()).toEqual(weights.sort());
  expect(await scanRows(edges, { where: { column: 'weight', lt: 0 } })).toEqual([]);
  expect(await scanRows(edges, { offset: DEGREE * 100_000, limit: DEGREE })).toEqual(rows);
  expect(total()).toBeLessThan(250 * KB);
});

test.each([0, 300 * KB])(
  'look-ups across all pages are right with a cache of %d bytes',
  async (cacheSize) => {
    const store = watched(large.root.store);
    const graph = await GraphReader.open('g', { store, cacheSize });
    const ids = Array.from({ length: 300 }, (_, at) => noise(at) % VERTICES);
    const edges = graph.edges('v', 'e', 'v');
    expect(await edges.neighbors(ids)).toEqual(ids.map(large.neighborsOf));
    expect(await graph.vertices('v').findByKey(ids.map(large.keyOf))).toEqual(ids);
    const [[sources]] = [await edges.neighbors([large.neighborsOf(77)[0]], { direction: 'in' })];
    expect([...sources]).toContain(77n);
    expect(graph.stored.files.cache.byteLength).toBeLessThanOrEqual(cacheSize);
  },
);

test('the cache drops what was used longest ago, and keeps no failure', async () => {
  const cache = new Cache(25_000);
  const put = (key) =>
    cache.get(
      key,
      async () => key,
      () => 10_000,
    );
  for (const key of ['a', 'b', 'a', 'c']) await put(key);
  await expect(
    cache.get(
      'd',
      () => Promise.reject(new Error('down')),
      () => 0,
    ),
  ).rejects.toThrow('down');
  expect(['a', 'b', 'c', 'd'].filter((key) => cache.find(key))).toEqual(['a', 'c']);
});
