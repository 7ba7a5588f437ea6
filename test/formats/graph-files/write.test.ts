import { tableFromArrays } from 'apache-arrow';
import fc from 'fast-check';
import Graph from 'graphology';
import { expect, test } from 'vitest';
import { exportGraph } from '../../../src/export/export-graph.js';
import { GraphWriter } from '../../../src/graphar.js';
import { importGraphFile } from '../../../src/import/whole-graph.js';
import { GraphInfo } from '../../../src/info/graph-info.js';
import { MemoryStore } from '../../../src/store/memory.js';
import { imported } from '../../import/support.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { contentOf, define, graphs, layouts, writerOf } from '../../support/random-graphs.js';
import { sandbox } from '../learning/support.js';
import { importedText } from './support.js';

const shapeOf = ({ vertices, edges }) =>
  [...vertices, ...edges].map(({ title, properties, labels, directed }) => {
    const columns = properties.map(({ name, dataType, isPrimary }) => [name, dataType, isPrimary]);
    return { title, labels, directed, columns: columns.sort() };
  });

/** XML holds neither lists nor control characters. */
function forXml({ vertices, edges }) {
  for (const table of [...vertices, ...edges]) {
    for (const { name } of table.fields.filter(({ type }) => type.startsWith('list')))
      for (const row of table.rows) delete row[name];
    table.fields = table.fields.filter(({ type }) => !type.startsWith('list'));
    for (const row of table.rows)
      for (const [name, value] of Object.entries(row))
        if (typeof value === 'string')
          row[name] = value.replace(/[^\t\n\r -\ufffd]/g, (one) => `#${one.charCodeAt(0)}`);
  }
}

test.each([
  ['graphml', undefined, forXml],
  ['node-link', 'd3'],
  ['node-link', 'graphology'],
])(
  'any graph comes back from %s (%s) with its types, keys and values',
  async (format, nodeLinkStyle, tame) => {
    const comesBack = async (graph, layout) => {
      tame?.(graph);
      const store = new MemoryStore();
      const info = define(graph, layout, 'g', store);
      await writerOf(graph).write(info, quiet);
      const { files } = await exportGraph(info, 'out', { ...quiet, store, format, nodeLinkStyle });
      await importGraphFile(`out/${files[0]}`, 'copy', { ...quiet, store });
      expect(await readGraph('copy', { store })).toEqual(contentOf(graph));
      expect(shapeOf(await GraphInfo.load('copy', { ...quiet, store }))).toEqual(shapeOf(info));
    };
    await fc.assert(fc.asyncProperty(graphs, layouts, comesBack), {
      seed: 7,
      numRuns: Number(process.env.FUZZ_RUNS ?? 4),
    });
  },
);

/** Exports the graph of these tables. Gives the file's text and the warnings. */
async function exported(texts, files, options) {
  const { at } = await imported(texts, files);
  const [destStore, warnings] = [new MemoryStore(), []];
  const onWarning = (message) => warnings.push(message);
  const report = await exportGraph(at('out'), 'x', { destStore, onWarning, ...options }).catch(
    async (error) => {
      expect(await destStore.list('x', { recursive: true })).toEqual([]);
      throw error;
    },
  );
  return { text: new TextDecoder().decode(await destStore.read(`x/${report.files[0]}`)), warnings };
}

const TWO_TYPES = [
  { 'a.csv': 'id,w\n1,2.0\n2,0.5\n', 'b.csv': 'id\n1\n', 'e.csv': 'src,dst\n2,1\n' },
  {
    vertices: ['a.csv', 'b.csv'],
    edges: ['one', 'both'].map((edgeType) => ({ path: 'e.csv', srcType: 'a', edgeType, dstType: 'b' })),
    undirected: ['both'],
  },
];

test('graphology loads an export, in which types that share a key have it after their name', async () => {
  const { text } = await exported(...TWO_TYPES, { format: 'node-link', nodeLinkStyle: 'graphology' });
  const graph = Graph.from(JSON.parse(text));
  expect(graph.nodes()).toEqual(['a:1', 'a:2', 'b:1']);
  expect(graph.getNodeAttributes('a:2')).toEqual({ labelV: 'a', id: 2, w: 0.5 });
  expect(graph.mapOutEdges('a:2', (_, { labelE }, __, target) => [labelE, target]).sort()).toEqual([
    ['both', 'b:1'],
    ['one', 'b:1'],
  ]);
});

test.each(['graphml', 'node-link'])(
  '%s warns of mixed direction, which an import restores',
  async (format) => {
    const { text, warnings } = await exported(...TWO_TYPES, { format });
    expect(warnings).toEqual([expect.stringMatching(/written as directed: a:both:b/)]);
    const { undirected, types } = await importedText(text);
    expect([undirected, types.a]).toEqual([['a:both:b'], 'id:int64 w:double']);
  },
);

test('a stated type gives way to values that another program changed', async () => {
  const { text } = await exported(...TWO_TYPES, { format: 'node-link' });
  const { types } = await importedText(text.replace('0.5', '"half","new":true'));
  expect(types.a).toBe('id:int64 w:string new:bool');
});

test.each([
  [
    'graphml',
    '{"id":1,"l":[1]}',
    { column: 'l', reason: expect.stringMatching(/a list; use --format node-link/) },
  ],
  [
    'graphml',
    '{"id":1}\n{"id":2,"t":"\\u0001"}',
    { column: 't', row: 1, reason: expect.stringMatching(/control/) },
  ],
  ['graphml', '{"id":1,"labelV":"x"}', { reason: expect.stringMatching(/"labelV".*--rename/) }],
  ['node-link', '{"code":"a","id":1}', { reason: expect.stringMatching(/"id".*--rename/) }],
])('%s refuses %s before it writes', async (format, rows, error) => {
  const files = { vertices: ['v.jsonl'], keys: rows.includes('code') ? { '*': 'code' } : undefined };
  await expect(exported({ 'v.jsonl': `${rows}\n` }, files, { format })).rejects.toMatchObject({
    code: 'UNSUPPORTED',
    ...error,
  });
});

test('GraphML declares a name once if one type holds all its values, and else warns', async () => {
  const { options, exported, warnings } = await sandbox();
  await new GraphWriter()
    .putVertexData(
      'a',
      tableFromArrays({ id: ['a'], n: Int32Array.of(1), x: Float32Array.of(0.1), v: ['t'] }),
    )
    .putVertexData('b', [{ id: 'b', n: 2n ** 60n, x: 0.1, v: 1n }])
    .write('g', options);
  const text = (await exported('g', 'graphml'))['graph.graphml'];
  const declared = [...text.matchAll(/attr.name="([nxv])" attr.type="(\w+)"/g)].map(
    ([, name, type]) => `${name}:${type}`,
  );
  expect(declared).toEqual(['n:long', 'x:double', 'v:string', 'v:long']);
  expect(warnings).toEqual([
    expect.stringMatching(/"v" is declared as string and as long.*igraph.*--rename/),
  ]);
  expect((await importedText(text)).types).toEqual({
    a: 'id:string n:int32 x:float v:string',
    b: 'id:string n:int64 x:double v:int64',
  });
});
