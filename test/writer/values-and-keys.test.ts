import { Table } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { KEY_FILE_MIN_KEYS } from '../../src/archive/key-file.js';
import { appendGraph, GraphInfo, GraphReader, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { collect } from '../../src/runtime/concurrency.js';
import { quiet, readGraph } from '../support/graphs.js';

const LINK = ['v', 'e', 'v'];
const DAY = 86_400_000;
const SCALARS = {
  bool: [true, false],
  int32: [5, -7],
  int64: [2n ** 60n + 1n, 0n],
  float: [Math.fround(0.1), 2],
  double: [2, 3],
  string: ['é', ''],
  date: [new Date('1960-02-03'), new Date('2020-02-29')],
  timestamp: [new Date('2020-02-03T01:02:03.004Z'), new Date(-1)],
  time: ['01:02:03.004', '00:00:00'],
};
const VALUES = {
  ...SCALARS,
  ...Object.fromEntries(
    Object.entries(SCALARS).map(([type, [one, other]]) => [`list<${type}>`, [[one, null, other], []]]),
  ),
};

function define(keyType, properties = []) {
  const groups = properties.length > 0 ? [{ properties }] : [];
  const key = { properties: [{ name: 'id', dataType: keyType, isPrimary: true }] };
  const sizes = { chunkSize: 2, srcChunkSize: 2, dstChunkSize: 2 };
  return new GraphInfo({
    name: 'g',
    prefix: 'g',
    store: new MemoryStore(),
    vertices: [{ type: 'v', chunkSize: 2, labels: ['p', 'q'], propertyGroups: [key, ...groups] }],
    edges: [
      {
        srcType: 'v',
        edgeType: 'e',
        dstType: 'v',
        ...sizes,
        adjLists: ['ordered_by_source'],
        propertyGroups: groups,
      },
    ],
  });
}

const writerOf = (vertices, edges = []) =>
  new GraphWriter().putVertexData('v', vertices).putEdgeData(LINK, edges);

describe.each(Object.entries(VALUES))('a key of type %s', (type, [one, other]) => {
  test('is found again, and names the ends of edges, as it was given and as it is read', async () => {
    const graph = define(type);
    await writerOf([{ id: one }, { id: other }], [{ from: other, to: one }]).write(graph, quiet);
    const vertices = (await GraphReader.open(graph)).vertices('v');
    const read = (await vertices.readAllVertexPropertyGroups()).toArray().map(({ id }) => id);
    expect(await vertices.findByKey([other, one])).toEqual([1, 0]);
    expect(await vertices.findByKey(read)).toEqual([0, 1]);
    if (type in SCALARS) expect(await vertices.findByKey(other)).toBe(1);
    await appendGraph(graph, new GraphWriter().putEdgeData(LINK, [{ from: read[0], to: read[1] }]), quiet);
    expect((await readGraph(graph)).edges['v:e:v']).toEqual([
      { src: 0, dst: 1 },
      { src: 1, dst: 0 },
    ]);
  });

  test('is refused the second time', async () => {
    const graph = define(type);
    const duplicate = { code: 'DUPLICATE_KEY' };
    await expect(writerOf([{ id: one }, { id: one }]).write(graph, quiet)).rejects.toMatchObject(duplicate);
    await writerOf([{ id: one }]).write(graph, quiet);
    await expect(appendGraph(graph, writerOf([{ id: one }]), quiet)).rejects.toMatchObject(duplicate);
  });

  test('can be made by an edge', async () => {
    const [made, given] = [define(type), define(type)];
    await writerOf([], [{ from: one, to: other }]).write(made, { ...quiet, onMissingEndpoint: 'create' });
    await writerOf([{ id: one }, { id: other }], [{ from: one, to: other }]).write(given, quiet);
    expect(await readGraph(made)).toEqual(await readGraph(given));
  });
});

test('both zeros are one key', async () => {
  const writing = writerOf([{ id: 0 }, { id: -0 }]).write(define('double'), quiet);
  await expect(writing).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
});

test('a date is found through the key file, also by its text', async () => {
  const small = define('date');
  const graph = small.with({ vertices: [small.vertices[0].with({ chunkSize: 2 ** 13 })], edges: [] });
  const days = Array.from({ length: KEY_FILE_MIN_KEYS }, (_, day) => ({ id: new Date((day - 9) * DAY) }));
  await new GraphWriter().putVertexData('v', days).write(graph, quiet);
  const vertices = (await GraphReader.open(graph)).vertices('v');
  expect(await vertices.findByKey(['1969-12-31', new Date(DAY), '1900-01-01'])).toEqual([8, 10, undefined]);
});

describe('a Buffer', () => {
  async function write(rows) {
    const store = new MemoryStore();
    await new GraphWriter().putVertexData('v', rows).write('g', { store });
    return { store, ...(await readGraph('g', { store })) };
  }

  test('is stored as the text that it holds', async () => {
    const { vertices, store } = await write([
      { id: Buffer.from('é'), all: [Buffer.from('\uFEFFa')], bytes: Uint8Array.of(1) },
    ]);
    expect(vertices.v).toEqual([{ id: 'é', all: ['\uFEFFa'], bytes: [1n] }]);
    expect(await (await GraphReader.open('g', { store })).vertices('v').findByKey(Buffer.from('é'))).toBe(0);
  });

  test('is refused if it is no text, or a key for the second time', async () => {
    await expect(write([{ id: 1 }, { id: 2, hash: Buffer.of(255) }])).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      column: 'hash',
      row: 1,
      reason: expect.stringContaining("the type 'hex'"),
    });
    for (const bytes of [Buffer, Uint8Array])
      await expect(write([{ id: bytes.of(97) }, { id: bytes.of(97) }])).rejects.toMatchObject({
        code: 'DUPLICATE_KEY',
      });
  });

  test('is a list where the definition says so', async () => {
    const graph = define('list<int32>');
    await writerOf([{ id: Buffer.of(255, 0) }]).write(graph, quiet);
    expect((await readGraph(graph)).vertices.v[0].id).toEqual([255, 0]);
  });
});

describe('rows that were read', () => {
  // Arrow's rows have methods of the last two names.
  const types = {
    ...Object.fromEntries(Object.keys(VALUES).map((type) => [type, type])),
    toArray: 'int32',
    toString: 'string',
  };
  const properties = Object.entries(types).map(([name, dataType]) => ({ name, dataType }));
  const valuesAt = (row) =>
    Object.fromEntries(properties.map(({ name, dataType }) => [name, VALUES[dataType][row]]));

  async function read() {
    const graph = define('int64', properties);
    await writerOf(
      [0, 1, 2].map((id) => ({ id, ...valuesAt(id), ':LABEL': ['p', 'q'].slice(id) })),
      [0, 1, 2].map((id) => ({ from: id, to: 0, ...valuesAt(id) })),
    ).write(graph, quiet);
    const reader = await GraphReader.open(graph);
    const columns = ['_graphArVertexIndex', 'id', ...Object.keys(types), ':LABEL'];
    const vertices = new Table(await collect(reader.vertices('v').scan({ columns })));
    const edges = await reader.edges(...LINK).readEdges();
    return { graph, tables: [vertices, edges], expected: await readGraph(graph) };
  }

  test.each([
    ['toArray()', (table) => table.toArray()],
    ['an iterator', (table) => table[Symbol.iterator]()],
    ['toJSON()', (table) => table.toArray().map((row) => row.toJSON())],
  ])('are written back under their definition, from %s', async (_, rowsOf) => {
    const { graph, tables, expected } = await read();
    const copy = graph.with({ prefix: 'copy' });
    await writerOf(...tables.map(rowsOf)).write(copy, quiet);
    expect(await readGraph(copy)).toEqual(expected);
    expect(expected.vertices.v[0]).toMatchObject({ date: -3620, labels: ['p', 'q'], toArray: 5 });
  });

  test('keep their types without a definition', async () => {
    const { graph, tables, expected } = await read();
    const { store } = graph;
    await writerOf(...tables.map((table) => table.toArray())).write('copy', { store, ...quiet });
    const { vertices } = await GraphInfo.load('copy', { store });
    expect(vertices[0].properties.slice(1)).toMatchObject(properties);
    expect(await readGraph('copy', { store })).toEqual(expected);
  });
});
