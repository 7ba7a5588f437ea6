import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toTable } from '../../src/convert/arrow/to-arrow.js';
import { GraphChanges, GraphReader, GraphWriter, MemoryStore, updateGraph } from '../../src/graphar.js';
import { collect } from '../../src/runtime/concurrency.js';
import { dataTypes, valuesOfType } from '../support/arbitraries.js';
import { batch } from '../support/columns.js';
import { quiet } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { DST, ID, largeGraph, SRC, scanRows, watched } from './support.js';

const PAGE = 2 ** 16;
const KNOWS = ['person', 'knows', 'person'];

async function written(writer, layout = {}, options = {}) {
  const store = new MemoryStore();
  await writer.write('g', { ...quiet, store, threads: 1, vertexChunkSize: 3, edgeChunkSize: 2, ...layout });
  return Object.assign(await GraphReader.open('g', { store, ...options }), { store });
}

function arrow(spec) {
  return toTable(
    [batch(spec)],
    Object.entries(spec).map(([name, [type]]) => ({ name, type })),
  );
}

function social(options = {}) {
  const people = ['Ada', 'Bo', 'Cy', 'Di'].map((name, at) => ({
    name,
    id: 10 * (at + 1),
    ':LABEL': at ? [] : ['admin'],
  }));
  const edges = [
    [10, 20, 1],
    [10, 40, 2],
    [10, 20, 3],
    [30, 10, 4],
  ].map(([from, to, since]) => ({ from, to, since }));
  return written(
    new GraphWriter()
      .putVertexData('person', people, { primaryKey: 'id' })
      .putEdgeData(KNOWS, edges, options),
  );
}

test('values are plain, exact and safe for JSON', async () => {
  const table = arrow({
    id: ['int64', [1, 2n ** 53n - 1n, 2n ** 53n, -(2n ** 63n)]],
    real: ['double', [0.1, Number.NaN, Infinity, -Infinity]],
    short: ['float', [0.1, null, 0.5, Number.NaN]],
    day: ['date', [18_321, -1, null, 3_000_000]],
    at: ['timestamp', [1, -1, null, 0]],
    clock: ['time', [1, 86_399_999, null, 0]],
    ['__proto__']: ['list<int64>', [[1, null, 2n ** 60n], [], null, [0]]],
  });
  const writer = new GraphWriter().putVertexData('v', table);
  const rows = await collect((await written(writer)).vertices('v').rows());
  expect(rows.map((row) => JSON.stringify(row))).toEqual([
    '{"id":1,"real":0.1,"short":0.10000000149011612,"day":"2020-02-29","at":"1970-01-01T00:00:00.001Z","clock":"00:00:00.001","__proto__":[1,null,"1152921504606846976"]}',
    '{"id":9007199254740991,"real":"NaN","short":null,"day":"1969-12-31","at":"1969-12-31T23:59:59.999Z","clock":"23:59:59.999","__proto__":[]}',
    '{"id":"9007199254740992","real":"Infinity","short":0.5,"day":null,"at":null,"clock":null,"__proto__":null}',
    '{"id":"-9223372036854775808","real":"-Infinity","short":"NaN","day":"+010183-09-21","at":"1970-01-01T00:00:00.000Z","clock":"00:00:00.000","__proto__":[0]}',
  ]);
  expect(Object.getPrototypeOf(rows[0])).toBe(Object.prototype);
  const exact = (await written(writer, {}, { bigint: true })).vertices('v');
  expect(Object.values(await exact.get(1, { columns: ['id', '__proto__'] }))).toEqual([
    1n,
    [1n, null, 2n ** 60n],
  ]);
  expect(await exact.get(rows[2].id, { columns: ['id'] })).toStrictEqual({ id: 2n ** 53n });
});

describe('by key', async () => {
  const graph = await social();
  const [people, knows] = [graph.vertices('person'), graph.edges(...KNOWS)];
  const since = async (where) =>
    (await collect(knows.rows({ where, columns: ['since'] }))).map((row) => row.since);

  test('vertices', async () => {
    expect(await people.get(10)).toStrictEqual({ id: 10, name: 'Ada', ':LABEL': ['admin'] });
    expect(await people.get(11)).toBeUndefined();
    const options = { columns: ['name'], where: { column: 'id', gt: 10 }, offset: 1, limit: 1 };
    expect(await collect(people.rows(options))).toEqual([{ name: 'Cy' }]);
  });

  test('edges', async () => {
    expect((await collect(knows.rows())).map(Object.values)).toEqual([
      [10, 20, 1],
      [10, 20, 3],
      [10, 40, 2],
      [30, 10, 4],
    ]);
    expect(await knows.get(10, 40)).toStrictEqual({ src: 10, dst: 40, since: 2 });
    for (const ends of [
      [40, 10],
      [11, 20],
      [10, 21],
    ])
      expect(await knows.get(...ends)).toBeUndefined();
    expect(await (await social({ directed: false })).edges(...KNOWS).get(40, 10)).toEqual({
      src: 10,
      dst: 40,
      since: 2,
    });
  });

  test('conditions on the ends', async () => {
    expect(await since({ column: 'src', eq: 30 })).toEqual([4]);
    expect(await since({ column: 'dst', in: new Set([40, 41, 10]) })).toEqual([2, 4]);
    expect(await since({ column: 'src', eq: 31 })).toEqual([]);
    expect(await since({ and: [{ not: { column: 'dst', gt: 20 } }, { column: 'since', gt: 1 }] })).toEqual([
      3, 4,
    ]);
  });

  test('neighbours', async () => {
    const options = { direction: 'both', columns: ['name'], edgeColumns: ['since'] };
    const found = await knows.neighborRows(10, options);
    expect(found.map(({ vertex, edge }) => `${vertex.name}${edge.since}`)).toEqual([
      'Bo1',
      'Bo3',
      'Di2',
      'Cy4',
    ]);
    expect(await knows.neighborRows(40, { direction: 'in' })).toEqual([
      { vertex: { id: 10, name: 'Ada', ':LABEL': ['admin'] }, edge: { src: 10, dst: 40, since: 2 } },
    ]);
    expect(await knows.neighborRows(40)).toEqual([]);
  });

  test('an unknown key, column or option names the nearest', async () => {
    await expect(knows.neighborRows(29)).rejects.toThrow('the key "29"; did you mean "30" or "20" or "40"?');
    await expect(people.get(11, { columns: ['nmae'] })).rejects.toThrow('did you mean "name"?');
    await expect(collect(knows.rows({ columns: ['dts'] }))).rejects.toThrow('did you mean "dst"?');
    await expect(collect(people.rows({ wehre: {} }))).rejects.toThrow('did you mean "where"?');
  });

  test('an abort ends the rows', async () => {
    const signal = AbortSignal.abort();
    for (const reader of [people, knows])
      await expect(collect(reader.rows({ signal }))).rejects.toMatchObject({ code: 'ABORTED' });
  });
});

test('a property named src keeps its name, and the ends take others', async () => {
  const writer = new GraphWriter()
    .putVertexData('person', [{ id: 'a' }, { id: 'b' }])
    .putEdgeData(KNOWS, [{ x: 'a', y: 'b', src: 'b', dst: 'a' }], { src: 'x', dst: 'y' });
  const rows = await collect((await written(writer)).edges(...KNOWS).rows());
  expect(rows).toEqual([{ _src: 'a', _dst: 'b', src: 'b', dst: 'a' }]);
});

test('in a large graph, neighbours and the nearest keys cost a few pages', async () => {
  const large = await largeGraph({ vertices: 2 ** 17, degree: 2 });
  const store = watched(large.root.store);
  const edges = (await GraphReader.open(large.root.location, { store })).edges('v', 'e', 'v');
  const read = () => store.reads.splice(0).reduce((sum, { bytes }) => sum + bytes, 0);
  const key = large.keyOf(100_000);
  const found = await edges.neighborRows(key);
  expect(found.map(({ vertex }) => BigInt(vertex.rank))).toEqual([...large.neighborsOf(100_000)]);
  expect(read()).toBeLessThan(10 * PAGE);
  await expect(edges.neighborRows(key + 1n)).rejects.toThrow(`did you mean "${key}"`);
  // The keys and their index take about 2 MB.
  expect(read()).toBeLessThan(10 * PAGE);
});

test('the writer and GraphChanges take back what rows gives', async () => {
  const names = fc.shuffledSubarray(
    ['src', 'dst', '_src', '__proto__', '7', 'from', 'to', 'toJSON', 'then', 'a b'],
    { maxLength: 4 },
  );
  const columns = (length) =>
    names.chain((chosen) =>
      fc.tuple(
        ...chosen.map((name) =>
          dataTypes.chain((type) =>
            fc
              .array(valuesOfType(type), { minLength: length, maxLength: length })
              .map((values) => [name, [type, values]]),
          ),
        ),
      ),
    );
  const keys = fc.constantFrom('int32', 'int64', 'string', 'date', 'timestamp', 'time').chain((type) =>
    fc
      .uniqueArray(
        valuesOfType(type).filter((value) => value !== null),
        { minLength: 4, maxLength: 4 },
      )
      .map((values) => [type, values]),
  );
  const contentOf = async (graph) => ({
    types: [...graph.info.vertices, ...graph.info.edges].map(({ properties, labels }) => [
      labels,
      properties.map(({ name, dataType, isPrimary }) => `${name} ${dataType} ${isPrimary}`).sort(),
    ]),
    vertices: await scanRows(graph.vertices('person'), {
      columns: [':LABEL', ...graph.info.vertices[0].properties.map(({ name }) => name)],
    }),
    edges: await scanRows(graph.edges(...KNOWS)),
  });

  const property = fc.asyncProperty(
    keys,
    columns(4),
    columns(3),
    fc.boolean(),
    async (key, own, ofEdges, bigint) => {
      const [type, values] = key;
      const vertices = {
        ...Object.fromEntries(own),
        key,
        ':LABEL': ['list<string>', [['x'], [], ['x', 'y'], []]],
      };
      const edges = {
        one: [type, values.slice(1)],
        other: [type, values.slice(0, 3)],
        ...Object.fromEntries(ofEdges),
      };
      const first = new GraphWriter()
        .putVertexData('person', arrow(vertices), { primaryKey: 'key' })
        .putEdgeData(KNOWS, arrow(edges), { src: 'one', dst: 'other' });
      const graph = await written(first, {}, { bigint });
      const [people, knows] = [graph.vertices('person'), graph.edges(...KNOWS)];
      const [vertexRows, edgeRows] = [await collect(people.rows()), await collect(knows.rows())];

      const copy = await written(
        new GraphWriter().putVertexData('person', people.rows()).putEdgeData(KNOWS, edgeRows),
      );
      expect(await contentOf(copy)).toEqual(await contentOf(graph));
      expect(await people.get(vertexRows[3].key)).toEqual(vertexRows[3]);

      // Through JSON the rows lose their types, which the archive then supplies. JSON has no negative zero.
      const hasNegativeZero = [vertexRows, edgeRows]
        .flat()
        .flatMap(Object.values)
        .flat()
        .some((one) => Object.is(one, -0));
      const sent = (rows) => (bigint || hasNegativeZero ? rows : JSON.parse(JSON.stringify(rows)));
      const changes = new GraphChanges()
        .upsertVertices('person', sent(vertexRows))
        .upsertEdges(KNOWS, sent(edgeRows));
      const options = { ...quiet, store: graph.store, threads: 1 };
      expect((await updateGraph('g', changes, options)).outcome).toBe('unchanged');
      await updateGraph(
        'g',
        new GraphChanges()
          .deleteEdges(KNOWS, edgeRows.slice(1))
          .deleteVertices('person', vertexRows.slice(3)),
        options,
      );
      const after = await graph.refresh();
      expect(await collect(after.vertices('person').rows())).toEqual(vertexRows.slice(0, 3));
      expect(await collect(after.edges(...KNOWS).rows())).toEqual(edgeRows.slice(0, 1));
    },
  );
  await fc.assert(property, { seed: 17, numRuns: 20 });
});

describeWithData('GAR_TEST_DATA', "another writer's archive", (folder) => {
  test('933 knows the people whom the ids in its chunks name', async () => {
    const graph = await GraphReader.open(join(folder, 'ldbc_sample/parquet/ldbc_sample.graph.yml'), quiet);
    const [people, edges] = [await scanRows(graph.vertices('person')), await scanRows(graph.edges(...KNOWS))];
    const id = people.find((person) => person.id === 933n)[ID];
    const expected = edges
      .filter((edge) => edge[SRC] === id)
      .map((edge) => [people[edge[DST]].firstName, edge.creationDate]);
    const found = await graph.edges(...KNOWS).neighborRows(933, { direction: 'out' });
    expect(found.map(({ vertex, edge }) => [vertex.firstName, edge.creationDate])).toEqual(expected);
    expect(expected).toHaveLength(3);
  });
});
