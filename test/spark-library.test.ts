// The examples of GraphAr's guide to its Spark library, call for call.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  checkGraph,
  EdgeReader,
  EdgeWriter,
  GraphInfo,
  GraphReader,
  GraphTransformer,
  IndexGenerator,
  VertexReader,
  VertexWriter,
} from '../src/graphar.js';
import { quiet, readGraph } from './support/graphs.js';
import { tempFolder } from './support/temp.js';

const LIST = 'ordered_by_source';
const PEOPLE = ['a', 'b', 'c', 'd', 'e', 'f', 'g'].map((id, at) => ({
  id,
  gender: at % 2 ? 'male' : 'female',
}));
const KNOWS = ['ab', 'cd', 'ef', 'ea'].map(([src, dst], at) => ({ src, dst, creationDate: `day ${at}` }));
const EDGES = [
  { src: 0, dst: 1, creationDate: 'day 0' },
  { src: 2, dst: 3, creationDate: 'day 1' },
  { src: 4, dst: 0, creationDate: 'day 3' },
  { src: 4, dst: 5, creationDate: 'day 2' },
];
const EXPECTED = { vertices: { person: PEOPLE }, edges: { 'person:knows:person': EDGES } };

const group = (name, isPrimary) => ({ properties: [{ name, dataType: 'string', isPrimary }] });
const GRAPH = new GraphInfo({
  name: 'ldbc',
  vertices: [{ type: 'person', chunkSize: 2, propertyGroups: [group('id', true), group('gender')] }],
  edges: [
    {
      srcType: 'person',
      edgeType: 'knows',
      dstType: 'person',
      chunkSize: 4,
      srcChunkSize: 2,
      dstChunkSize: 2,
      adjLists: [LIST],
      propertyGroups: [group('creationDate')],
    },
  ],
});
const [[vertexInfo], [edgeInfo]] = [GRAPH.vertices, GRAPH.edges];
const column = (table, name) => [...table.getChild(name)];
const ends = (table) => table.toArray().map((row) => `${row._graphArSrcIndex}>${row._graphArDstIndex}`);

async function writeExample(graph = GRAPH) {
  const prefix = tempFolder();
  await graph.save(prefix);

  const vertices = IndexGenerator.generateVertexIndexColumn(PEOPLE);
  const vertexWriter = new VertexWriter(prefix, graph.vertices[0], vertices);
  await vertexWriter.writeVertexProperties(graph.vertices[0].getPropertyGroup('id'));
  await vertexWriter.writeVertexProperties();

  const edges = IndexGenerator.generateSrcAndDstIndexUnitedlyForEdges(KNOWS, 'src', 'dst');
  const edgeWriter = new EdgeWriter(prefix, edgeInfo, LIST, edges);
  await edgeWriter.writeAdjList();
  await edgeWriter.writeEdgeProperties(edgeInfo.getPropertyGroup('creationDate', LIST));
  await edgeWriter.writeEdges();
  return { prefix, path: join(prefix, 'ldbc.graph.yml'), vertexWriter, edgeWriter, edges };
}

test('information classes', async () => {
  const prefix = tempFolder();
  await GRAPH.save(prefix);
  const { vertices, edges, version } = await GraphInfo.loadGraphInfo(join(prefix, 'ldbc.graph.yml'));
  expect([vertices[0].type, edges[0].edgeType, version]).toEqual(['person', 'knows', 'gar/v1']);
});

test('IndexGenerator', () => {
  expect(column(IndexGenerator.generateVertexIndexColumn(PEOPLE), '_graphArVertexIndex')).toEqual([
    0n,
    1n,
    2n,
    3n,
    4n,
    5n,
    6n,
  ]);
  const expected = ['0>1', '2>3', '4>5', '4>0'];
  expect(ends(IndexGenerator.generateSrcAndDstIndexUnitedlyForEdges(KNOWS, 'src', 'dst'))).toEqual(expected);
  const mapping = IndexGenerator.constructVertexIndexMapping(PEOPLE, 'id');
  const withSrc = IndexGenerator.generateSrcIndexForEdgesFromMapping(KNOWS, 'src', mapping);
  expect(ends(IndexGenerator.generateDstIndexForEdgesFromMapping(withSrc, 'dst', mapping))).toEqual(expected);
});

describe('writer', () => {
  test.each(['vertex/person/', 'people/'])(
    'writes a sound graph, with its vertices in %s',
    async (prefix) => {
      const { path } = await writeExample(GRAPH.with({ vertices: [vertexInfo.with({ prefix })] }));
      expect(await readGraph(path)).toEqual(EXPECTED);
      expect((await checkGraph(path)).faults).toEqual([]);
      const knows = (await GraphReader.open(path)).edges('person', 'knows', 'person');
      expect(await knows.degree([4, 5, 6], { direction: 'out' })).toEqual([2, 0, 0]);
    },
  );

  test('warns if nothing tells it how many vertices there are', async () => {
    const [prefix, warnings] = [tempFolder(), []];
    const edges = IndexGenerator.generateSrcAndDstIndexUnitedlyForEdges(KNOWS, 'src', 'dst');
    await new EdgeWriter(prefix, edgeInfo, LIST, edges, {
      onWarning: (text) => warnings.push(text),
    }).writeEdges();
    expect(await new EdgeReader(prefix, edgeInfo, LIST).readVerticesNumber()).toBe(5);
    expect(warnings).toEqual([expect.stringContaining('pass vertexNum')]);
  });

  test('replaces no file that another writer wrote, or that has changed since', async () => {
    const { prefix, vertexWriter, edgeWriter, edges } = await writeExample();
    const refused = { code: 'ALREADY_EXISTS' };
    await expect(new EdgeWriter(prefix, edgeInfo, LIST, edges).writeEdges()).rejects.toMatchObject(refused);

    await new EdgeWriter(prefix, edgeInfo, LIST, edges.slice(1), { overwrite: true }).writeEdges();
    await expect(edgeWriter.writeEdges()).rejects.toMatchObject(refused);

    const [ids, genders] = vertexInfo.propertyGroups;
    const chunk = join(prefix, vertexInfo.getFilePath(genders, 0));
    writeFileSync(chunk, readFileSync(chunk).reverse());
    await expect(vertexWriter.writeVertexProperties()).rejects.toMatchObject({ ...refused, file: chunk });
    await vertexWriter.writeVertexProperties(ids);
    appendFileSync(join(prefix, vertexInfo.getFilePath(ids, 9)), 'a chunk of another program');
    await expect(vertexWriter.writeVertexProperties(ids)).rejects.toMatchObject(refused);
  });
});

test('reader', async () => {
  const { prefix } = await writeExample();
  const vertices = new VertexReader(prefix, vertexInfo);
  const genders = await vertices.readVertexPropertyChunk(vertexInfo.getPropertyGroup('gender'), 0);
  expect(column(genders, 'gender')).toEqual(['female', 'male']);
  expect(column(await vertices.readAllVertexPropertyGroups(), 'id').join('')).toBe('abcdefg');

  const edges = new EdgeReader(prefix, edgeInfo, LIST);
  expect(ends(await edges.readAdjListChunk(2, 0))).toEqual(['4>0', '4>5']);
  expect(ends(await edges.readAdjListForVertexChunk(2))).toEqual(['4>0', '4>5']);
  expect(column(await edges.readEdges(), 'creationDate')).toEqual(EDGES.map((edge) => edge.creationDate));
});

test('graph transformer', async () => {
  const { path } = await writeExample();
  const dest = GRAPH.with({
    edges: [edgeInfo.with({ adjLists: [{ type: 'ordered_by_dest', fileType: 'orc' }] })],
  });
  const destPath = join(tempFolder(), 'dest.graph.yml');
  await dest.save(destPath);
  await GraphTransformer.transform(path, destPath);
  expect(await readGraph(destPath)).toEqual(EXPECTED);

  const destInfo = dest.with({ prefix: tempFolder() });
  await GraphTransformer.transform(await GraphInfo.loadGraphInfo(path), destInfo, quiet);
  expect(await readGraph(destInfo)).toEqual(EXPECTED);
});
