import { describe, expect, test } from 'vitest';
import { EdgeWriter, GraphInfo, IndexGenerator, MemoryStore, VertexWriter } from '../../src/graphar.js';
import { ADJ_LIST_TYPES } from '../../src/info/adj-list.js';
import { readGraph } from '../support/graphs.js';

const group = (name, dataType, isPrimary) => ({ properties: [{ name, dataType, isPrimary }] });
const TOWNS = [
  { code: 'c', size: 3, ':LABEL': 'port' },
  { code: 'a', size: 1, ':LABEL': null },
  { code: 'b', size: 2, ':LABEL': 'port;old' },
];
const ROADS = [
  { from: 'b', to: 'c', km: 5, toll: true },
  { from: 'c', to: 'a', km: 7, toll: false },
];
const EXPECTED = {
  vertices: {
    town: [
      { code: 'c', size: 3, labels: ['port'] },
      { code: 'a', size: 1, labels: [] },
      { code: 'b', size: 2, labels: ['port', 'old'] },
    ],
  },
  edges: {
    'town:road:town': [
      { src: 0, dst: 1, km: 7, toll: false },
      { src: 2, dst: 0, km: 5, toll: true },
    ],
  },
};

function setUp() {
  const store = new MemoryStore();
  const graph = new GraphInfo({
    name: 'g',
    prefix: 'g',
    store,
    vertices: [
      {
        type: 'town',
        chunkSize: 2,
        labels: ['port', 'old'],
        propertyGroups: [group('code', 'string', true), group('size', 'int32')],
      },
    ],
    edges: [
      {
        srcType: 'town',
        edgeType: 'road',
        dstType: 'town',
        chunkSize: 1,
        srcChunkSize: 2,
        dstChunkSize: 2,
        adjLists: ADJ_LIST_TYPES,
        propertyGroups: [group('km', 'double'), group('toll', 'bool')],
      },
    ],
  });
  const [towns, mapping] = IndexGenerator.generateVertexIndexColumnAndIndexMapping(TOWNS, 'code');
  const roads = IndexGenerator.generateSrcAndDstIndexForEdgesFromMapping(ROADS, mapping, mapping);
  return { graph, town: graph.vertices[0], road: graph.edges[0], towns, roads, options: { store } };
}

test('a graph can be written group by group and list by list, by calls that overlap', async () => {
  const { graph, town, road, towns, roads, options } = setUp();
  const vertices = new VertexWriter('g', town, towns, options);
  const [first, ...lists] = ADJ_LIST_TYPES.map((type) => new EdgeWriter('g', road, type, 3, roads, options));
  expect(await vertices.getVertexNum()).toBe(3);
  await Promise.all([
    ...town.propertyGroups.map((one) => vertices.writeVertexProperties(one)),
    vertices.writeVertexLabels(),
    first.writeAdjList(),
    ...road.propertyGroups.map((one) => first.writeEdgeProperties(one)),
    ...lists.map((list) => list.writeEdges()),
  ]);
  expect(await readGraph(graph)).toEqual(EXPECTED);
});

describe('VertexWriter', () => {
  const withIds = (ids) =>
    ids.map((id, at) => ({ _graphArVertexIndex: id, ...TOWNS[id], code: TOWNS[id]?.code ?? `${at}` }));

  test('puts rows where their ids say', async () => {
    const { graph, town, options } = setUp();
    const writer = new VertexWriter('g', town, withIds([2, 0, 1]), options);
    await writer.writeVertexProperties();
    await writer.writeVertexLabels();
    expect((await readGraph(graph.with({ edges: [] }))).vertices).toEqual(EXPECTED.vertices);
  });

  test.each([
    [[0, 2], '1 is missing'],
    [[0, 0, 1], '0 is repeated'],
  ])('refuses the ids %j', async (ids, fault) => {
    const { town, options } = setUp();
    await expect(new VertexWriter('g', town, withIds(ids), options).writeVertexProperties()).rejects.toThrow(
      fault,
    );
  });

  test('refuses to write a group twice, or one of another length, or an unknown label', async () => {
    const { town, towns, options } = setUp();
    const [codes, sizes] = town.propertyGroups;
    const writer = (rows) => new VertexWriter('g', town, rows, options);
    await writer(towns).writeVertexProperties(codes);
    await expect(writer(towns).writeVertexProperties(codes)).rejects.toMatchObject({
      code: 'ALREADY_EXISTS',
    });
    await expect(writer(TOWNS.slice(1)).writeVertexProperties(sizes)).rejects.toThrow(
      'has 3 vertices, but the data has 2',
    );
    await expect(writer([{ ':LABEL': 'new' }]).writeVertexLabels()).rejects.toThrow('no label "new"');
  });
});

describe('EdgeWriter', () => {
  test('refuses an id past the vertex count', async () => {
    const { road, roads, options } = setUp();
    const writing = new EdgeWriter('g', road, 'ordered_by_dest', 2, roads, options).writeEdges();
    await expect(writing).rejects.toMatchObject({ code: 'MISSING_ENDPOINT', row: 0, value: '2' });
  });

  test('refuses a group that does not line up with the list', async () => {
    const { road, roads, options } = setUp();
    await new EdgeWriter('g', road, 'ordered_by_source', 3, roads, options).writeAdjList();
    const writing = new EdgeWriter(
      'g',
      road,
      'ordered_by_source',
      3,
      roads.slice(1),
      options,
    ).writeEdgeProperties();
    await expect(writing).rejects.toThrow('has 1 edges in part 1, but the data has 0');
  });
});
