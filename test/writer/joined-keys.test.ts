// Keys of several columns, from a caller's tables and from files.
import { tableFromArrays } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  appendGraph,
  GraphChanges,
  GraphReader,
  GraphWriter,
  importConfig,
  importGraph,
  MemoryStore,
  updateFiles,
  updateGraph,
} from '../../src/graphar.js';
import { collect } from '../../src/runtime/concurrency.js';
import { folderWith, OPTIONS, placed } from '../import/support.js';
import { storedRows } from '../support/stored-rows.js';

const ROAD = ['place', 'road', 'place'];
const KEY = { primaryKey: ['country', 'zip'] };
const ENDS = { src: ['c1', 'z1'], dst: ['c2', 'z2'] };
const PLACES = [
  { name: 'Oslo', country: 'NO', zip: 1 },
  { name: 'Lund', country: 'SE', zip: 1 },
  { name: 'Moss', country: 'NO', zip: 2 },
];
const ROADS = [
  { km: 5, c1: 'NO', z1: 1, c2: 'SE', z2: '1' },
  { km: 7, c1: 'NO', z1: 1, c2: 'NO', z2: '2' },
];

async function expectPlaces(location, options = {}) {
  const graph = await GraphReader.open(location, options);
  const [places, roads] = [graph.vertices('place'), graph.edges(...ROAD)];
  expect(await places.get(['SE', 1])).toEqual({ 'country+zip': '["SE","1"]', ...PLACES[1] });
  expect(
    await places.findByKey([
      ['NO', '2'],
      ['SE', 2],
    ]),
  ).toEqual([2, undefined]);
  expect(await roads.get(['NO', 1], ['NO', 2])).toEqual({ src: '["NO","1"]', dst: '["NO","2"]', km: 7 });
  expect((await roads.neighborRows(['NO', 1n])).map(({ vertex }) => vertex.name)).toEqual(['Lund', 'Moss']);
  return graph;
}

describe('in the writer', () => {
  async function write(places = PLACES, roads = ROADS, ends = ENDS) {
    const options = { ...OPTIONS, store: new MemoryStore() };
    await new GraphWriter()
      .putVertexData('place', places, KEY)
      .putEdgeData(ROAD, roads, ends)
      .write('g', options);
    return options;
  }
  const rowsOf = async ({ store }) =>
    collect((await GraphReader.open('g', { store })).vertices('place').rows());

  test('they are found, and name the ends of edges', async () => {
    const table = tableFromArrays({
      name: PLACES.map(({ name }) => name),
      country: ['NO', 'SE', 'NO'],
      zip: BigInt64Array.of(1n, 1n, 2n),
    });
    for (const places of [PLACES, PLACES.values(), table])
      await expectPlaces('g', { store: (await write(places)).store });
    expect(await rowsOf(await write([], []))).toEqual([]);
  });

  test('changes and appends name vertices by the columns', async () => {
    const options = await write();
    const changes = new GraphChanges()
      .upsertVertices('place', [{ country: 'NO', zip: '1', name: 'Christiania' }])
      .deleteVertices('place', [{ country: 'NO', zip: 2 }])
      .deleteEdges(ROAD, [ROADS[0]], ENDS);
    expect((await updateGraph('g', changes, options)).edges['place:road:place'].count).toBe(0);
    await appendGraph(
      'g',
      new GraphWriter().putVertexData('place', [{ country: 'DK', zip: 3, name: 'Ry' }]),
      options,
    );
    await appendGraph(
      'g',
      new GraphWriter().putVertexData('place', [{ country: 'DK', zip: 3, size: 9 }]),
      options,
    );
    expect((await rowsOf(options)).map(Object.values)).toEqual([
      ['["NO","1"]', 'Christiania', 'NO', 1, null],
      ['["SE","1"]', 'Lund', 'SE', 1, null],
      ['["DK","3"]', 'Ry', 'DK', 3, 9],
    ]);
  });

  test('a row whose key no longer agrees with its columns is refused', async () => {
    const options = await write();
    const rows = await rowsOf(options);
    expect((await storedRows(rows)).rows).toEqual(rows);
    rows[1].zip = 9;
    await expect(updateGraph('g', new GraphChanges().upsertVertices('place', rows), options)).rejects.toThrow(
      'row 1, column "country+zip"',
    );
  });

  test('bad keys are refused', async () => {
    await expect(write([...PLACES, PLACES[0]])).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
    await expect(write([...PLACES, { country: 'NO' }])).rejects.toMatchObject({ code: 'NULL_KEY' });
    await expect(write(PLACES, [{ ...ROADS[0], z2: '01' }])).rejects.toMatchObject({
      code: 'MISSING_ENDPOINT',
    });
    await expect(write(PLACES, ROADS, { ...ENDS, dst: ['c2', 'z2', 'km'] })).rejects.toThrow(
      'has 2 columns, but this end has 3',
    );
    await expect(storedRows(PLACES, { primaryKey: ['contry', 'zip'] })).rejects.toThrow(
      'did you mean "country"?',
    );
    await expect(storedRows(PLACES, { primaryKey: ['a+b', 'zip'] })).rejects.toThrow('cannot have "+"');
    const graph = await GraphReader.open('g', { store: (await write()).store });
    await expect(graph.vertices('place').get(['NO'])).rejects.toThrow('the key has 2 columns');
  });

  test('two different tuples never give one key', async () => {
    const text = fc.string({ unit: fc.constantFrom('"', ',', '\\', '+', ']', '\0', 'a'), maxLength: 3 });
    const tuples = [
      ...new Map(
        fc.sample(fc.tuple(text, text, text), { seed: 17, numRuns: 5000 }).map((one) => [one.join('|'), one]),
      ).values(),
    ];
    const { rows } = await storedRows(
      tuples.map(([a, b, c]) => ({ a, b, c })),
      { primaryKey: ['a', 'b', 'c'] },
    );
    expect(rows.map((row) => JSON.parse(row['a+b+c']))).toEqual(tuples);
  });

  test('a column of a key is spelled as its stored type', async () => {
    const [store, day] = [new MemoryStore(), new Date('2020-02-29')];
    await new GraphWriter()
      .putVertexData('v', [{ day, n: 1.5 }], { primaryKey: ['day', 'n'], types: { day: 'date' } })
      .putEdgeData(['v', 'e', 'v'], [{ day, a: '1.50', b: 1.5 }], { src: ['day', 'a'], dst: ['day', 'b'] })
      .write('g', { ...OPTIONS, store });
    const edges = (await GraphReader.open('g', { store })).edges('v', 'e', 'v');
    expect(await edges.get([day, 1.5], ['2020-02-29', '1.5'])).toEqual({
      src: '["2020-02-29","1.5"]',
      dst: '["2020-02-29","1.5"]',
    });
  });
});

describe('in an import', () => {
  const TEXTS = {
    'place.csv': 'name,country,zip\nOslo,NO,1\nLund,SE,1\nMoss,NO,2\n',
    'road.csv': 'km,c1,z1,c2,z2\n5,NO,1,SE,1\n7,NO,1,NO,2\n',
    'person.csv': 'id,country,zip\n1,NO,1\n',
  };
  const FILES = {
    vertices: ['place.csv'],
    edges: ['road.csv'],
    keys: { place: 'country+zip' },
    endpoints: { road: ['c1+z1', 'c2+z2'] },
  };

  async function run(texts = {}, files = {}, options = {}) {
    const at = folderWith({ ...TEXTS, ...texts });
    await importGraph(placed(at, { ...FILES, ...files }), at('out'), { ...OPTIONS, ...options });
    return at;
  }

  test('they are found, also on threads and where the keys must tell the types of the ends', async () => {
    await expectPlaces((await run({}, {}, { threads: 2 }))('out'));
    const graph = await expectPlaces((await run({}, { vertices: ['person.csv', 'place.csv'] }))('out'));
    expect(await graph.vertices('person').get(1)).toEqual({ id: 1, country: 'NO', zip: 1 });
  });

  test('a stated type decides how a column is spelled in the key', async () => {
    const texts = {
      'place.csv': TEXTS['place.csv'].replaceAll(',1', ',001'),
      'road.csv': TEXTS['road.csv'].replace('SE,1', 'SE,01'),
    };
    await expectPlaces((await run(texts, { types: { zip: 'int32' } }))('out'));
    await expect(run(texts)).rejects.toMatchObject({ code: 'MISSING_ENDPOINT' });
  });

  test('edges can create such vertices', async () => {
    const at = await run({}, { vertices: [], keys: {} }, { onMissingEndpoint: 'create' });
    expect(await (await GraphReader.open(at('out'))).vertices('vertex').get(['SE', 1])).toEqual({
      id: '["SE","1"]',
    });
  });

  test("an update's files need only the columns", async () => {
    const at = await run({ 'new.csv': 'zip,country,name\n1,SE,Ystad\n', 'gone.csv': 'country,zip\nNO,2\n' });
    const [vertices, deleteVertices] = ['new.csv', 'gone.csv'].map((name) => [
      { type: 'place', path: at(name) },
    ]);
    await updateFiles(at('out'), { vertices, deleteVertices }, OPTIONS);
    const rows = await collect((await GraphReader.open(at('out'))).vertices('place').rows());
    expect(rows.map(({ name }) => name)).toEqual(['Oslo', 'Ystad']);
  });

  test('bad keys name their line, or how to write them', async () => {
    await expect(run({ 'place.csv': `${TEXTS['place.csv']}Oslo,NO,1\n` })).rejects.toThrow(
      /line 5.*country\+zip/s,
    );
    await expect(run({}, { keys: { place: 'country,zip' } })).rejects.toThrow('is written country+zip');
    await expect(run({}, { keys: { place: 'contry+zip' } })).rejects.toThrow('did you mean "country"?');
    await expect(run({}, { endpoints: { road: ['c1+z1+km', 'c2+z2'] } })).rejects.toThrow('this end has 3');
  });

  test('a config names the key as a property', async () => {
    const at = folderWith({
      ...TEXTS,
      'place.csv': TEXTS['place.csv'].replace('zip', 'code'),
      'import.yml': `
graphar: { name: g, path: out, relative_to: config }
import_schema:
  vertices:
    - type: place
      property_groups:
        - properties:
            - { name: country+zip, data_type: string, is_primary: true }
            - { name: name, data_type: string }
            - { name: country, data_type: string }
            - { name: zip, data_type: int32 }
      sources: [{ path: place.csv, columns: { name: name, country: country, code: zip } }]
  edges:
    - { edge_type: road, src_type: place, src_prop: country+zip, dst_type: place, dst_prop: country+zip,
        property_groups: [{ properties: [{ name: km, data_type: int32 }] }],
        sources: [{ path: road.csv, src_column: c1+z1, dst_column: c2+z2, columns: { km: km } }] }
`,
    });
    await importConfig(at('import.yml'), OPTIONS);
    await expectPlaces(at('out'));
  });
});
