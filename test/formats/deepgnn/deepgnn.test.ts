import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readFeatures } from '../../../src/analysis.js';
import { GraphReader, GraphWriter, importDeepGnn } from '../../../src/graphar.js';
import { readGraph } from '../../support/graphs.js';
import { linesOf, sandbox } from '../learning/support.js';

const node = (id, more = {}) => ({ node_id: id, node_type: 0, node_weight: 1, edge: [], ...more });
const edge = (src, dst, more = {}) => ({ src_id: src, dst_id: dst, edge_type: 0, weight: 1, ...more });
const textOf = (nodes) => nodes.map((one) => JSON.stringify(one)).join('\n');
const parsed = (text) => linesOf(text).map((line) => JSON.parse(line));

async function imported(text, more = {}) {
  const box = await sandbox({ 'graph.json': text });
  return { ...box, report: await importDeepGnn('graph.json', 'g', { ...box.options, ...more }) };
}

test('a node is found by its id, and gives its feature', async () => {
  const nodes = Array.from({ length: 100 }, (_, at) => {
    const id = (at * 7919) % 10_000;
    const edges = [0, 1, 2].map((type) => edge(id, 20_000 + at + type, { edge_type: type }));
    return node(id, { float_feature: { 0: [id, at], 1: Array(64).fill(at / 7) }, edge: edges });
  });
  const { store, report } = await imported(textOf(nodes));
  expect(report).toMatchObject({
    vertices: { node: 202 },
    edges: { 'node:edge:node': 300 },
    createdVertices: 102,
  });
  const graph = await GraphReader.open('g', { store });
  const id = await graph.vertices('node').findByKey(3981);
  expect(await readFeatures(graph, 'node', 'float_feature_0', [id])).toEqual(Float32Array.of(3981, 99));
});

test('each kind of feature has its properties, and 64-bit integers keep their digits', async () => {
  const line =
    '{"node_id":9007199254740993,"node_type":2,"node_weight":1.3,"created_at":5,"binary_feature":{"2":"é\\"\\n"},' +
    '"float_feature":{"3":[{"created_at":1,"values":[0.5]}]},"int64_feature":{"1":[-9223372036854775808]},' +
    '"sparse_int8_feature":{"4":{"coordinates":[[5,13],[7,25]],"values":[-1,9]}},' +
    '"uint64_feature":{"0":[18446744073709551615,1]},"edge":[{"src_id":9007199254740993,' +
    '"dst_id":9007199254740992,"edge_type":1,"weight":2,"double_feature":{"0":[0.1,NaN,-0.0]}}]}\n';
  const { store, exported, warnings } = await imported(line);
  const { vertices, edges } = await readGraph('g', { store });
  expect(vertices.node[0]).toEqual({
    node_id: 9007199254740993n,
    node_type: 2,
    node_weight: 1.3,
    created_at: 5n,
    binary_feature_2: 'é"\n',
    float_feature_3_history: '[{"created_at":1,"values":[0.5]}]',
    int64_feature_1: [-(2n ** 63n)],
    sparse_int8_feature_4_coordinates: [5n, 13n, 7n, 25n],
    sparse_int8_feature_4_dimensions: 2,
    sparse_int8_feature_4_values: [-1, 9],
    uint64_feature_0: ['18446744073709551615', '1'],
  });
  expect(vertices.node[1]).toMatchObject({ node_id: 9007199254740992n, node_type: null });
  expect(edges['node:edge:node']).toEqual([
    { src: 0, dst: 1, edge_type: 1, weight: 2, double_feature_0: [0.1, Number.NaN, -0] },
  ]);
  expect((await exported('g', 'deepgnn'))['graph.json']).toBe(line);
  expect(warnings).toEqual([expect.stringContaining('Java info module cannot load a type list<T>')]);
});

test('any file survives import and export, in any layout', async () => {
  const list = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
  const byId = (ids, value) =>
    fc.dictionary(fc.constantFrom(...ids), value, { minKeys: 1, noNullPrototype: true });
  const features = fc.record(
    {
      float_feature: byId(['0', '10'], list(fc.integer({ min: -999, max: 999 }).map((n) => n / 8))),
      uint64_feature: byId(['1'], list(fc.maxSafeNat())),
      binary_feature: byId(['2', '3'], fc.string({ unit: 'binary' })),
      sparse_int32_feature: byId(
        ['4'],
        fc.record({
          coordinates: fc.oneof(list(fc.nat()), list(fc.tuple(fc.nat(), fc.nat()))),
          values: list(fc.integer()),
        }),
      ),
      removed_at: fc.integer(),
    },
    { requiredKeys: [] },
  );
  const edges = fc.array(fc.tuple(fc.nat(15), fc.nat(2), fc.nat(), features), { maxLength: 4 });
  const files = fc.uniqueArray(fc.tuple(fc.nat(12), fc.nat(2), features, edges), { selector: ([id]) => id });
  const layouts = fc.record({
    vertexChunkSize: fc.integer({ min: 4, max: 9 }),
    edgeChunkSize: fc.integer({ min: 4, max: 9 }),
    adjLists: fc.constantFrom(['ordered_by_source'], ['unordered_by_dest']),
  });
  const order = (one) => [one.dst_id, one.edge_type, one.weight].join();
  const sorted = (nodes) =>
    nodes.map((one) => ({ ...one, edge: one.edge.toSorted((a, b) => order(a).localeCompare(order(b))) }));
  const survives = async (specs, layout) => {
    const nodes = specs.map(([id, type, more, out]) =>
      node(id, {
        ...more,
        node_type: type,
        edge: out.map(([dst, kind, weight, rest]) => edge(id, dst, { ...rest, edge_type: kind, weight })),
      }),
    );
    const { exported } = await imported(textOf(nodes), layout);
    expect(sorted(parsed((await exported('g', 'deepgnn'))['graph.json']))).toEqual(sorted(nodes));
  };
  await fc.assert(fc.asyncProperty(files, layouts, survives), { seed: 8, numRuns: 6, examples: [[[], {}]] });
});

test('a folder may hold gzip, a byte-order mark, CRLF and blank lines', async () => {
  const { options, warnings } = await sandbox({
    'in/part-0': gzipSync(textOf([node(1, { edge: [edge(1, 2)], neighbor: { 0: { 2: 1 } } })])),
    'in/part-1': `\ufeff${textOf([node(2)])}\r\n\r\n${textOf([node(3)])}\r\n`,
  });
  expect(await importDeepGnn('in', 'g', options)).toMatchObject({
    vertices: { node: 3 },
    createdVertices: 0,
  });
  expect(warnings).toEqual(['keys that DeepGNN does not read are left out: "neighbor"']);
});

test.each([
  ['{"node_id": 2,', /expected a key/],
  [textOf([node(2.5)]), /column "node_id", value "2.5": not a whole number/],
  [textOf([node(2, { node_type: null })]), /column "node_type": it is missing/],
  [textOf([node(2, { float_feature: { 0: [1, 'x'] } })]), /column "float_feature_0", value .*x.*item 1/],
  [textOf([node(2, { float_feature: { a: [1] } })]), /value "a": a feature's id/],
  [textOf([node(2, { uint64_feature: { 0: [2e19] } })]), /not a list of 64-bit integers/],
  [textOf([node(2, { sparse_float_feature: { 0: { values: [1] } } })]), /needs "coordinates"/],
  [textOf([node(2, { edge: [edge(3, 1)] })]), /must start at its line's node, but there are 2 and 3/],
  [textOf([node(1)]), /value "1"/],
])('%s is refused with its line', async (line, message) => {
  const error = await imported(`${textOf([node(1)])}\n\n${line}`).catch((error) => error);
  expect(error).toMatchObject({ file: 'graph.json', line: 3, message: expect.stringMatching(message) });
});

test('onBadRow hears of a second line for a node, whose edges stay', async () => {
  const bad = [];
  const text = textOf([node(1), node(1, { node_weight: 7, edge: [edge(1, 1)] })]);
  const { exported } = await imported(text, { onBadRow: (row) => void bad.push(row) });
  expect(bad).toMatchObject([{ code: 'DUPLICATE_KEY', line: 2 }]);
  expect(parsed((await exported('g', 'deepgnn'))['graph.json'])).toEqual([node(1, { edge: [edge(1, 1)] })]);
});

test('another archive has its types numbered and every property written as a feature', async () => {
  const { options, exported, warnings } = await sandbox();
  await new GraphWriter()
    .putVertexData('person', [
      { name: 'ann', isNew: true, scores: [0.5] },
      { name: 'bo', isNew: null, scores: [] },
    ])
    .putVertexData('city', [{ name: 'Oslo' }])
    .putEdgeData(['person', 'knows', 'person'], [{ a: 'bo', b: 'ann', weight: 0.25 }])
    .putEdgeData(['person', 'in', 'city'], [{ a: 'bo', b: 'Oslo', since: 2001n }])
    .write('g', options);
  const files = await exported('g', 'deepgnn');
  expect(parsed(files['graph.json'])).toEqual([
    node(0, { binary_feature: { 0: 'ann' }, uint8_feature: { 1: [1] }, double_feature: { 2: [0.5] } }),
    node(1, {
      binary_feature: { 0: 'bo' },
      edge: [edge(1, 0, { weight: 0.25 }), edge(1, 2, { edge_type: 1, int64_feature: { 0: [2001] } })],
    }),
    node(2, { node_type: 1, binary_feature: { 0: 'Oslo' } }),
  ]);
  expect(JSON.parse(files['legend.json'])).toMatchObject({
    firstNodeIds: { person: 0, city: 2 },
    vertices: [
      { name: 'person' },
      { name: 'city', node_type: 1, features: { name: { key: 'binary_feature', id: 0 } } },
    ],
  });
  expect(warnings.join('\n')).toMatch(/numbered from 0.*empty list, so those of "scores"/s);
});

test('a node without a type cannot keep its edges', async () => {
  const { options, exported } = await sandbox();
  await new GraphWriter()
    .putVertexData('node', [
      { id: 1n, node_type: 0n },
      { id: 2n, node_type: null },
    ])
    .putEdgeData(['node', 'edge', 'node'], [{ a: 2n, b: 1n }])
    .write('g', options);
  await expect(exported('g', 'deepgnn')).rejects.toThrow(/node, row 1, column "node_type"/);
});

test('the input is read twice', async () => {
  const text = textOf(
    Array.from({ length: 5000 }, (_, id) => node(id, { binary_feature: { 0: 'x'.repeat(400) } })),
  );
  const { store, options } = await sandbox({ 'graph.json': text });
  let bytes = 0;
  const sourceStore = {
    stat: (location) => store.stat(location),
    async read(location, request) {
      const content = await store.read(location, request);
      bytes += content?.length ?? 0;
      return content;
    },
  };
  await importDeepGnn('graph.json', 'g', { ...options, sourceStore });
  expect(Math.floor(bytes / text.length)).toBe(2);
});

test('a feature may first show in a later file, or pass int64 there', async () => {
  const { store, options } = await sandbox({
    'in/a': '1,-1,0,1,uint64,1,7\n1,0,2,.5',
    'in/b': '2,-1,0,1,uint64,1,18446744073709551615,float32,1,.5',
  });
  await importDeepGnn('in', 'g', options);
  expect((await readGraph('g', { store })).vertices.node).toMatchObject([
    { node_id: 1n, uint64_feature_0: ['7'], float32_feature_1: null },
    { node_id: 2n, uint64_feature_0: ['18446744073709551615'], float32_feature_1: [0.5] },
  ]);
});

test.each([
  ['1,-1,0,1', '2,-1,0', /a line starts with/],
  ['1,-1,0,1', '2,-1,0,1,float32,3,1,2', /ends inside a feature/],
  ['1,-1,0,1', '2,-1,0,1,float32,99999999999/99999999999,1', /ends inside a feature/],
  ['1,-1,0,1', '2,-1,0,1,int32,2,1,', /not a number/],
  ['1,-1,0,1', '2,-1,0,1,,int32,1,1', /a feature has no type/],
  ['1,-1,0,1', '2,-1,1,1,1,1.1', /leaves out its defaults/],
  ['1,-1,0,1', '1,0,x,1', /column "dst_id", value "x"/],
  ['1\t0', '\t2\t0', /column "node_id": it is missing/],
  ['1\t0', '2\t0\t1\tf:1,5', /not a number/],
  ['1\t0', '2\t0\t1\t0.5', /not a feature such as/],
  ['1\t0', '2\t0\t1\t\t1,0,1,7,f:1', /a neighbour is/],
])('after %j, %j is refused with its line', async (first, line, message) => {
  const error = await imported(`${first}\n${line}`).catch((error) => error);
  expect(error).toMatchObject({ line: 2, message: expect.stringMatching(message) });
});

test.each(['1;-1;0;1', '"1","-1","0","1"', 'node,edge,type,weight', '1 -1 0 1'])(
  'a file that starts with %s is told what the formats look like',
  async (line) => {
    await expect(imported(`\n${line}\n1,-1,0,1\n`)).rejects.toThrow(
      /graph.json, line 2.*none of DeepGNN's formats/,
    );
  },
);

test('only an import whose nodes outgrow their share of the budget needs the temporary folder', async () => {
  const nodesOf = (length) =>
    textOf(Array.from({ length }, (_, id) => node(id, { binary_feature: { 0: 'x'.repeat(5000) } })));
  const [memory, tempDir] = ['32MB', join(import.meta.filename, 'no-folder')];
  expect((await imported(nodesOf(3), { memory, tempDir })).report.vertices).toEqual({ node: 3 });
  await expect(imported(nodesOf(500), { memory, tempDir })).rejects.toThrow('no-folder');
  const { store } = await imported(nodesOf(500), { memory });
  const last = { node_id: 499n, binary_feature_0: 'x'.repeat(5000) };
  expect((await readGraph('g', { store })).vertices.node[499]).toMatchObject(last);
});
