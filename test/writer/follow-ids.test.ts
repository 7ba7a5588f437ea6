// Edges that name their ends by id must keep joining the same keys, or the call must refuse.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Table } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  appendFiles,
  appendGraph,
  EdgeReader,
  GraphReader,
  GraphWriter,
  IndexGenerator,
  MemoryStore,
} from '../../src/graphar.js';
import { collect } from '../../src/runtime/concurrency.js';
import { quiet, readGraph } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';
import { WAYS } from '../support/threads.js';

const ROAD = ['town', 'road', 'town'];
const ID = '_graphArVertexIndex';
const LAYOUT = { vertexChunkSize: 2, edgeChunkSize: 2 };
const NORWAY = { towns: ['Oslo', 'Bergen'], roads: ['Oslo>Bergen'] };
const FRANCE = { towns: ['Paris', 'Lyon', 'Nice', 'Metz'], roads: ['Lyon>Nice', 'Nice>Metz', 'Paris>Lyon'] };
const BOTH = [...NORWAY.roads, ...FRANCE.roads].sort();

const writerOf = (towns, roads) => new GraphWriter().putVertexData('town', towns).putEdgeData(ROAD, roads);
const roadsOnly = (roads) => new GraphWriter().putEdgeData(ROAD, roads);
const byId = (...pairs) => pairs.map(([src, dst]) => ({ _graphArSrcIndex: src, _graphArDstIndex: dst }));
const tableOf = async (scan) => new Table(await collect(scan));
const rowsOf = async (scan) => (await tableOf(scan)).toArray();
const plainRowsOf = async (scan) => (await rowsOf(scan)).map((row) => row.toJSON());
const FORMS = { streams: async (scan) => scan, tables: tableOf, 'toArray() rows': rowsOf };

async function archive({ towns, roads }, location = 'g', store = new MemoryStore()) {
  const options = { ...(store && { store }), ...quiet };
  await writerOf(
    towns.map((name, rank) => ({ name, rank })),
    roads.map((road) => ({ a: road.split('>')[0], b: road.split('>')[1] })),
  ).write(location, { ...options, ...LAYOUT });
  const graph = await GraphReader.open(location, options);
  return {
    towns: graph.vertices('town'),
    roads: graph.edges(...ROAD),
    store,
    append: (tables, more) => appendGraph(location, tables, { ...options, ...more }),
    read: () => readGraph(location, options),
  };
}

function roadsIn({ vertices: { town }, edges }, key = 'name') {
  return edges['town:road:town'].map(({ src, dst }) => `${town[src][key]}>${town[dst][key]}`).sort();
}

async function copy(tables, options = {}) {
  const [store, warnings] = [new MemoryStore(), []];
  await tables.write('g', { store, onWarning: (message) => warnings.push(message), ...LAYOUT, ...options });
  return { ...(await readGraph('g', { store })), warnings };
}

describe.each(Object.entries(FORMS))('as %s', (_, form) => {
  test.each([[undefined], [['name', 'rank']]])('an archive is appended to another: %j', async (columns) => {
    const [to, from] = [await archive(NORWAY), await archive(FRANCE)];
    await to.append(writerOf(await form(from.towns.scan({ columns })), await form(from.roads.scan())));
    expect(roadsIn(await to.read())).toEqual(BOTH);
  });

  test.each([[undefined], [['name']]])('a selection keeps its own edges: %j', async (columns) => {
    const { towns, roads } = await archive(FRANCE);
    const where = { column: 'rank', gte: 1 };
    const tables = async () => writerOf(await form(towns.scan({ columns, where })), await form(roads.scan()));
    await expect(copy(await tables())).rejects.toMatchObject({ code: 'MISSING_ENDPOINT', count: 1 });
    const graph = await copy(await tables(), { onMissingEndpoint: 'skip' });
    expect(roadsIn(graph)).toEqual(['Lyon>Nice', 'Nice>Metz']);
    expect(graph.warnings).toEqual([]);
  });

  test('a selection with neither ids nor keys is refused', async () => {
    const { towns, roads } = await archive(FRANCE);
    const some = await form(towns.scan({ columns: ['rank'], offset: 1 }));
    await expect(
      copy(writerOf(some, await form(roads.scan())), { onMissingEndpoint: 'skip' }),
    ).rejects.toThrow(`read the vertices with the column ${ID}, or keep their primary key "name"`);
  });

  test('edges alone reach the vertices that have their keys', async () => {
    const to = await archive({ towns: FRANCE.towns.toReversed(), roads: ['Metz>Paris'] });
    await to.append(roadsOnly(await form((await archive(FRANCE)).roads.scan())));
    expect(roadsIn(await to.read())).toEqual([...FRANCE.roads, 'Metz>Paris'].sort());
    const appending = (await archive(NORWAY)).append(
      roadsOnly(await form((await archive(FRANCE)).roads.scan())),
    );
    await expect(appending).rejects.toMatchObject({ code: 'MISSING_ENDPOINT' });
  });

  test('a new group that is named by another archive’s ids goes to the same keys', async () => {
    const store = new MemoryStore();
    await writerOf(
      FRANCE.towns.map((name) => ({ name, initial: name[0] })),
      [{ from: 'Paris', to: 'Lyon', km: 465 }],
    ).write('g', { store });
    const from = await GraphReader.open('g', { store });
    const to = await archive({ towns: FRANCE.towns.toReversed(), roads: ['Metz>Nice', 'Paris>Lyon'] });
    const initials = await form(from.vertices('town').scan({ columns: [ID, 'initial'] }));
    await to.append(writerOf(initials, await form(from.edges(...ROAD).scan())));
    const graph = await to.read();
    expect(graph.vertices.town.map(({ initial }) => initial)).toEqual(['M', 'N', 'L', 'P']);
    expect(graph.edges['town:road:town'].map(({ km }) => km)).toEqual([null, 465n]);
  });
});

describe('a copy', () => {
  test('keeps the ids of sorted rows that have them, and follows the keys of those that do not', async () => {
    const { towns, roads } = await archive(FRANCE);
    const sorted = (await plainRowsOf(towns.scan())).toReversed();
    const withIds = await copy(writerOf(sorted, await plainRowsOf(roads.scan())));
    expect(withIds.vertices.town.map(({ name }) => name)).toEqual(FRANCE.towns);
    const names = sorted.map(({ name }) => ({ name }));
    const numbered = IndexGenerator.generateVertexIndexColumn(names);
    for (const rows of [names, numbered])
      expect(roadsIn(await copy(writerOf(rows, roads.scan())))).toEqual(FRANCE.roads);
    expect(roadsIn(withIds)).toEqual(FRANCE.roads);
  });

  test('follows a slice of a table', async () => {
    const { towns, roads } = await archive(FRANCE);
    const slice = (await towns.readAllVertexPropertyGroups()).select(['name']).slice(2);
    const graph = await copy(writerOf(slice, await roads.readEdges()), { onMissingEndpoint: 'skip' });
    expect(roadsIn(graph)).toEqual(['Nice>Metz']);
  });

  test('takes all the vertices in their order if their keys were changed or left out, and warns', async () => {
    const { towns, roads } = await archive(FRANCE);
    const shouted = FRANCE.towns.map((name) => ({ name: name.toUpperCase() }));
    const graph = await copy(writerOf(shouted, roads.scan()));
    expect(roadsIn(graph)).toEqual(FRANCE.roads.map((road) => road.toUpperCase()));
    expect(graph.warnings).toEqual([expect.stringContaining('one order')]);
    const ranks = await copy(writerOf(towns.scan({ columns: ['rank'] }), roads.scan()));
    expect(roadsIn(ranks, 'rank')).toEqual(['0>1', '1>2', '2>3']);
  });

  test('refuses, or at least warns, when the edges have lost their origin', async () => {
    const { towns, roads } = await archive(FRANCE);
    const some = () => towns.scan({ columns: ['name'], where: { column: 'rank', gte: 1 } });
    await expect(copy(writerOf(some(), byId([1, 2])))).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT' });
    const graph = await copy(
      writerOf(await plainRowsOf(towns.scan({ columns: ['name'] })), await plainRowsOf(roads.scan())),
    );
    expect(roadsIn(graph)).toEqual(FRANCE.roads);
    expect(graph.warnings).toEqual([expect.stringContaining('taken for its row numbers')]);
  });

  test('works from tables whose archive is gone', async () => {
    const folder = join(tempFolder(), 'g');
    const { towns, roads } = await archive(FRANCE, folder, null);
    const tables = writerOf(await tableOf(towns.scan({ columns: ['name'] })), await roads.readEdges());
    rmSync(folder, { recursive: true });
    expect(roadsIn(await copy(tables))).toEqual(FRANCE.roads);
  });

  test.each([
    ['a column of ids', (row, id) => ({ [ID]: id, ...row })],
    ['row numbers', (row) => row],
  ])('does not shift %s when a bad row is left out', async (_, number) => {
    const towns = ['Paris', 'Paris', 'Paris', 'Lyon', 'Nice'].map((name, id) => number({ name }, id));
    const bad = [];
    const graph = await copy(writerOf(towns, byId([0, 3], [1, 0], [3, 4])), {
      onBadRow: ({ code }) => bad.push(code),
    });
    expect(roadsIn(graph)).toEqual(['Lyon>Nice', 'Paris>Lyon']);
    expect(bad.sort()).toEqual(['DUPLICATE_KEY', 'DUPLICATE_KEY', 'MISSING_ENDPOINT']);
  });

  test('refuses a repeated id', async () => {
    const towns = ['a', 'b'].map((name) => ({ [ID]: 0, name }));
    await expect(copy(writerOf(towns, byId([0, 0])))).rejects.toThrow('the id 0 is repeated');
  });
});

describe('an append', () => {
  test('takes the archive’s own ids, also for the vertices that it adds', async () => {
    const folder = join(tempFolder(), 'g');
    const to = await archive(NORWAY, folder, null);
    const own = await to.roads.readEdges();
    await to.append(roadsOnly(byId([1, 0])));
    await to.append(writerOf([{ name: 'Bodø' }], byId([2, 0])));
    await to.append(writerOf([{ [ID]: 3, name: 'Alta' }], byId([3, 2])));
    await to.append(roadsOnly(own));
    expect(roadsIn(await to.read())).toEqual([
      'Alta>Bodø',
      'Bergen>Oslo',
      'Bodø>Oslo',
      'Oslo>Bergen',
      'Oslo>Bergen',
    ]);
  });

  test('takes ids that were renumbered in place for the archive’s', async () => {
    const [to, from] = [await archive(NORWAY), await archive(FRANCE)];
    const roads = await from.roads.readAllAdjList({ addIndex: false });
    for (const { values } of roads.batches.flatMap(({ data }) => data.children))
      values.set(values.map((id) => id + 2n));
    await to.append(writerOf(from.towns.scan({ columns: ['name'] }), roads));
    expect(roadsIn(await to.read())).toEqual(BOTH);
  });

  test('joins new vertices to those that both archives have', async () => {
    const to = await archive({ towns: ['Oslo', 'Lyon', 'Paris'], roads: ['Oslo>Paris'] });
    const from = await archive(FRANCE);
    await to.append(writerOf(from.towns.scan({ offset: 2 }), from.roads.scan()));
    expect(roadsIn(await to.read())).toEqual([...FRANCE.roads, 'Oslo>Paris'].sort());
  });

  test('follows each end to its own type', async () => {
    const [store, LIVES] = [new MemoryStore(), ['person', 'lives', 'town']];
    const write = (folder, people, towns, lives) =>
      new GraphWriter()
        .putVertexData(
          'person',
          people.map((name) => ({ name })),
        )
        .putVertexData(
          'town',
          towns.map((name) => ({ name })),
        )
        .putEdgeData(LIVES, lives)
        .write(folder, { store });
    await write('to', ['Ola'], ['Oslo', 'Lyon'], [{ who: 'Ola', where: 'Oslo' }]);
    await write('from', ['Luc', 'Zoé'], ['Lyon'], [{ who: 'Zoé', where: 'Lyon' }]);
    const from = await GraphReader.open('from', { store });
    const tables = new GraphWriter()
      .putVertexData('person', from.vertices('person').scan())
      .putEdgeData(LIVES, from.edges(...LIVES).scan());
    await appendGraph('to', tables, { store });
    expect((await readGraph('to', { store })).edges['person:lives:town']).toEqual([
      { src: 0, dst: 0 },
      { src: 2, dst: 1 },
    ]);
  });

  test('refuses ids that could be the archive’s or the new vertices’, and changes nothing', async () => {
    const [to, from] = [await archive(NORWAY), await archive(FRANCE)];
    const [towns, mapping] = IndexGenerator.generateVertexIndexColumnAndIndexMapping([
      { name: 'a' },
      { name: 'b' },
    ]);
    const roads = IndexGenerator.generateSrcAndDstIndexForEdgesFromMapping(
      [{ x: 'a', y: 'b' }],
      mapping,
      mapping,
    );
    await to.store.write('v.csv', Buffer.from(`${ID},name\n0,a\n1,b\n`));
    await to.store.write('e.csv', Buffer.from('_graphArSrcIndex,_graphArDstIndex\n0,1\n'));
    const files = {
      vertices: [{ type: 'town', path: 'v.csv' }],
      edges: [{ srcType: 'town', edgeType: 'road', dstType: 'town', path: 'e.csv' }],
    };
    const plain = writerOf(await plainRowsOf(from.towns.scan()), await plainRowsOf(from.roads.scan()));
    const alone = new EdgeReader('g', from.roads.info, 'ordered_by_source', { store: from.store });
    const mixed = [...(await collect(to.roads.scan())), ...(await collect(from.roads.scan()))];
    for (const call of [
      () => to.append(plain),
      () => to.append(writerOf(towns, roads)),
      () => to.append(roadsOnly(alone.scan())),
      () => to.append(roadsOnly(mixed)),
      () => appendFiles('g', files, { store: to.store }),
    ])
      await expect(call()).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT' });
    expect(roadsIn(await to.read())).toEqual(NORWAY.roads);
  });
});

test.each(WAYS)(
  'any selection, in any order, is appended with its own edges $way',
  async ({ share, run }) => {
    const names = Array.from({ length: 8 }, (_, at) => `t${at}`);
    const town = fc.constantFrom(...names);
    const cases = fc.record({
      pairs: fc.array(fc.tuple(town, town), { minLength: 1 }),
      chosen: fc.shuffledSubarray(names, { minLength: 1 }),
      hasIds: fc.boolean(),
    });
    const property = fc.asyncProperty(cases, async ({ pairs, chosen, hasIds }) => {
      const from = await archive({ towns: names, roads: pairs.map((pair) => pair.join('>')) });
      const to = await archive(NORWAY);
      const rows = await from.towns.readByIds(
        await from.towns.findByKey(chosen),
        hasIds ? {} : { columns: ['name'] },
      );
      await run((options) =>
        to.append(writerOf(rows, from.roads.scan()), { ...options, onMissingEndpoint: 'skip' }),
      );
      const kept = pairs.filter((pair) => pair.every((name) => chosen.includes(name)));
      expect(roadsIn(await to.read())).toEqual(
        [...NORWAY.roads, ...kept.map((pair) => pair.join('>'))].sort(),
      );
    });
    await fc.assert(property, { seed: 13, numRuns: 20 * share });
  },
);
