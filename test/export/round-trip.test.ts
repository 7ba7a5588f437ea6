import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FILE_TYPES } from '../../src/codec/codec.js';
import { exportGraph } from '../../src/export/export-graph.js';
import { GraphInfo, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { importConfig, importGraph } from '../../src/import/import-graph.js';
import { archive, IDS } from '../check/support.js';
import { quiet, readGraph } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { contentOf, define, graphs, layouts, writerOf } from '../support/random-graphs.js';
import { tempFolder } from '../support/temp.js';

const RUNS = { seed: 4, numRuns: 5 };
const partRows = fc.option(fc.integer({ min: 4, max: 20 }), { nil: undefined });
const definitionsOf = ({ vertices, edges }) => [...vertices, ...edges].map((type) => type.dump());

/** Exports a graph, imports its `import.yml`, and gives the result's content and definition. */
async function throughConfig(graph, options = {}) {
  const store = new MemoryStore();
  await exportGraph(graph, 'out', { ...quiet, sourceStore: graph.store, store, ...options });
  await importConfig('out/import.yml', { ...quiet, out: 'copy', store, sourceStore: store });
  return { content: await readGraph('copy', { store }), info: await GraphInfo.load('copy', { store }) };
}

async function written(graph, layout) {
  const info = define(graph, layout, 'g', new MemoryStore());
  await writerOf(graph).write(info, quiet);
  return info;
}

test.each(FILE_TYPES)('any graph comes back from %s with its values, ids and layout', async (format) => {
  const comesBack = async (graph, layout, rows) => {
    const info = await written(graph, layout);
    const copy = await throughConfig(info, { format, partRows: rows });
    expect(copy.content).toEqual(contentOf(graph));
    expect(definitionsOf(copy.info)).toEqual(definitionsOf(info));
  };
  await fc.assert(fc.asyncProperty(graphs, layouts, partRows, comesBack), RUNS);
});

test('any graph that Neo4j can hold comes back through its typed headers', async () => {
  const holdable = (value) => {
    if (!Array.isArray(value)) return value;
    const items = value.filter((item) => item !== null && !String(item).includes(';'));
    return items.join(';') === '' ? null : items;
  };
  const tame = (table) => {
    for (const row of table.rows) for (const { name } of table.fields) row[name] = holdable(row[name]);
  };
  const comesBack = async (graph, layout) => {
    // The headers alone tell of no type without rows, and of no label without vertices.
    fc.pre([...graph.vertices, ...graph.edges].every(({ rows }) => rows.length > 0));
    fc.pre(
      graph.vertices.every(({ labels, rows }) =>
        labels.every((label) => rows.some((row) => row.labels.includes(label))),
      ),
    );
    [...graph.vertices, ...graph.edges].forEach(tame);
    const info = await written(graph, layout);
    const { store } = info;
    await exportGraph(info, 'out', { store, format: 'neo4j-csv' });
    const files = { vertices: ['out/a.csv', 'out/b.csv'], edges: ['out/a_e_a.csv', 'out/a_e_b.csv'] };
    await importGraph(files, 'copy', { ...quiet, store, sourceStore: store });
    const [copy, original] = [await readGraph('copy', { store }), contentOf(graph)];
    for (const { vertices } of [copy, original])
      for (const row of Object.values(vertices).flat()) row.labels?.sort();
    expect(copy).toEqual(original);
  };
  await fc.assert(fc.asyncProperty(graphs, layouts, comesBack), RUNS);
});

test.each(FILE_TYPES)(
  'odd names, and keys that are empty or look like other things, survive %s',
  async (format) => {
    const names = [' b ', 'A', 'a', 'x:int', '~id', '__proto__', 'é"\n', '1', 'null'];
    const rows = ['', '#', '007', 'NULL'].map((key) => Object.fromEntries(names.map((name) => [name, key])));
    const writer = new GraphWriter()
      .putVertexData('a: b', rows)
      .putVertexData('true', [{ k: '' }, { k: ' ' }])
      .putEdgeData(
        ['true', '../e', 'a: b'],
        [
          { from: '', to: '' },
          { from: ' ', to: '#' },
        ],
        { directed: false },
      );
    const { store } = (await archive({ writer })).root;
    const info = await GraphInfo.load('g', { store });
    const copy = await throughConfig(info, { format });
    expect(copy.content).toEqual(await readGraph(info));
    expect(definitionsOf(copy.info)).toEqual(definitionsOf(info));
  },
);

test.each(FILE_TYPES)('vertices that share a key keep their own edges through %s', async (format) => {
  const { root, edit } = await archive();
  await edit(`${IDS}chunk1`, '4,14', '4,11');
  const info = await GraphInfo.load('g', { store: root.store });
  const copy = await throughConfig(info, { format });
  expect(copy.content).toEqual(await readGraph(info));
  expect(copy.info.vertices[0].getPrimaryKey()).toBeUndefined();
});

describeWithData('GAR_TEST_DATA', 'the official fixtures', (data) => {
  test.each([
    ['neo4j', 'csv'],
    ['nebula', 'json'],
    ['modern_graph', 'orc'],
    ['ldbc_sample/parquet/ldbc_sample_with_feature.graph.yml', 'parquet'],
  ])('%s comes back from %s', async (fixture, format) => {
    const out = tempFolder();
    await exportGraph(`${data}/${fixture}`, out, { ...quiet, format });
    await importConfig(`${out}/import.yml`, { ...quiet, out: `${out}/copy` });
    expect(await readGraph(`${out}/copy`)).toEqual(await readGraph(`${data}/${fixture}`));
  });

  test.each([...FILE_TYPES, 'neo4j-csv'])('the %s tables import without a config', async (format) => {
    const out = tempFolder();
    const { files } = await exportGraph(`${data}/neo4j`, out, { format });
    const paths = files.slice(0, -1).map((file) => `${out}/${file}`);
    await importGraph({ vertices: paths.slice(0, 2), edges: paths.slice(2) }, `${out}/copy`, quiet);
    expect(await readGraph(`${out}/copy`)).toEqual(await readGraph(`${data}/neo4j`));
  });
});
