import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EdgeInfo } from '../../src/info/edge-info.js';
import { fieldsOf } from '../../src/info/fields.js';
import { infoFiles } from '../../src/info/files.js';
import { GraphInfo } from '../../src/info/graph-info.js';
import { PropertyGroup } from '../../src/info/property-group.js';
import { VertexInfo } from '../../src/info/vertex-info.js';
import { MemoryStore } from '../../src/store/memory.js';
import { edge, failure, group, vertex } from './support.js';

const property = (more) => ({
  propertyGroups: [{ properties: [{ name: 'p', dataType: 'int32', ...more }] }],
});
const LEGAL_PATH = /^[a-z0-9][\w.-]{0,120}(\/[a-z0-9][\w.-]{0,120})*$/i;

describe('paths', () => {
  test('of a vertex type', () => {
    const person = new VertexInfo(
      vertex('person', { propertyGroups: [group('id'), group('first', 'last')] }),
    );
    const names = person.getPropertyGroup('last');
    expect(person.getVerticesNumFilePath()).toBe('vertex/person/vertex_count');
    expect(person.getPathPrefix(names)).toBe('vertex/person/first_last/');
    expect(person.getFilePath(names, 12)).toBe('vertex/person/first_last/chunk12');
    expect(person.getLabelFilePath(2)).toBe('vertex/person/labels/chunk2');
  });

  test('of an edge type', () => {
    const type = 'ordered_by_dest';
    const since = new PropertyGroup(group('since'));
    const info = new EdgeInfo(
      edge('a:e:b', { adjLists: ['ordered_by_source', type], propertyGroups: [since] }),
    );
    const paths = {
      vertex_count: info.getVerticesNumFilePath(type),
      edge_count: info.getEdgesNumPathPrefix(type),
      edge_count4: info.getEdgesNumFilePath(4, type),
      'offset/': info.getOffsetPathPrefix(type),
      'offset/chunk4': info.getAdjListOffsetFilePath(4, type),
      'adj_list/': info.getAdjListPathPrefix(type),
      'adj_list/part4/': info.getAdjListPathPrefix(4, type),
      'adj_list/part4/chunk9': info.getAdjListFilePath(4, 9, type),
      'since/': info.getPropertyGroupPathPrefix(since, type),
      'since/part0/': info.getPropertyGroupPathPrefix(since, type, 0),
      'since/part4/chunk9': info.getPropertyFilePath(since, type, 4, 9),
    };
    for (const [end, path] of Object.entries(paths)) expect(path).toBe(`edge/a_e_b/ordered_by_dest/${end}`);
    expect([info.getAlignedChunkSize('ordered_by_source'), info.getAlignedChunkSize(type)]).toEqual([3, 5]);
  });

  test.each([
    ['people', 'people/id/chunk0'],
    ['./a//b/', 'a/b/id/chunk0'],
    ['./', 'id/chunk0'],
  ])('under the prefix %s', (prefix, path) => {
    const info = new VertexInfo(vertex('v', { prefix }));
    expect(info.getFilePath(info.propertyGroups[0], 0)).toBe(path);
  });
});

describe('default folders', () => {
  test.each([
    'offset',
    'Labels',
    'adj_list',
    'vertex_count',
    'edge_count3',
    '_rank',
    '.x',
    '../x',
    'nul',
    '人',
  ])('of a property called %s are safe', (name) =>
    expect(new PropertyGroup(group(name)).prefix).toMatch(/^([a-z0-9]\w*-)?[0-9a-f]{8}\/$/i),
  );

  test('of 200 columns are short, and depend on every name', () => {
    const names = Array.from({ length: 200 }, (_, at) => `column_${at}`);
    const { prefix } = new PropertyGroup(group(...names));
    expect(prefix).toMatch(/^column_0_[\w-]{1,60}\/$/);
    expect(new PropertyGroup(group(...names.slice(0, -1))).prefix).not.toBe(prefix);
  });

  test('avoid those of siblings, whatever their case or order', () => {
    const groups = [
      group('a_b'),
      group('a', 'b'),
      group('A_B'),
      group('x'),
      { ...group('y'), prefix: 'X' },
    ].map((init) => new PropertyGroup(init));
    const info = new VertexInfo(vertex('v', { propertyGroups: groups }));
    const folders = groups.map((each) => info.getPathPrefix(each));
    expect(new Set(folders.map((folder) => folder.toLowerCase())).size).toBe(5);
    expect([folders[0], folders[4]]).toEqual(['vertex/v/a_b/', 'vertex/v/X/']);
  });

  test('do not move when a group is added', async () => {
    const info = new VertexInfo(vertex('v'));
    expect(info.addPropertyGroup(group('ID')).getPropertyGroup('id').prefix).toBe('id/');
    expect((await failure(() => info.addPropertyGroup({ ...group('x'), prefix: 'id' }))).message).toMatch(
      /share/,
    );
  });

  test('keep apart triples that are alike when joined', () => {
    const graph = new GraphInfo({ name: 'g', edges: [edge('a_b:c:d'), new EdgeInfo(edge('a:b_c:d'))] });
    expect(graph.getEdgeInfo('a_b', 'c', 'd').prefix).toBe('edge/a_b_c_d/');
    expect(graph.getEdgeInfo('a', 'b_c', 'd').prefix).toMatch(/^edge\/a_b_c_d-\w{8}\/$/);
    expect(graph.getEdgeInfos().size).toBe(2);
    expect(infoFiles(graph).size).toBe(3);
  });
});

describe('refuses', () => {
  test.each([
    [{ type: '' }, /must be a name/],
    [{ chunkSize: 0 }, /above 0, not 0/],
    [{ chunkSize: 1.5 }, /above 0/],
    [{ prefix: '/data' }, /relative/],
    [{ prefix: 's3://bucket/x' }, /relative/],
    [{ prefix: 'C:/data' }, /relative/],
    [{ prefix: 'a/../../b' }, /lead out/],
    [{ prefix: '..\\b' }, /backslash/],
    [{ labels: ['a', 'a'] }, /"a" appears twice/],
    [{ propertyGroups: [group()] }, /at least one property/],
    [{ propertyGroups: [group('a'), group('b', 'a')] }, /"a" appears twice/],
    [{ propertyGroups: [group('_graphArVertexIndex')] }, /keeps that name/],
    [{ propertyGroups: [group(':LABEL')] }, /keeps that name/],
    [{ propertyGroups: [{ ...group('a'), fileType: 'parqet' }] }, /did you mean "parquet"/],
    [{ propertyGroups: [{ ...group('a'), prefix: 'labels' }], labels: ['x'] }, /share/],
    [{ propertyGroups: [{ ...group('a'), prefix: 'vertex_count/a' }] }, /share/],
    [property({ dataType: 'strnig' }), /did you mean "string"/],
    [property({ dataType: 'list<int32>', cardinality: 'set' }), /a list already/],
    [property({ isPrimary: 'no' }), /true or false/],
  ])('a vertex type with %j', async (change, message) => {
    const error = await failure(() => new VertexInfo(vertex('v', change)));
    expect([error.code, error.message]).toEqual(['INVALID_INFO', expect.stringMatching(message)]);
  });

  test.each([
    [{ adjLists: [] }, /at least one adjacency list/],
    [{ adjLists: ['ordered_by_dest', { type: 'ordered_by_dest', prefix: 'x' }] }, /appears twice/],
    [{ adjLists: ['ordered_by_dest', { type: 'unordered_by_dest', prefix: 'ordered_by_dest' }] }, /share/],
    [{ adjLists: ['ordered_by_src'] }, /one of ordered_by_source, .*not "ordered_by_src"/],
    [{ propertyGroups: [{ ...group('a'), prefix: 'adj_list' }] }, /share/],
    [property({ cardinality: 'list' }), /cannot have a cardinality/],
  ])('an edge type with %j', async (change, message) => {
    const error = await failure(() => new EdgeInfo(edge('a:e:b', change)));
    expect([error.code, error.message]).toEqual(['INVALID_INFO', expect.stringMatching(message)]);
  });

  test.each([
    [{ vertices: [vertex('a'), vertex('a')] }, /"a" appears twice/],
    [{ edges: [edge('a:e:b'), edge('a:e:b')] }, /"a:e:b" appears twice/],
    [{ vertices: [vertex('a', { prefix: 'v' }), vertex('b', { prefix: 'v/' })] }, /share/],
    [
      { vertices: [vertex('a', { prefix: 'edge/a_e_b/ordered_by_source' })], edges: [edge('a:e:b')] },
      /share/,
    ],
    [{ extraInfo: new Map([['a', 'b']]) }, /plain object/],
    [{ version: 'gar/v2' }, /"gar\/v2"/],
  ])('a graph with %j', async (change, message) => {
    expect((await failure(() => new GraphInfo({ name: 'g', ...change }))).message).toMatch(message);
  });

  test('a wrong call, with the likely right one', async () => {
    const graph = new GraphInfo({ name: 'g', vertices: [vertex('person')], edges: [edge('a:e:b')] });
    const [person] = graph.vertices;
    for (const [call, message] of [
      [() => new VertexInfo(vertex('v', { chunk_size: 1 })), /did you mean "chunkSize"/],
      [() => graph.getVertexInfo('Person'), /did you mean "person"/],
      [() => graph.getEdgeInfo('a', 'x', 'b'), /"a:e:b"/],
      [() => person.getPropertyType('__proto__'), /no property "__proto__"/],
      [() => person.getFilePath(new PropertyGroup(group('other')), 0), /not one of the propertyGroups/],
      [() => person.getLabelFilePath(-1), /chunk index/],
      [() => graph.edges[0].getOffsetPathPrefix('ordered_by_dest'), /only ordered_by_source/],
    ]) {
      const error = await failure(call);
      expect([error.code, error.message]).toEqual(['INVALID_ARGUMENT', expect.stringMatching(message)]);
    }
  });
});

test('changed copies leave the frozen original as it was', () => {
  const graph = new GraphInfo({ name: 'g', vertices: [vertex('a')], edges: [edge('a:e:a')] });
  const before = JSON.stringify(graph);
  const wider = graph.edges[0].addAdjList('unordered_by_dest').addPropertyGroup(group('w'));
  expect([wider.containAdjList('unordered_by_dest'), wider.containProperty('w')]).toEqual([true, true]);
  expect(wider.removeAdjList('unordered_by_dest').removePropertyGroup(wider.propertyGroups[0])).toEqual(
    graph.edges[0],
  );
  expect([...graph.addVertexInfo(vertex('b')).removeVertexInfo('a').getVertexInfos().keys()]).toEqual(['b']);
  expect([...graph.addEdgeInfo(edge('a:f:a')).removeEdgeInfo('a', 'e', 'a').getEdgeInfos().keys()]).toEqual([
    'a_f_a',
  ]);
  expect(JSON.stringify(graph)).toBe(before);
  const isDeepFrozen = (value) =>
    typeof value !== 'object' || (Object.isFrozen(value) && Object.values(value).every(isDeepFrozen));
  expect(isDeepFrozen(graph)).toBe(true);
});

test('properties become columns', async () => {
  const properties = [
    { name: 'id', dataType: 'int64', isPrimary: true, isNullable: true },
    { name: 'emails', dataType: 'string', cardinality: 'set' },
    { name: 'tags', dataType: 'list' },
  ];
  expect(fieldsOf(new PropertyGroup({ properties }))).toEqual([
    { name: 'id', type: 'int64', nullable: false },
    { name: 'emails', type: 'list<string>', nullable: true },
    { name: 'tags', type: 'list<string>', nullable: true, untyped: true },
  ]);
  const located = new VertexInfo(
    vertex('v', { ...property({ dataType: 'point' }), version: 'gar/v1 (point)' }),
  );
  expect(await failure(() => fieldsOf(located))).toMatchObject({ code: 'UNSUPPORTED', column: 'p' });
});

test('any names give legal paths and ASCII files, and survive a save and a load', async () => {
  const awkward = fc.constantFrom(
    'yes',
    '007',
    '1e3',
    'null',
    '~',
    '<<',
    'a: b',
    '__proto__',
    'a',
    'A',
    'a_a',
    '“a”',
  );
  const names = fc.uniqueArray(
    fc.oneof(awkward, fc.string({ minLength: 1, unit: 'binary' }), fc.string({ minLength: 1 })),
    {
      minLength: 1,
      maxLength: 4,
    },
  );
  const survives = async (types, columns) => {
    const propertyGroups = columns.map((name) => group(name));
    const graph = new GraphInfo({
      name: types[0],
      vertices: types.map((type) => vertex(type, { propertyGroups, labels: columns })),
      edges: types.map((edgeType) => edge('a:e:b', { edgeType, propertyGroups })),
      labels: ['only of the graph'],
      extraInfo: Object.fromEntries(columns.map((name) => [name, name])),
    });
    for (const type of [...graph.vertices, ...graph.edges])
      for (const [path] of type.ownedPaths()) expect(path).toMatch(LEGAL_PATH);
    for (const [name, text] of infoFiles(graph)) {
      expect(name).toMatch(LEGAL_PATH);
      expect(text).toMatch(/^[\n -}]*$/);
    }
    const store = new MemoryStore();
    await graph.save('g', { store });
    const loaded = await GraphInfo.load('g', { store });
    expect(loaded.with({ prefix: undefined, store: undefined })).toEqual(graph);
  };
  await fc.assert(fc.asyncProperty(names, names, survives), { seed: 11, numRuns: 80 });
});
