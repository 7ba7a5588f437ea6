import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import {
  checkGraph,
  GraphInfo,
  GraphTransformer,
  GraphWriter,
  importGraph,
  MemoryStore,
} from '../../src/graphar.js';
import { GraphTransformer as OnSpark } from '../../src/spark.js';
import { Folder } from '../../src/store/folder.js';
import { quiet, readGraph, sortRows } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { define, graphs, layouts, writerOf } from '../support/random-graphs.js';
import { WAYS } from '../support/threads.js';

const carvings = fc.record({
  filters: fc.subarray(['a', 'b', 'e']),
  start: fc.option(fc.nat(), { freq: 2 }),
  hops: fc.nat(3),
  renames: fc.boolean(),
  drops: fc.boolean(),
});

/** The options for a carving, and what they must leave of a plain graph. */
function model({ vertices, edges }, { filters, start, hops, renames, drops }) {
  const tested = (table) => table.fields.find(({ name }) => name === 'p0');
  const nameOf = (table) => table.type ?? `${table.from.type}:e:${table.to.type}`;
  const isFiltered = (table) => filters.includes(table.type ?? 'e') && tested(table);
  const passing = (table) => table.rows.filter((row) => !isFiltered(table) || row.p0 !== null);
  const tables = [...vertices, ...edges];
  const options = {
    where: Object.fromEntries(tables.filter(isFiltered).map((table) => [nameOf(table), 'p0 is not null'])),
  };

  let kept = new Set(vertices.flatMap(passing));
  const links = edges.flatMap((edge) =>
    passing(edge).map((row) => [edge.from.rows[row.src], edge.to.rows[row.dst]]),
  );
  const first = start === null ? undefined : vertices[0].rows[start % vertices[0].rows.length];
  if (first) {
    Object.assign(options, { around: { a: [first.key] }, hops });
    const near = new Set([first]);
    for (let hop = 0; hop < hops; hop++)
      for (const row of links.filter((ends) => ends.some((end) => near.has(end))).flat())
        if (kept.has(row)) near.add(row);
    kept = new Set([...near].filter((row) => kept.has(row)));
  }

  const having = (property) => tables.filter(({ fields }) => fields.some(({ name }) => name === property));
  const swapped = renames ? having('p1') : [];
  if (drops) options.drop = having('p2').map((table) => `${nameOf(table)}.p2`);
  if (renames) {
    const swaps = swapped.map(nameOf).flatMap((name) => [
      [`${name}.p0`, 'p1'],
      [`${name}.p1`, 'p0'],
    ]);
    options.rename = { a: 'b', b: 'a', e: 'f', 'a.key': 'id', ...Object.fromEntries(swaps) };
  }
  const newType = (type) => options.rename?.[type] ?? type;
  const carve = (table, old) => {
    const { key, ...row } = old;
    if (key !== undefined) row[options.rename?.[`${table.type}.key`] ?? 'key'] = key;
    if (drops) delete row.p2;
    return swapped.includes(table) ? { ...row, p0: row.p1, p1: row.p0 } : row;
  };
  const left = (vertex) => vertex.rows.filter((row) => kept.has(row));
  const newId = (vertex, id) => left(vertex).indexOf(vertex.rows[id]);
  const leftEdges = (edge) =>
    passing(edge)
      .map((row) => ({ ...carve(edge, row), src: newId(edge.from, row.src), dst: newId(edge.to, row.dst) }))
      .filter(({ src, dst }) => src >= 0 && dst >= 0);
  const content = {
    vertices: Object.fromEntries(
      vertices.map((one) => [newType(one.type), left(one).map((row) => carve(one, row))]),
    ),
    edges: Object.fromEntries(
      edges.map((one) => [
        [one.from.type, 'e', one.to.type].map(newType).join(':'),
        sortRows(leftEdges(one)),
      ]),
    ),
  };
  return { options, content };
}

test.each(WAYS)('a random carving $way leaves what a plain model leaves', async ({ share, run }) => {
  const counts = (tables) =>
    Object.fromEntries(Object.entries(tables).map(([type, rows]) => [type, rows.length]));
  const property = (resources) =>
    fc.asyncProperty(graphs, layouts, carvings, async (graph, layout, carving) => {
      const store = new MemoryStore();
      const source = define(graph, layout, 'source', store);
      await writerOf(graph).write(source, quiet);
      const { options, content } = model(graph, carving);
      const report = await GraphTransformer.relayout(source, 'part', {
        ...quiet,
        ...resources,
        ...options,
        store,
      });
      expect(await readGraph('part', { store })).toEqual(content);
      expect(report).toMatchObject({ vertices: counts(content.vertices), edges: counts(content.edges) });
      const { faults } = await checkGraph('part', { store });
      expect(faults).toEqual([]);
    });
  await run((resources) => fc.assert(property(resources), { seed: 3, numRuns: 60 * share }));
});

async function social() {
  const store = new MemoryStore();
  const people = [
    { id: 1, name: 'Ann', age: 17, score: 0.1, mail: 'a@x', ':LABEL': 'admin' },
    { id: 2, name: "O'Neil and Co", age: 30, score: 1.5, mail: null, ':LABEL': '' },
    { id: 3, name: 'null', age: null, score: 2, mail: 'c@x', ':LABEL': '' },
    { id: 4, name: '007', age: 45, score: Number.NaN, mail: 'd@x', ':LABEL': 'admin' },
  ];
  await new GraphWriter()
    .putVertexData('person', people)
    .putVertexData('web.page', [{ url: 'u', 'size.kb': 1 }])
    .putEdgeData(
      ['person', 'knows', 'person'],
      [1, 2, 3].map((src) => ({ src, dst: src + 1, since: 2000 + src })),
    )
    .putEdgeData(
      ['person', 'likes', 'web.page'],
      [1, 4].map((src) => ({ src, dst: 'u' })),
    )
    .write('social', { store, vertexChunkSize: 2 });
  const carve = async (options) => {
    await GraphTransformer.relayout('social', 'part', { store, overwrite: true, ...options });
    return readGraph('part', { store });
  };
  return { store, carve };
}

const idsOf = ({ vertices }) => vertices.person.map(({ id }) => Number(id));

describe('types and properties', () => {
  test.each([
    [{ only: ['person'] }, ['person', 'person:knows:person']],
    [{ only: ['likes'] }, ['person', 'web.page', 'person:likes:web.page']],
    [{ only: ['person:knows:person', 'web.page'] }, ['person', 'web.page', 'person:knows:person']],
    [{ drop: ['web.page'] }, ['person', 'person:knows:person']],
    [{ drop: ['knows', 'web.page.size.kb'] }, ['person', 'web.page', 'person:likes:web.page']],
  ])('%j keeps %j', async (options, types) => {
    const { vertices, edges } = await (await social()).carve(options);
    expect(Object.keys({ ...vertices, ...edges })).toEqual(types);
  });

  test('no path or definition keeps a name that was dropped or renamed', async () => {
    const { store, carve } = await social();
    const rename = { person: 'user', 'person.name': 'person.title' };
    const { vertices } = await carve({ drop: ['person.mail'], rename });
    expect(vertices.user[0]).toEqual({ id: 1n, title: 'Ann', age: 17n, score: 0.1, labels: ['admin'] });
    const paths = await new Folder('part', store).list('', { recursive: true });
    expect(paths.filter((path) => /person|mail|name/.test(path))).toEqual([]);
  });

  test('a destination file is defined in the new names, and only its edge types are followed', async () => {
    const { store } = await social();
    const old = await GraphInfo.load('social', { store });
    const vertices = [old.vertices[0].with({ type: 'user' })];
    const edges = [old.edges[0].with({ srcType: 'user', dstType: 'user' })];
    const dest = old.with({ prefix: 'dest', vertices, edges });
    const options = { store, rename: { person: 'user' }, around: { person: [4] }, hops: 2 };
    await GraphTransformer.transform('social', dest, options);
    expect((await readGraph(dest)).vertices.user.map(({ id }) => id)).toEqual([2n, 3n, 4n]);
  });
});

test.each([
  ['age>=30', [2, 4]],
  ['age > 17 AND age < 45', [2]],
  ['not age == 17', [2, 4]],
  ['age <> 17 or age is null', [2, 3, 4]],
  ['id = 1 or id = 2 and age = 30', [1, 2]],
  ['(id = 1 or id = 2) and age = 30', [2]],
  ["name = 'O''Neil and Co'", [2]],
  [`"name" in (007, 'null')`, [3, 4]],
  ['id not in (1,2)', [3, 4]],
  ['mail = a@x', [1]],
  ['score = 1.50', [2]],
  ['score = NaN', [4]],
  [':admin and not id = 1', [4]],
  ['id > 9', []],
  [{ column: 'age', lt: 31 }, [1, 2]],
])('the condition %j keeps %j', async (person, ids) => {
  expect(idsOf(await (await social()).carve({ where: { person } }))).toEqual(ids);
});

test('a float is found by the text that it is printed as', async () => {
  const store = new MemoryStore();
  const properties = [
    { name: 'id', dataType: 'int32' },
    { name: 'weight', dataType: 'float' },
  ];
  const vertices = [{ type: 'person', chunkSize: 2, propertyGroups: [{ properties }] }];
  const source = new GraphInfo({ name: 'g', prefix: 'g', store, vertices });
  const rows = [0.1, 0.2].map((weight, id) => ({ id, weight: Math.fround(weight) }));
  await new GraphWriter().putVertexData('person', rows).write(source, quiet);
  await GraphTransformer.relayout(source, 'part', { ...quiet, store, where: { person: 'weight = 0.2' } });
  expect(idsOf(await readGraph('part', { store }))).toEqual([1]);
});

test('chunks that hold no kept vertex are not read', async () => {
  const { store, carve } = await social();
  const read = vi.spyOn(store, 'read');
  await carve({ where: { person: 'id <= 2' }, only: ['person'] });
  const paths = read.mock.calls.map(([path]) => path).filter((path) => path.includes('social/'));
  expect(paths.filter((path) => /mail\/chunk0|part0/.test(path))).not.toEqual([]);
  expect(paths.filter((path) => /mail\/chunk1|part1/.test(path))).toEqual([]);
});

test.each([
  [{ only: ['persn'] }, /no type "persn"; did you mean "person"/],
  [{ drop: ['person.mial'] }, /no property "mial"; did you mean "mail"/],
  [{ drop: ['persn.mail'] }, /did you mean "person"/],
  [{ drop: ['person', 'web.page'] }, /nothing to write/],
  [{ rename: { 'person.name': 'age' } }, /new names do not fit.*"age"/],
  [{ rename: { person: 'web.page' } }, /new names do not fit.*"web.page"/],
  [{ rename: { knows: 'a', 'person:knows:person': 'b' } }, /renamed twice/],
  [{ where: { know: 'since > 1' } }, /did you mean "knows"/],
  [{ where: { person: 'agee > 1' } }, /did you mean "age"/],
  [{ where: { person: ':admn' } }, /did you mean "admin"/],
  [{ where: { person: 'age > old' } }, /column "age", value "old"/],
  [{ where: { person: 'age >' } }, /needs a value at its end/],
  [{ where: { person: 'age = 1 2' } }, /where it has "2"/],
  [{ where: { person: "name = 'Ann" } }, /needs a value where it has "'"/],
  [{ where: { person: 'age = null' } }, /is null/],
  [{ where: { person: '('.repeat(1e5) } }, /nested over 100 deep/],
  [{ around: { person: [9] } }, /no vertex with the key "9"/],
  [{ around: { persn: [1] } }, /did you mean "person"/],
  [{ hops: 2 }, /goes with around/],
])('case %# is refused before anything is written', async (options, message) => {
  const { store, carve } = await social();
  await expect(carve(options)).rejects.toThrow(message);
  expect(await new Folder('part', store).list('', { recursive: true })).toEqual([]);
});

test('Spark refuses what it cannot carve, before it connects', async () => {
  const options = { spark: 'sc://127.0.0.1:1', where: { person: 'age > 1' } };
  await expect(OnSpark.relayout('a', 'b', options)).rejects.toThrow(/does not take where \(--where\)/);
});

describeWithData('AIR_ROUTES_DATA', 'air-routes', (data) => {
  // The figures are from NetworkX 3.6: ego_graph(routes, Austin, hops, undirected=True), on a subgraph_view for `where`.
  test('the airports near Austin are those that NetworkX finds', async () => {
    const store = new MemoryStore();
    const files = { vertices: [`${data}/nodes.csv`], edges: [`${data}/edges.csv`] };
    await importGraph(files, 'air', {
      ...quiet,
      destStore: store,
      vertexChunkSize: 500,
      edgeChunkSize: 4000,
    });
    const near = async (hops, where) => {
      const options = { store, overwrite: true, only: ['airport'], around: { airport: [3] }, hops, where };
      await GraphTransformer.relayout('air', 'near', options);
      const { vertices, edges } = await readGraph('near', { store });
      const [airports, routes] = [vertices.airport, edges['airport:route:airport']];
      const sum = (rows, name) => rows.reduce((total, row) => total + Number(row[name]), 0);
      return [airports.length, routes.length, sum(airports, 'id'), sum(routes, 'dist')];
    };
    expect(await near(0)).toEqual([1, 0, 3, 0]);
    expect(await near(1)).toEqual([99, 4149, 19_025, 5_197_210]);
    expect(await near(2)).toEqual([1045, 30_545, 795_506, 46_277_515]);
    expect(await near(3)).toEqual([2796, 48_611, 4_211_956, 60_960_062]);
    expect(await near(2, { airport: 'country = US and runways >= 2', route: 'dist < 500' })).toEqual([
      63, 325, 30_943, 108_073,
    ]);
  });
});
