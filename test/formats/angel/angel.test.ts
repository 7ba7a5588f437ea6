import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GraphWriter, importAngel } from '../../../src/graphar.js';
import { readGraph } from '../../support/graphs.js';
import { linesOf, sandbox } from '../learning/support.js';

async function imported(tables, more = {}) {
  const box = await sandbox(tables);
  const files = Object.fromEntries(Object.keys(tables).map((name) => [name, name]));
  await importAngel(files, 'g', { ...box.options, ...more });
  return box;
}

test.each([' ', ',', '\t'])('edges parted by %j join their features and some labels', async (gap) => {
  const { store, warnings } = await imported({
    edges: '\ufeff9007199254740993 2 4\r\n2 3 0\r\n'.replaceAll(' ', gap),
    features: '9007199254740993\t0.5 1e2\n2\t-1 0\n',
    labels: '8 1\n2 6',
  });
  expect(await readGraph('g', { store })).toEqual({
    vertices: {
      node: [
        { id: 9007199254740993n, features: [0.5, 100], label: null },
        { id: 2n, features: [-1, 0], label: 6 },
        { id: 8n, features: null, label: 1 },
        { id: 3n, features: null, label: null },
      ],
    },
    edges: {
      'node:edge:node': [
        { src: 0, dst: 1, type: 4 },
        { src: 1, dst: 3, type: 0 },
      ],
    },
  });
  expect(warnings).toEqual([
    expect.stringContaining('Java info module cannot load a type list<T>'),
    expect.stringMatching(/only in the edge table.*: 1$/),
  ]);
});

test('sparse features are two lists, and several labels one', async () => {
  const { store } = await imported({ edges: '1 2', features: '1\t\n2\t3:0.5 70:1\n', labels: '2 0 1 1' });
  expect((await readGraph('g', { store })).vertices.node).toEqual([
    { id: 1n, feature_indices: [], feature_values: [], label: null },
    { id: 2n, feature_indices: [3, 70], feature_values: [0.5, 1], label: [0, 1, 1] },
  ]);
});

test('any tables survive import and export', async () => {
  const id = fc.oneof(
    fc.bigInt(0n, 9n),
    fc.bigInt(2n ** 63n - 3n, 2n ** 63n - 1n),
    fc.constant(-(2n ** 63n)),
  );
  const value = fc.integer({ min: -9999, max: 9999 }).map((n) => n / 100);
  const table = (lead, rest) =>
    fc
      .uniqueArray(fc.tuple(id, rest), { selector: ([key]) => key })
      .map((rows) => rows.map(([key, items]) => key + lead + items.join(' ')));
  const spaced = (...parts) => fc.array(fc.tuple(...parts).map((row) => row.join(' ')));
  const pairs = fc.array(
    fc.tuple(fc.nat(), value).map((pair) => pair.join(':')),
    { maxLength: 3 },
  );
  const tables = fc.record(
    {
      edges: fc.oneof(spaced(id, id), spaced(id, id, fc.integer())),
      features: fc.oneof(table('\t', fc.tuple(value, value)), table('\t', pairs)),
      labels: fc.oneof(table(' ', fc.tuple(value)), table(' ', fc.tuple(value, value))),
    },
    { requiredKeys: ['edges'] },
  );
  const survives = async (given) => {
    const texts = Object.entries(given).map(([name, lines]) => [name, lines.join('\n')]);
    const { exported } = await imported(Object.fromEntries(texts), { vertexChunkSize: 6, edgeChunkSize: 4 });
    const files = await exported('g', 'angel');
    for (const [name, lines] of Object.entries(given))
      expect(linesOf(files[`${name}.txt`]).sort()).toEqual(lines.toSorted());
  };
  const empty = { edges: [], features: [], labels: [] };
  await fc.assert(fc.asyncProperty(tables, survives), { seed: 8, numRuns: 8, examples: [[empty]] });
});

test.each([
  ['edges', '1 2\n1 x', /column "dst", value "x": not an integer/],
  ['edges', '1 2\n1 2 3', /value "1 2 3": this line has 3 fields/],
  ['edges', '1,2,0\n1,,2', /column "dst", value ""/],
  ['edges', '1 2 0\n1 2 0.5', /column "type", value "0.5"/],
  ['edges', '\n1 2 3 4', /an edge is "src dst"/],
  ['features', '1\t1 2\n2\t1', /this line has 2 fields/],
  ['features', '1\t1:2\n2\t7', /value "7": not index:value/],
  ['features', '1\t1\n1\t2', /value "1"/],
  ['labels', '1 1\n1 2', /has a label on an earlier line/],
])('%s %j are refused with the line', async (file, text, message) => {
  const error = await imported({ edges: '1 2', [file]: text }).catch((error) => error);
  expect(error).toMatchObject({ file, line: 2, message: expect.stringMatching(message) });
});

async function shop() {
  const box = await sandbox();
  await new GraphWriter()
    .putVertexData('user', [{ id: 5n, name: 'ann', age: 30n, taste: [0.5, 2], isNew: true, seen: [] }])
    .putVertexData('item', [{ id: 7n }, { id: 8n }])
    .putEdgeData(['user', 'likes', 'user'], [{ a: 5n, b: 5n }])
    .putEdgeData(['user', 'buys', 'item'], [{ a: 5n, b: 7n, price: 1.5 }])
    .write('g', box.options);
  box.warnings.length = 0;
  return box;
}

test('another archive gives the chosen properties, and names all that it leaves out', async () => {
  const { exported, warnings } = await shop();
  const files = await exported('g', 'angel', { featureProperties: ['age', 'taste'], labelProperty: 'isNew' });
  expect(files).toMatchObject({
    'edges.txt': '5 5 0\n5 7 1\n',
    'features.txt': '5\t30 0.5 2\n',
    'labels.txt': '5 1\n',
  });
  expect(JSON.parse(files['legend.json']).edgeTypes).toEqual(['user:likes:user', 'user:buys:item']);
  const expected = [/"name", "seen"$/, /"price"$/, /no table names them: 1$/, /no features.*: 1$/];
  expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test('text is no feature', async () => {
  const { exported } = await shop();
  await expect(exported('g', 'angel', { featureProperties: ['name'] })).rejects.toThrow(/"name" as numbers/);
});

test('a third field is a weight where the table is said to be weighted, even if it is whole', async () => {
  const { store, options } = await sandbox({ 'edges.txt': '1 2 3\n2 1 0.25' });
  await importAngel({ weightedEdges: 'edges.txt' }, 'g', options);
  expect((await readGraph('g', { store })).edges['node:edge:node']).toEqual([
    { src: 0, dst: 1, weight: 3 },
    { src: 1, dst: 0, weight: 0.25 },
  ]);
  await expect(importAngel({ edges: 'edges.txt' }, 'h', options)).rejects.toThrow(
    /line 2.*--angel-weighted-edges/,
  );
  const both = { edges: 'edges.txt', weightedEdges: 'edges.txt' };
  await expect(importAngel(both, 'h', options)).rejects.toThrow("name Angel's edge table");
});
