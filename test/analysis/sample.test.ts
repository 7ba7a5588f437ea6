import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sampleNeighborhoods } from '../../src/analysis.js';
import { appendGraph, GraphTransformer, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { quiet } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { EDGE, layouts, multigraphs, rowsOf, skewed, stored, writerOf } from './support.js';

const [ID, SRC, DST] = ['_graphArVertexIndex', '_graphArSrcIndex', '_graphArDstIndex'];
const range = (length) => Array.from({ length }, (_, at) => at);

/** `{ roots, links, TYPE: rows }`, over all batches. */
async function sample(graph, options, rootType = 'v') {
  const all = { roots: [] };
  for await (const { roots, vertices, edges, links } of sampleNeighborhoods(graph, rootType, {
    ...quiet,
    ...options,
  })) {
    all.roots.push(...Array.from(roots, Number));
    for (const [name, table] of Object.entries({ ...vertices, ...edges, ...(links && { links }) })) {
      all[name] = (all[name] ?? []).concat(rowsOf(table));
    }
  }
  return all;
}

/** Pearson's statistic for equally likely outcomes, in standard deviations from its mean. */
function deviation(outcomes, possible) {
  const counts = new Map();
  for (const outcome of outcomes) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  expect(counts.size).toBe(possible);
  const expected = outcomes.length / possible;
  const statistic = [...counts.values()].reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
  return Math.abs(statistic - (possible - 1)) / Math.sqrt(2 * (possible - 1));
}

const requests = fc.record({
  fanOut: fc.array(fc.constantFrom(0, 1, 2, 3, Infinity), { minLength: 1, maxLength: 4 }),
  direction: fc.constantFrom('out', 'in', 'both'),
  seed: fc.maxSafeNat(),
  edgeProperties: fc.constant({ 'v:e:v': ['serial'] }),
  vertexProperties: fc.constant({ v: ['id'] }),
});

test('each vertex of a sample draws its fan-out of its own edges, once', async () => {
  const property = fc.asyncProperty(multigraphs, requests, async ({ count, pairs }, request) => {
    const result = await sample(await stored(writerOf({ count, pairs })), request);
    expect(result.roots).toEqual(range(count));
    const reversals = { out: [false], in: [true], both: [false, true] }[request.direction];
    for (const root of result.roots) {
      const [vertices, edges] = [result.v, result['v:e:v'] ?? []].map((rows) =>
        rows.filter(({ _root }) => _root === root),
      );
      const ids = vertices.map((row) => row[ID]);
      expect(vertices.map(({ id }) => id)).toEqual([...new Set(ids)]);
      expect(
        edges.map((edge) => [edge[SRC], edge[DST], ids[edge._srcPosition], ids[edge._dstPosition]]),
      ).toEqual(edges.map(({ serial }) => [...pairs[serial], ...pairs[serial]]));
      const described = vertices.map(({ id }) => {
        const drawn = edges.filter((edge) => edge[edge._reversed ? DST : SRC] === id);
        const arrivals = edges
          .filter((edge) => edge[edge._reversed ? SRC : DST] === id)
          .map(({ _hop }) => _hop);
        const different = new Set(drawn.map(({ serial, _reversed }) => `${serial} ${_reversed}`)).size;
        return [id === root ? 0 : Math.min(...arrivals), drawn.map(({ _hop }) => _hop), different];
      });
      expect(described).toEqual(
        vertices.map(({ id, _hop }) => {
          const degree = reversals.flatMap((isReversed) =>
            pairs.filter((pair) => pair[Number(isReversed)] === id),
          ).length;
          const draws = Math.min(degree, request.fanOut[_hop] ?? 0);
          return [_hop, new Array(draws).fill(_hop + 1), draws];
        }),
      );
      expect(ids[0]).toBe(root);
    }
  });
  await fc.assert(property, { seed: 8, numRuns: 15 });
});

test('a seed gives the same samples in any layout, batching and company', async () => {
  const property = fc.asyncProperty(
    multigraphs,
    requests,
    layouts,
    fc.integer({ min: 3, max: 9 }),
    async (shape, rest, layout, batchSize) => {
      const request = { ...rest, links: { edge: EDGE, positives: 2, negatives: 2 } };
      const usual = await sample(
        await stored(writerOf(shape), { adjLists: ['ordered_by_source', 'ordered_by_dest'] }),
        request,
      );
      const graph = await stored(writerOf(shape), layout);
      expect(await sample(graph, { ...request, batchSize })).toEqual(usual);
      const root = shape.count - 1;
      expect((await sample(graph, { ...request, roots: [BigInt(root)] })).v).toEqual(
        usual.v.filter(({ _root }) => _root === root),
      );
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 15 });
});

describe('sampling is uniform', () => {
  // Vertex 0 has the neighbours 1 to 7, and each later vertex an edge to it.
  const ROOTS = 5000;
  const pairs = [...range(7).map((at) => [0, at + 1]), ...range(ROOTS).map((at) => [at + 8, 0])];
  const opened = stored(writerOf({ count: ROOTS + 8, pairs }));
  const subsets = (rows) =>
    range(rows.length / 3).map((at) => String(rows.slice(3 * at, 3 * at + 3).map((row) => row[DST])));

  test('over the 35 ways to draw 3 edges of 7, from root to root', async () => {
    const result = await sample(await opened, { fanOut: [1, 3], roots: range(ROOTS).map((at) => at + 8) });
    expect(deviation(subsets(result['v:e:v'].filter(({ _hop }) => _hop === 2)), 35)).toBeLessThan(3);
  });

  test('from seed to seed, and so are the roots kept, the positives and the negatives', async () => {
    const graph = await stored(
      writerOf({ count: 13, pairs: [2, 3, 3, 3, 7, 12].map((dst) => [5, dst]).concat(pairs.slice(0, 7)) }),
    );
    const [edges, roots, positives, negatives] = [[], [], [], []];
    for (const seed of range(350)) {
      edges.push(...subsets((await sample(graph, { fanOut: [3], roots: [0], seed }))['v:e:v']));
      roots.push(String((await sample(graph, { fanOut: [], roots: range(5), maxRoots: 2, seed })).roots));
      const { links } = await sample(graph, { fanOut: [], roots: [5], links: { edge: EDGE }, seed });
      positives.push(links[0][DST]);
      negatives.push(links[1][DST]);
    }
    expect(
      Math.max(deviation(edges, 35), deviation(roots, 10), deviation(positives, 4), deviation(negatives, 8)),
    ).toBeLessThan(3);
  });
});

test('positives are neighbours and negatives are not, and both are sampled around', async () => {
  const shape = skewed(12, 60);
  const result = await sample(await stored(writerOf(shape)), {
    fanOut: [1],
    links: { edge: EDGE, positives: 3, negatives: 12 },
  });
  for (const root of range(12)) {
    const isLinked = (id) => shape.pairs.some(([src, dst]) => src === root && dst === id);
    const others = range(12).filter((id) => id !== root);
    const links = result.links.filter((link) => link[SRC] === root);
    const ends = (sign) => links.filter(({ _positive }) => _positive === sign).map((link) => link[DST]);
    expect(ends(false)).toEqual(others.filter((id) => !isLinked(id)));
    expect(new Set(ends(true).filter(isLinked)).size).toBe(Math.min(3, others.filter(isLinked).length));
    const vertices = result.v.filter(({ _root }) => _root === root);
    expect(links.map(({ _dstPosition }) => vertices[_dstPosition])).toEqual(
      links.map((link) => ({ _root: root, _hop: 0, [ID]: link[DST] })),
    );
  }
});

describe('across types', () => {
  const pairsOf = (...pairs) => pairs.map(([src, dst]) => ({ src, dst }));
  const opened = stored(
    new GraphWriter()
      .putVertexData(
        'user',
        ['ann', 'bob', 'cy'].map((name) => ({ name })),
      )
      .putVertexData('item', [
        { name: 'pen', size: Float32Array.of(1, 2) },
        { name: 'ink', size: null },
      ])
      .putVertexData('shop', [{ name: 'mart' }])
      .putEdgeData(['user', 'likes', 'item'], pairsOf(['ann', 'ink'], ['bob', 'ink'], ['bob', 'pen']))
      .putEdgeData(['item', 'at', 'shop'], pairsOf(['ink', 'mart'])),
  );
  const vertexProperties = { user: ['name'], item: ['name', 'size'] };
  const found = (rows) => rows.map(({ _root, _hop, name }) => `${_root} ${_hop} ${name}`);

  test('edges are followed out, and an isolated root keeps its row', async () => {
    const result = await sample(await opened, { fanOut: [5, 5], vertexProperties, roots: [2, 1] }, 'user');
    expect(found(result.user)).toEqual(['2 0 cy', '1 0 bob']);
    expect(result.item.map(({ name, size }) => [name, size])).toEqual([
      ['pen', [1, 2]],
      ['ink', null],
    ]);
    expect(result['item:at:shop']).toEqual([
      { _root: 1, _hop: 2, [SRC]: 1, [DST]: 0, _srcPosition: 1, _dstPosition: 0, _reversed: false },
    ]);
  });

  test('or both ways, along chosen types', async () => {
    const options = {
      fanOut: [5, 5, 5],
      direction: 'both',
      edges: [['user', 'likes', 'item']],
      vertexProperties,
      roots: [0],
    };
    const result = await sample(await opened, options, 'user');
    expect(Object.keys(result)).toEqual(['roots', 'user', 'item', 'user:likes:item']);
    expect([found(result.user), found(result.item)]).toEqual([
      ['0 0 ann', '0 2 bob'],
      ['0 1 ink', '0 3 pen'],
    ]);
  });

  test.each([
    [{ fanOut: undefined }, 'needs the option "fanOut"'],
    [{ fanOut: [-1] }, 'a whole number or Infinity for each hop'],
    [{ seed: 0.5 }, '"seed"'],
    [{ fanout: [1] }, 'has no option "fanout"'],
    [{ direction: 'up' }, 'one of out, in, both'],
    [{ roots: [3] }, 'there is no vertex 3'],
    [{ roots: Int32Array.of(1, -1) }, 'there is no vertex -1'],
    [{ roots: [1, 0, 1] }, 'among the roots twice'],
    [{ vertexProperties: { user: ['age'] } }, '"age"'],
    [{ vertexProperties: { shop: ['name'] } }, 'the sample reaches user, item'],
    [{ links: { edge: ['item', 'at', 'shop'] } }, 'links start at the roots'],
  ])('%j is refused', async (options, message) => {
    await expect(sample(await opened, { fanOut: [1], ...options }, 'user')).rejects.toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining(message),
    });
  });

  test('a signal ends the stream', async () => {
    const controller = new AbortController();
    const options = {
      fanOut: [1],
      batchSize: 1,
      signal: controller.signal,
      onProgress: () => controller.abort(),
    };
    await expect(sample(await opened, options, 'user')).rejects.toMatchObject({ code: 'ABORTED' });
  });
});

describeWithData('GAR_TEST_DATA', 'another writer’s archive', (data) => {
  test('gives the samples of its copy in another layout, after an append too', async () => {
    const [fixture, store, file] = [
      new Folder(join(data, 'ldbc_sample/parquet')),
      new MemoryStore(),
      'theirs/ldbc_sample.graph.yml',
    ];
    // The folder's other graph files share these chunks, and would forbid the append.
    for (const path of await fixture.list('', { recursive: true }))
      if (!path.startsWith('ldbc_sample_')) await store.write(`theirs/${path}`, await fixture.require(path));
    const request = {
      store,
      fanOut: [3, 2],
      maxRoots: 60,
      edgeProperties: { 'person:knows:person': ['creationDate'] },
    };
    const compare = async () => {
      await GraphTransformer.relayout(file, 'ours', {
        store,
        ...quiet,
        vertexChunkSize: 500,
        edgeChunkSize: 4000,
        overwrite: true,
      });
      expect(await sample(file, request, 'person')).toEqual(await sample('ours', request, 'person'));
    };
    await compare();
    // An edge in each part, so that every chunk is written anew.
    const added = range(10).map((part) => ({ [SRC]: 100 * part, [DST]: 100 * part, creationDate: 'today' }));
    await appendGraph(file, new GraphWriter().putEdgeData(['person', 'knows', 'person'], added), {
      ...quiet,
      store,
    });
    await compare();
  });
});
