import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { pageRank, shortestPath, traverse } from '../../src/analysis.js';
import { GraphReader, GraphWriter } from '../../src/graphar.js';
import { sendFile, serve } from '../store/server.js';
import { quiet } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';
import { EDGE, layouts, multigraphs, skewed, stored, writerOf } from './support.js';

const KNOWS = ['person', 'knows', 'person'];
const LIVES = ['person', 'lives', 'city'];

/** Ann knows Bob and Cy, who both know Dee. The person Rome has a city's key. */
function people(layout, { directed = true, km = [1, 5, 9, 1] } = {}) {
  const ages = { ann: 30, bob: 17, cy: 40, dee: 50, rome: 60 };
  const knows = ['ann bob', 'ann cy', 'bob dee', 'cy dee'].map((pair, at) => {
    const [src, dst] = pair.split(' ');
    return { src, dst, km: km[at], note: 'x' };
  });
  const lives = [
    { src: 'dee', dst: 'oslo' },
    { src: 'rome', dst: 'oslo' },
  ];
  const writer = new GraphWriter()
    .putVertexData(
      'person',
      Object.entries(ages).map(([id, age]) => ({ id, age })),
    )
    .putVertexData('city', [{ id: 'oslo' }, { id: 'rome' }])
    .putEdgeData(KNOWS, knows, { directed })
    .putEdgeData(LIVES, lives);
  return stored(writer, layout);
}

/** The least cost of every vertex, by relaxing all edges as often as there are vertices. */
function costsByDefinition(count, edges, start) {
  const costs = Array.from({ length: count }, (_, id) => (id === start ? 0 : Number.POSITIVE_INFINITY));
  for (let round = 0; round < count; round++)
    for (const [src, dst, weight] of edges) costs[dst] = Math.min(costs[dst], costs[src] + weight);
  return costs;
}

test('hops and paths are those of the definition, whatever lists the archive has', async () => {
  const directions = fc.constantFrom('out', 'in', 'both');
  const property = fc.asyncProperty(
    multigraphs,
    layouts,
    directions,
    fc.nat(20),
    async (shape, layout, direction, least) => {
      const graph = await stored(writerOf(shape), layout);
      const where = least < 10 ? undefined : { e: { column: 'serial', gte: least } };
      const edges = shape.pairs
        .flatMap(([src, dst], serial) => [
          ...(direction === 'in' ? [] : [[src, dst, serial]]),
          ...(direction === 'out' ? [] : [[dst, src, serial]]),
        ])
        .filter(([, , serial]) => !where || serial >= least);
      const start = least % shape.count;
      for (const weight of [undefined, 'serial']) {
        const weighted = edges.map(([src, dst, serial]) => [src, dst, weight ? serial : 1]);
        const costs = costsByDefinition(shape.count, weighted, start);
        for (let end = 0; end < shape.count; end += 3) {
          const path = await shortestPath(graph, EDGE, start, end, { direction, weight, where });
          expect(path?.cost ?? Number.POSITIVE_INFINITY).toBe(costs[end]);
          if (!path) continue;
          const cheapest = (src, dst) =>
            Math.min(...weighted.filter((edge) => edge[0] === src && edge[1] === dst).map((edge) => edge[2]));
          const sum = path.keys.slice(1).reduce((sum, key, at) => sum + cheapest(path.keys[at], key), 0);
          expect([path.keys[0], path.keys.at(-1), sum]).toEqual([start, end, path.cost]);
        }
        if (weight) continue;
        const near = costs
          .map((hops, key) => ({ type: 'v', key, hops }))
          .filter(({ hops }) => hops > 0 && hops <= 3);
        const reached = await traverse(graph, EDGE, start, { direction, where, hops: 3 });
        expect(reached).toEqual(near.sort((one, other) => one.hops - other.hops));
      }
    },
  );
  await fc.assert(property, { numRuns: 40, seed: 17 });
});

describe.each([['ordered_by_source', 'ordered_by_dest'], ['unordered_by_dest']])(
  'with the lists %s %s',
  (...adjLists) => {
    test('a walk crosses vertex types, each edge type in its own direction', async () => {
      const graph = await people({ adjLists });
      const edges = [KNOWS, { type: LIVES, direction: 'both' }];
      expect(await shortestPath(graph, edges, 'cy', { type: 'person', key: 'rome' })).toEqual({
        keys: ['cy', 'dee', 'oslo', 'rome'],
        types: ['person', 'person', 'city', 'person'],
        cost: 3,
      });
      expect(await shortestPath(graph, edges, 'oslo', 'cy')).toBeNull();
      expect(await traverse(graph, edges, ['bob', 'oslo'], { hops: Number.POSITIVE_INFINITY })).toEqual([
        { type: 'person', key: 'dee', hops: 1 },
        { type: 'person', key: 'rome', hops: 1 },
      ]);
    });

    test('a vertex that fails its condition is neither given nor passed through', async () => {
      const graph = await people({ adjLists });
      const keys = async (options) =>
        (await traverse(graph, KNOWS, 'ann', { hops: 2, ...options })).map(({ key }) => key);
      expect(await keys({ where: { person: 'age >= 35' } })).toEqual(['cy', 'dee']);
      expect(await keys({ where: { person: 'age > 45' } })).toEqual([]);
      expect(await keys({ limit: 2 })).toEqual(['bob', 'cy']);
      expect(await keys({ limit: 0 })).toEqual([]);
      const options = { weight: 'km', where: { person: 'age < 20' } };
      expect(await shortestPath(graph, KNOWS, 'ann', 'dee', options)).toMatchObject({
        keys: ['ann', 'bob', 'dee'],
        cost: 10,
      });
    });

    test('an undirected edge leads both ways unless a direction is stated', async () => {
      const graph = await people({ adjLists }, { directed: false });
      expect((await shortestPath(graph, KNOWS, 'dee', 'ann', { weight: 'km' })).keys).toEqual([
        'dee',
        'cy',
        'ann',
      ]);
      expect(await shortestPath(graph, KNOWS, 'dee', 'ann', { direction: 'out' })).toBeNull();
    });
  },
);

test('searches that run at the same time in one reader do not disturb each other', async () => {
  const graph = await stored(writerOf(skewed(200, 500)), {
    adjLists: ['ordered_by_source', 'ordered_by_dest'],
  });
  const path = (to) => shortestPath(graph, EDGE, 0, to, { weight: 'serial' });
  const [ends, oneByOne] = [[5, 20, 60, 90, 140], []];
  for (const to of ends) oneByOne.push(await path(to));
  expect(oneByOne.filter(Boolean).length).toBeGreaterThan(2);
  expect(await Promise.all(ends.map(path))).toEqual(oneByOne);
});

test('a wrong call is refused with what is wrong', async () => {
  const graph = await people();
  const path = (edges, from, options) => shortestPath(graph, edges, from, 'dee', options);
  const cases = [
    [() => path(KNOWS, 'zed'), 'NOT_FOUND', /has no vertex with the key "zed"/],
    [() => path([KNOWS, LIVES], 'zed', { direction: 'both' }), 'NOT_FOUND', /"person".*"city"/],
    [
      () => path([KNOWS, LIVES], 'rome', { direction: 'both' }),
      'INVALID_ARGUMENT',
      /each have the key "rome"/,
    ],
    [() => path(KNOWS, { type: 'persn', key: 'ann' }), 'INVALID_ARGUMENT', /did you mean "person"/],
    [() => path(['person', 'knws', 'person'], 'ann'), 'INVALID_ARGUMENT', /knows/],
    [() => path([], 'ann'), 'INVALID_ARGUMENT', /name an edge type/],
    [() => path('knows', 'ann'), 'INVALID_ARGUMENT', /name an edge type/],
    [() => path(KNOWS, 'ann', { weight: 'nte' }), 'INVALID_ARGUMENT', /did you mean "note"/],
    [() => path(KNOWS, 'ann', { weight: 'note' }), 'INVALID_ARGUMENT', /must be a number/],
    [() => path(KNOWS, 'ann', { where: { persn: 'age > 1' } }), 'INVALID_ARGUMENT', /did you mean "person"/],
    [() => path(KNOWS, 'ann', { signal: AbortSignal.abort() }), 'ABORTED', /./],
    [() => traverse(graph, KNOWS, 'ann', { hops: -1 }), 'INVALID_ARGUMENT', /hops/],
    [() => pageRank(graph, KNOWS, { damping: 2 }), 'INVALID_ARGUMENT', /damping/],
  ];
  for (const [call, code, message] of cases)
    await expect(call()).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test.each(['parquet', 'csv'])('a negative weight in %s is an error even off the path', async (fileType) => {
  const graph = await people({ fileType }, { km: [1, 5, 9, -7] });
  const fault = { code: 'INVALID_VALUE', column: 'km', value: '-7' };
  await expect(shortestPath(graph, KNOWS, 'ann', 'bob', { weight: 'km' })).rejects.toMatchObject(fault);
  await expect(pageRank(graph, KNOWS, { weight: 'km' })).rejects.toMatchObject(fault);
  const options = { weight: 'km', where: { knows: 'km >= 0' } };
  expect((await shortestPath(graph, KNOWS, 'ann', 'dee', options)).cost).toBe(10);
});

test.each([null, Number.NaN])('the weight %s is not taken for 0', async (km) => {
  const graph = await people({}, { km: [km, 0.5, 9, 1] });
  await expect(shortestPath(graph, KNOWS, 'ann', 'dee', { weight: 'km' })).rejects.toMatchObject({
    code: 'INVALID_VALUE',
  });
});

test('an int64 key past 2^53 comes back whole', async () => {
  const [one, other] = [2n ** 60n + 1n, 2n ** 60n + 2n];
  const writer = new GraphWriter()
    .putVertexData('v', [{ id: one }, { id: other }])
    .putEdgeData(EDGE, [{ src: one, dst: other }]);
  const graph = await stored(writer);
  expect((await shortestPath(graph, EDGE, one, String(other))).keys).toEqual([String(one), String(other)]);
  expect((await traverse(graph, EDGE, one, { bigint: true }))[0].key).toBe(other);
});

test('ranks are the same whether the edges stay in memory or are spilled', async () => {
  const graph = await stored(writerOf(skewed(500, 5000)));
  const [roomy, tight] = [
    await pageRank(graph, EDGE, { top: 500 }),
    await pageRank(graph, EDGE, { top: 3, memory: '4KB' }),
  ];
  expect(tight.top).toEqual(roomy.top.slice(0, 3));
  const scores = [...roomy.vertices.v.getChild('rank')];
  expect(roomy.top.map(({ key }) => scores[key])).toEqual(scores.toSorted((one, other) => other - one));
  expect(scores.reduce((sum, score) => sum + score)).toBeCloseTo(1, 12);
  expect((await pageRank(graph, EDGE, { rounds: 2 })).rounds).toBe(2);
});

test('over HTTP, a walk fetches a small share of the archive, unless it lacks the list that it needs', async () => {
  const [folder, count, degree] = [tempFolder(), 2 ** 17, 8];
  const { tableFromArrays } = await import('apache-arrow');
  const src = Int32Array.from({ length: count * degree }, (_, edge) => Math.floor(edge / degree));
  const dst = src.map((id, edge) => (id + 1 + (Math.imul(edge, 0x9e3779b1) >>> 22)) % count);
  await new GraphWriter()
    .putVertexData('v', tableFromArrays({ id: Int32Array.from({ length: count }, (_, id) => id) }))
    .putEdgeData(EDGE, tableFromArrays({ src, dst, km: Float64Array.from(dst, (id) => Math.sqrt(id)) }))
    .write(folder, { ...quiet, name: 'g' });
  const sizes = readdirSync(folder, { recursive: true }).map((path) => statSync(join(folder, path)));
  const total = sizes.reduce((sum, status) => sum + (status.isFile() ? status.size : 0), 0);
  let sent = 0;
  const { origin } = await serve((request, response) => {
    const path = join(folder, request.url);
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return response.writeHead(404).end();
    const content = readFileSync(path);
    const [, first = 0, last = content.length] = /(\d+)-(\d+)/.exec(request.headers.range ?? '') ?? [];
    if (request.method === 'GET') sent += Math.min(content.length, Number(last) + 1) - Number(first);
    sendFile(request, response, content);
  });
  const warnings = [];
  const fetched = async (walk) => {
    sent = 0;
    await walk(await GraphReader.open(`${origin}/g.graph.yml`), {
      onWarning: (message) => warnings.push(message),
    });
    return sent / total;
  };

  const twoHops = dst[dst[0] * degree + 3];
  const hops = async (graph, options) =>
    expect(await traverse(graph, EDGE, 0, { hops: 2, ...options })).toContainEqual({
      type: 'v',
      key: twoHops,
      hops: 2,
    });
  const path = (weight) => async (graph, options) =>
    expect((await shortestPath(graph, EDGE, 0, twoHops, { weight, ...options })).keys.at(-1)).toBe(twoHops);
  for (const walk of [hops, path(), path('km')]) expect(await fetched(walk)).toBeLessThan(0.08);
  expect(warnings).toEqual([]);

  const against = async (graph, options) => {
    for (let call = 0; call < 2; call++)
      expect((await traverse(graph, EDGE, dst[0], { direction: 'in', ...options }))[0].key).toBe(0);
  };
  expect(await fetched(against)).toBeGreaterThan(0.1);
  expect(warnings).toEqual([expect.stringMatching(/no list ordered_by_dest.*1048576 edges/)]);
});
