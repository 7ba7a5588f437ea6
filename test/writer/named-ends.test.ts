import { tableFromJSON } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { appendGraph, GraphWriter, IndexGenerator, MemoryStore } from '../../src/graphar.js';
import { readGraph } from '../support/graphs.js';

const LINK = ['v', 'e', 'v'];
const [LETTERS, NUMBERS] = [
  ['a', 'b', 'c'],
  [10, 20, 30],
];
const A_TO_B = { src: 0, dst: 1 };
const verticesOf = (keys) => keys.map((id) => ({ id }));
const FORMS = {
  objects: (rows) => rows,
  'a stream': (rows) => rows.values(),
  'an Arrow table': (rows) => tableFromJSON(rows),
};

async function write(keys, rows, { form = FORMS.objects, ends, ...options } = {}) {
  const [store, warnings] = [new MemoryStore(), []];
  const writer = new GraphWriter().putEdgeData(LINK, form(rows), ends);
  if (keys) writer.putVertexData('v', form(verticesOf(keys)));
  await writer.write('g', { store, onWarning: (message) => warnings.push(message), ...options });
  const graph = await readGraph('g', { store });
  return { edges: graph.edges['v:e:v'], vertices: graph.vertices.v, warnings, store };
}

async function append(keys, rows) {
  const store = new MemoryStore();
  await new GraphWriter().putVertexData('v', verticesOf(keys)).write('g', { store });
  await appendGraph('g', new GraphWriter().putEdgeData(LINK, rows), { store });
  return (await readGraph('g', { store })).edges['v:e:v'];
}

function generate(keys, rows) {
  const mapping = IndexGenerator.constructVertexIndexMapping(verticesOf(keys), 'id');
  const [row] = IndexGenerator.generateSrcAndDstIndexForEdgesFromMapping(rows, mapping, mapping);
  return { src: Number(row._graphArSrcIndex), dst: Number(row._graphArDstIndex) };
}

test.each([
  ['source', 'target'],
  ['SRC', 'DST'],
  ['From', 'To'],
  ['subject', 'object'],
  ['head', 'tail'],
  ['start', 'end'],
  ['sourceId', 'target_id'],
])('%s and %s are the ends wherever they stand', async (src, dst) => {
  const rows = [
    { [dst]: 'b', [src]: 'a' },
    { [src]: 'a', via: 'c', [dst]: 'b' },
    { id: 'e1', via: 'c', [dst]: 'b', [src]: 'a' },
  ];
  for (const [at, row] of rows.entries()) {
    const { [src]: _, [dst]: __, ...properties } = row;
    const written = await write(LETTERS, [row], { form: Object.values(FORMS)[at] });
    expect(written.edges).toEqual([{ ...A_TO_B, ...properties }]);
    expect(written.warnings).toEqual([]);
    expect(await append(LETTERS, [row])).toEqual([{ ...A_TO_B, ...properties }]);
    expect(generate(LETTERS, [row])).toEqual(A_TO_B);
  }
});

describe('the first two columns stay the ends', () => {
  test.each([
    [NUMBERS, { person: 10, firm: 20, from: 2001, to: 2005 }],
    [LETTERS, { person: 'a', firm: 'b', start: '2001-01-01', end: '2005-01-01' }],
    [LETTERS, { caller: 'a', callee: 'b', source: 'crm', target: 'sales' }],
    [LETTERS, { source: 'a', target: 'b', from: 'c', to: 'a' }],
  ])('if only they hold the keys: %j %j', async (keys, row) => {
    for (const form of Object.values(FORMS))
      expect(await write(keys, [row], { form })).toMatchObject({ edges: [A_TO_B], warnings: [] });
    expect(await append(keys, [row])).toMatchObject([A_TO_B]);
    expect(generate(keys, [row])).toEqual(A_TO_B);
  });

  test('with a warning, if a period could be keys too', async () => {
    const row = { person: 10, firm: 20, from: 20, to: 30 };
    const warnings = [expect.stringContaining('taken from "person" and "firm", not from "from" and "to"')];
    expect(await write(NUMBERS, [row])).toMatchObject({ edges: [A_TO_B], warnings });
    expect(await write(undefined, [row], { onMissingEndpoint: 'create' })).toMatchObject({
      vertices: [{ id: 10n }, { id: 20n }],
      warnings,
    });
  });

  test('if the options say so', async () => {
    const { edges } = await write(LETTERS, [{ to: 'a', from: 'b' }], { ends: { src: 'to', dst: 'from' } });
    expect(edges).toEqual([A_TO_B]);
  });
});

test('numbers that are no period are the ends, and one stated end brings its partner', async () => {
  expect((await write(NUMBERS, [{ id: 1, weight: 2, from: 10, to: 20 }])).edges).toMatchObject([A_TO_B]);
  const { edges } = await write(LETTERS, [{ via: 'c', from: 'a', to: 'b' }], { ends: { src: 'from' } });
  expect(edges).toEqual([{ ...A_TO_B, via: 'c' }]);
});

test('a property that the type has is never an end', async () => {
  const { store } = await write(LETTERS, [{ x: 'c', y: 'c', source: 'a', target: 'a' }], {
    ends: { src: 'x', dst: 'y' },
  });
  const more = new GraphWriter().putEdgeData(LINK, [{ x: 'a', y: 'b', source: 'c', target: 'c' }]);
  await appendGraph('g', more, { store });
  expect((await readGraph('g', { store })).edges['v:e:v'][0]).toEqual({
    ...A_TO_B,
    source: 'c',
    target: 'c',
  });
});
