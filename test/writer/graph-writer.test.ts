import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromArrays } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { FILE_TYPES } from '../../src/codec/codec.js';
import { GraphInfo, GraphReader, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { ADJ_LIST_TYPES } from '../../src/info/adj-list.js';
import { quiet, readGraph } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';

const LINK = ['v', 'link', 'v'];
const ids = (count) => Array.from({ length: count }, (_, id) => ({ id }));
const pairs = (...ends) => ends.map(([from, to], n) => ({ from, to, n }));
const values = (table, name) => [...table.getChild(name)];

async function write(vertices, edges, options = {}) {
  const folder = tempFolder();
  const writer = new GraphWriter().putVertexData('v', vertices).putEdgeData(LINK, edges);
  const report = await writer.write(folder, { ...quiet, ...options });
  return { folder, report, graph: await GraphReader.open(folder) };
}

describe.each(FILE_TYPES)('in %s', (fileType) => {
  test.each(ADJ_LIST_TYPES)('a vertex chunk without edges reads, in a list %s', async (list) => {
    const { graph } = await write(ids(6), pairs([0, 1], [4, 5]), {
      fileType,
      vertexChunkSize: 2,
      adjLists: [list],
    });
    const edges = graph.edges(...LINK);
    expect(await Promise.all([0, 1, 2].map((part) => edges.readEdgesNumber(part)))).toEqual([1, 0, 1]);
    expect((await edges.readEdgesForVertexChunk(1)).numRows).toBe(0);
    expect(values(await edges.readEdges(), '_graphArDstIndex')).toEqual([1n, 5n]);
  });

  test('a type with no edges and one with no vertices read', async () => {
    const some = await write(ids(3), [], { fileType });
    expect((await some.graph.edges(...LINK).readEdges()).numRows).toBe(0);
    expect(values(await some.graph.edges(...LINK).readOffset(0), '_graphArOffset')).toEqual([0n, 0n, 0n, 0n]);
    const none = await write([], [], { fileType });
    expect(await readGraph(none.folder)).toEqual({ vertices: { v: [] }, edges: { 'v:link:v': [] } });
  });

  test('the offsets of 0→1, 0→2, 2→0 are 0, 2, 2, 3', async () => {
    const { graph } = await write(ids(3), pairs([2, 0], [0, 2], [0, 1]), { fileType, vertexChunkSize: 3 });
    expect(values(await graph.edges(...LINK).readOffset(0), '_graphArOffset')).toEqual([0n, 2n, 2n, 3n]);
  });

  test('properties stay with their edges when a part fills its chunks exactly', async () => {
    const edges = pairs([2, 0], [1, 1], [0, 3], [1, 0], [0, 2]);
    const { graph } = await write(ids(4), edges, { fileType, vertexChunkSize: 2, edgeChunkSize: 2 });
    const table = await graph.edges(...LINK).readEdges({ addIndex: false });
    expect(table.toArray().map((row) => row.toArray().join())).toEqual([
      '0,2,4',
      '0,3,2',
      '1,0,3',
      '1,1,1',
      '2,0,0',
    ]);
  });

  test('text and nulls come back as they went in, in chunks of one column too', async () => {
    const texts = ['007', '1989-12-03', null, '', 'say "a, b"', 'one\ntwo\r\n', 'back\\slash\\', null];
    const numbers = [1n, null, 0n, 2n ** 63n - 1n, -(2n ** 63n), null, null, null];
    const vertices = texts.map((text, id) => ({ id, text, number: numbers[id] }));
    const { folder } = await write(
      vertices,
      texts.map((text, id) => ({ from: id, to: 0, text })),
      { fileType, vertexChunkSize: 8 },
    );
    const graph = await readGraph(folder);
    expect(graph.vertices.v).toEqual(vertices.map((row) => ({ ...row, id: BigInt(row.id) })));
    expect(graph.edges['v:link:v'].map(({ text }) => text)).toEqual(texts);
  });
});

test('parallel edges keep their input order', async () => {
  const { graph } = await write(ids(2), pairs([1, 0], [0, 1], [1, 0], [0, 1], [1, 0]));
  expect(values(await graph.edges(...LINK).readEdges(), 'n')).toEqual([1n, 3n, 0n, 2n, 4n]);
});

describe('bad keys', () => {
  test('duplicates are counted, and the first are shown', async () => {
    const error = await write([...ids(9), ...ids(7)], []).catch((error) => error);
    expect(error).toMatchObject({ code: 'DUPLICATE_KEY', count: 7, row: 9, column: 'id', value: '0' });
    expect(error.message).toContain('row 13, value "4"; and 2 more');
  });

  test('a null key is refused', async () => {
    await expect(write([{ id: 1 }, { id: null }], [])).rejects.toMatchObject({ code: 'NULL_KEY', row: 1 });
  });

  test('a missing endpoint is an error, and nothing is left behind', async () => {
    const folder = tempFolder();
    const writer = new GraphWriter()
      .putVertexData('v', ids(2))
      .putEdgeData(LINK, pairs([0, 1], [0, 7], [8, 9]));
    await expect(writer.write(folder)).rejects.toMatchObject({
      code: 'MISSING_ENDPOINT',
      count: 2,
      row: 1,
      column: 'to',
      value: '7',
    });
    expect(readdirSync(folder)).toEqual([]);
  });

  test('such edges can be skipped', async () => {
    const edges = pairs([0, 1], ...Array(9).fill([0, 7]), [null, 0]);
    const { report } = await write(ids(2), edges, { onMissingEndpoint: 'skip' });
    expect(report).toMatchObject({ edges: { 'v:link:v': 1 }, skippedEdges: 10 });
  });

  test('their vertices can be created, in order of first appearance', async () => {
    const options = { onMissingEndpoint: 'create', vertexChunkSize: 2 };
    const { folder, report } = await write([{ id: 5, name: 'five' }], pairs([9, 7], [8, 9], [5, 6]), options);
    const graph = await readGraph(folder);
    expect(report.createdVertices).toBe(4);
    expect(graph.vertices.v.map(({ id, name }) => [id, name])).toEqual([
      [5n, 'five'],
      [9n, null],
      [7n, null],
      [8n, null],
      [6n, null],
    ]);
    expect(graph.edges['v:link:v'].map(({ src, dst }) => [src, dst])).toEqual([
      [0, 4],
      [1, 2],
      [3, 1],
    ]);
  });

  test('bad rows can be set aside', async () => {
    const bad = [];
    const { report } = await write([...ids(3), { id: 1 }, { id: null }], pairs([0, 4], [2, 1]), {
      onBadRow: (row) => void bad.push(row),
    });
    expect(report).toMatchObject({ vertices: { v: 3 }, edges: { 'v:link:v': 1 }, badRows: 3 });
    expect(bad.map(({ code, row, cells }) => [code, row, cells])).toEqual([
      ['NULL_KEY', 4, [null]],
      ['DUPLICATE_KEY', 3, ['1']],
      ['MISSING_ENDPOINT', 0, ['0', '4', '0']],
    ]);
  });
});

describe('with a definition', () => {
  const defined = (dataType, more = {}) =>
    new GraphInfo({
      name: 'g',
      prefix: 'g',
      store: new MemoryStore(),
      vertices: [
        { type: 'v', chunkSize: 2, propertyGroups: [{ properties: [{ name: 'x', dataType, ...more }] }] },
      ],
    });
  const writeColumn = (info, x, options) =>
    new GraphWriter().putVertexData('v', tableFromArrays({ x })).write(info, options);

  test('values are cast exactly', async () => {
    const info = defined('int32');
    await writeColumn(info, Float64Array.of(1, -2));
    expect((await readGraph(info)).vertices.v).toEqual([{ x: 1 }, { x: -2 }]);
  });

  test.each([
    ['int32', Float64Array.of(1, 2.5), '2.5'],
    ['int32', BigInt64Array.of(1n, 2n ** 31n), '2147483648'],
    ['double', BigInt64Array.of(1n, 2n ** 53n + 1n), '9007199254740993'],
  ])('a value that %s cannot hold is refused with its place', async (type, x, value) => {
    await expect(writeColumn(defined(type), x)).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      row: 1,
      column: 'x',
      value,
    });
  });

  test('a null is refused where the property is not nullable', async () => {
    const writing = new GraphWriter()
      .putVertexData('v', [{ x: 1 }, { x: null }])
      .write(defined('int32', { isNullable: false }));
    await expect(writing).rejects.toMatchObject({ code: 'INVALID_VALUE', row: 1, column: 'x' });
  });

  test('a column without a property is warned of; a table without a type, or the reverse, is an error', async () => {
    const warnings = [];
    await new GraphWriter()
      .putVertexData('v', [{ x: 1, y: 2 }])
      .write(defined('int32'), { onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringContaining('"y"'), expect.stringContaining('no graph file')]);
    await expect(new GraphWriter().write(defined('int32'))).rejects.toThrow('no data for vertex type "v"');
    await expect(
      new GraphWriter().putVertexData('v', []).putVertexData('w', []).write(defined('int32')),
    ).rejects.toThrow('"w"');
  });
});

test('labels come from lists or from text', async () => {
  for (const labels of [
    [['a', 'b'], [], ['b']],
    ['a;b', null, 'b'],
  ]) {
    const { folder } = await write(
      labels.map((own, id) => ({ id, ':LABEL': own })),
      [],
    );
    expect((await readGraph(folder)).vertices.v.map((row) => row.labels)).toEqual([['a', 'b'], [], ['b']]);
  }
});

test('tables that were read from an archive write the same graph, by their ids', async () => {
  const { folder, graph } = await write([{ id: 2 }, { id: 0 }, { id: 1 }], pairs([2, 0], [1, 1]));
  const copy = await write(
    await graph.vertices('v').readAllVertexPropertyGroups(),
    await graph.edges(...LINK).readEdges(),
  );
  expect(await readGraph(copy.folder)).toEqual(await readGraph(folder));
});

test('streams are read once, and ended when the write fails', async () => {
  let ended = 0;
  async function* stream(rows) {
    try {
      yield* rows;
    } finally {
      ended++;
    }
  }
  expect((await write(stream(ids(3)), stream(pairs([0, 2])))).report.edges).toEqual({ 'v:link:v': 1 });
  await expect(write(stream([...ids(3), ...ids(1)]), stream(pairs([0, 2])))).rejects.toThrow('repeats');
  expect(ended).toBe(4);
});

describe('the destination', () => {
  test('is not overwritten unless asked, and then keeps the files of others', async () => {
    const { folder } = await write(ids(9), pairs([8, 0]), { name: 'old', vertexChunkSize: 2 });
    writeFileSync(join(folder, 'vertex/v/notes.txt'), 'mine');
    const writer = new GraphWriter().putVertexData('w', ids(1));
    await expect(writer.write(folder)).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
    await writer.write(folder, { overwrite: true });
    expect(readdirSync(folder).sort()).toEqual(['_graphar', 'graph.graph.yml', 'vertex', 'w.vertex.yml']);
    expect(readdirSync(join(folder, 'vertex/v'))).toEqual(['notes.txt']);
    expect(readFileSync(join(folder, '_graphar/checksums.json'), 'utf8')).not.toContain('vertex/v/');
  });

  test('is not left by any name, and 200 columns get a legal folder', async () => {
    const outer = tempFolder();
    const wide = Object.fromEntries(Array.from({ length: 200 }, (_, at) => [`column_${at}`, at]));
    const writer = new GraphWriter().putVertexData('../../up', [{ '../key': 1, ...wide }]);
    await writer
      .putEdgeData(['../../up', '/etc', '../../up'], [{ a: 1, b: 1, '..': 2 }])
      .write(join(outer, 'a/b/c'), { name: '../g' });
    expect([readdirSync(outer), readdirSync(join(outer, 'a')), readdirSync(join(outer, 'a/b'))]).toEqual([
      ['a'],
      ['b'],
      ['c'],
    ]);
    expect((await readGraph(join(outer, 'a/b/c'))).vertices['../../up'][0].column_199).toBe(199n);
  });

  test('stays absent when the write is aborted', async () => {
    const folder = join(tempFolder(), 'g');
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(new GraphWriter().putVertexData('v', ids(3)).write(folder, options)).rejects.toMatchObject({
      code: 'ABORTED',
    });
    expect(existsSync(folder)).toBe(false);
  });
});

test.each([
  [{ filetype: 'csv' }, 'write has no option "filetype"; it has name, fileType'],
  [{ overwrite: 'false' }, '"overwrite" of write must be true or false'],
  [{ compression: 'lz4' }, 'must be one of zstd'],
  ['csv', 'takes an object of options'],
])('the options %j are refused', async (options, words) => {
  await expect(new GraphWriter().write('unused', options)).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining(words),
  });
});
