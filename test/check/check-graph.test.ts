import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkGraph } from '../../src/check/check-graph.js';
import { GraphWriter, MemoryStore } from '../../src/graphar.js';
import { quiet } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { contentOf, define, graphs, layouts, writerOf } from '../support/random-graphs.js';
import { archive, IDS, NAMES, OUT } from './support.js';

const sum = (counts) => Object.values(counts).reduce((total, count) => total + count, 0);

describeWithData('GAR_TEST_DATA', 'the official fixtures', (data) => {
  test.each([
    ['modern_graph', 6, 6],
    ['ldbc_sample/orc', 903, 6626],
    ['ldbc_sample/parquet/ldbc_sample.graph.yml', 903, 6626],
    ['ldbc_sample/parquet/ldbc_sample_date.graph.yml', 903, 6626],
    ['ldbc_sample/parquet/ldbc_sample_timestamp.graph.yml', 903, 6626],
    ['ldbc_sample/parquet/ldbc_sample_with_feature.graph.yml', 903, 6626, /Java info module/],
    ['ldbc_sample/csv', 903, 6626, /respells text in CSV .*"creationDate"/],
    ['java/ldbc_sample/csv', 903, 6626, /respells text in CSV/],
    ['ldbc_sample/json', 903, 6626, /calls the file type json invalid/],
    ['neo4j', 171, 253, /misreads ids and offsets .*"_graphArOffset" is int32/],
    ['nebula', 81, 233, /no data was found at the prefix/, /without _graphArVertexIndex/, /is int32/],
  ])('%s is sound', async (graph, vertices, edges, ...warnings) => {
    const report = await checkGraph(`${data}/${graph}`);
    expect([report.faults, sum(report.vertices), sum(report.edges)]).toEqual([[], vertices, edges]);
    expect(report.warnings).toEqual(warnings.map((warning) => expect.stringMatching(warning)));
  });

  test('ldbc/parquet has data for two of its types', async () => {
    const { vertices, edges, faults, warnings } = await checkGraph(`${data}/ldbc/parquet`);
    expect(vertices).toEqual({ organisation: 7955, person: 1528, place: null });
    expect(Object.values(edges)).toEqual([null, null]);
    expect(faults.map(({ code, file }) => `${code} ${file.split('/').at(-1)}`)).toEqual(
      Array(5).fill('NOT_FOUND vertex_count'),
    );
    expect(warnings).toEqual([expect.stringContaining('Spark reader cannot load a cardinality')]);
  });

  test.each([
    ['ldbc', 8 + 2 * 23],
    ['transformer', 1 + 2],
  ])('%s has only YAML', async (graph, lists) => {
    const { faults } = await checkGraph(`${data}/${graph}`);
    expect(faults.map(({ code }) => code)).toEqual(Array(lists).fill('NOT_FOUND'));
  });
});

describeWithData('GAR_TEST_DATA_2023', 'the fixtures of 2023', (data) => {
  test.each(['modern_graph', 'ldbc_sample/csv', 'ldbc_sample/orc', 'ldbc_sample/parquet'])(
    '%s is sound',
    async (graph) => {
      const { faults, warnings } = await checkGraph(`${data}/${graph}`);
      expect(faults).toEqual([]);
      expect(warnings[0]).toContain('without _graphArVertexIndex');
    },
  );
});

test('any graph that is written in any layout is sound', async () => {
  const isSound = async (graph, layout) => {
    const store = new MemoryStore();
    const info = define(graph, layout, 'g', store);
    await writerOf(graph).write(info, quiet);
    const { vertices, edges } = contentOf(graph);
    const counts = (tables) =>
      Object.fromEntries(Object.entries(tables).map(([type, rows]) => [type, rows.length]));
    expect(await checkGraph(info)).toMatchObject({
      faults: [],
      vertices: counts(vertices),
      edges: counts(edges),
    });
  };
  await fc.assert(fc.asyncProperty(graphs, layouts, isSound), { seed: 4, numRuns: 10 });
});

describe('warnings', () => {
  test.each([
    [['say "hi"', 'x'], 'escape quotes in CSV differently'],
    [['two\nlines', 'x'], 'splits a CSV row'],
    [[null, 'x'], 'reads a null text in CSV as empty'],
    [['007', '8'], 'respells text in CSV'],
    [['007', 'x']],
    [['7', '8']],
  ])('of the CSV values %j', async (names, ...warnings) => {
    const writer = new GraphWriter().putVertexData(
      'v',
      names.map((name, id) => ({ id, name })),
    );
    const report = await (await archive({ writer })).check();
    expect(report).toMatchObject({
      ok: true,
      warnings: warnings.map((text) => expect.stringContaining(text)),
    });
  });

  test.each([
    ['a column that the YAML lacks', ({ edit }) => edit(`${NAMES}chunk1`, /\n/g, ',"x"\n')],
    ["not in the YAML's order", ({ edit }) => edit(`${NAMES}chunk1`, /(.+),(.+)/g, '$2,$1')],
    [
      'was interrupted before it changed the graph',
      ({ write }) => write('_graphar.lock', '{"token":"t","renewed":1}'),
    ],
    ['need count files', ({ root }) => root.remove(`${OUT}vertex_count`)],
    ['left this folder', ({ write }) => write('_graphar.stage/files/x', '')],
    ['left a temporary file', ({ write }) => write(`${IDS}.abc.graphar-tmp`, '')],
    [
      'has the dst_chunk_size 4',
      ({ edit }) => edit('v_e_v.edge.yml', 'dst_chunk_size: 3', 'dst_chunk_size: 4'),
    ],
    [
      'ends at "w", which the graph lacks',
      ({ edit }) => edit('v_e_v.edge.yml', 'dst_type: v', 'dst_type: w'),
    ],
    [
      'a group with a user type is not checked',
      async ({ edit }) => {
        await edit('v.vertex.yml', 'data_type: string', 'data_type: point');
        await edit('v.vertex.yml', 'gar/v1', 'gar/v1 (point)');
      },
    ],
  ])('%s', async (warning, change) => {
    const graph = await archive({ adjLists: ['ordered_by_source'] });
    expect((await graph.check()).warnings).toEqual([]);
    await change(graph);
    const { faults, warnings } = await graph.check();
    expect([faults, warnings.at(-1)]).toEqual([[], expect.stringContaining(warning)]);
  });
});

test('a store that cannot list is checked but for strays', async () => {
  const { root, check } = await archive({ checksums: true });
  const store = { read: (...args) => root.store.read(...args), stat: (...args) => root.store.stat(...args) };
  expect(await checkGraph('g/graph.graph.yml', { store })).toEqual({
    ...(await check()),
    warnings: [expect.stringContaining('stray files are not looked for')],
  });
});

test('it reports progress, and an abort ends it', async () => {
  const { check } = await archive();
  const heard = [];
  await check({ onProgress: (progress) => heard.push(progress) });
  expect(heard.at(-1)).toEqual({ stage: 'check', subject: 'v:e:v ordered_by_dest', rows: 6, fraction: 1 });
  const controller = new AbortController();
  await expect(
    check({ signal: controller.signal, onProgress: () => controller.abort() }),
  ).rejects.toMatchObject({
    code: 'ABORTED',
  });
});

test('a timer can abort it, though the store never lets one run', async () => {
  const { check } = await archive();
  const controller = new AbortController();
  const onProgress = () => {
    setTimeout(() => controller.abort());
    // Stands for the work on a large chunk.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 120);
  };
  await expect(check({ signal: controller.signal, onProgress })).rejects.toMatchObject({ code: 'ABORTED' });
});
