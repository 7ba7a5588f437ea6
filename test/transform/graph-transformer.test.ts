import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { GraphInfo, GraphTransformer, GraphWriter } from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { filesOf, quiet, readGraph } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { tempFolder } from '../support/temp.js';

async function setUp() {
  const folder = tempFolder();
  const [source, dest] = [join(folder, 'source'), join(folder, 'dest')];
  await new GraphWriter()
    .putVertexData('v', [
      { id: 1, code: '007', big: 2 ** 40, ':LABEL': 'a;b' },
      { id: 2, code: '8', big: 1, ':LABEL': 'b' },
    ])
    .putVertexData('w', [{ id: 1 }])
    .putEdgeData(['v', 'e', 'v'], [{ from: 2, to: 1, weight: 3 }])
    .write(source, { vertexChunkSize: 4 });
  const info = await GraphInfo.load(source);
  const withProperties = (properties, more) =>
    info.with({
      prefix: dest,
      edges: [],
      vertices: [info.vertices[0].with({ propertyGroups: [{ properties }], ...more })],
    });
  return { folder, source, dest, info, withProperties };
}

test('selects types, properties and labels, and casts where no value changes', async () => {
  const { source, withProperties } = await setUp();
  const dest = withProperties(
    [
      { name: 'id', dataType: 'string', isPrimary: true },
      { name: 'big', dataType: 'double' },
    ],
    { labels: ['b'] },
  );
  await GraphTransformer.transform(source, dest, quiet);
  expect((await readGraph(dest)).vertices).toEqual({
    v: [
      { id: '1', big: 2 ** 40, labels: ['b'] },
      { id: '2', big: 1, labels: ['b'] },
    ],
  });
});

test.each([
  ['code', 'int64', '007'],
  ['big', 'int32', '1099511627776'],
])('refuses to make %s an %s, which would change a value', async (name, dataType, value) => {
  const { folder, source, withProperties } = await setUp();
  const transforming = GraphTransformer.transform(source, withProperties([{ name, dataType }]));
  await expect(transforming).rejects.toMatchObject({ code: 'INVALID_VALUE', row: 0, column: name, value });
  expect(readdirSync(folder)).toEqual(['source']);
});

test('lists all that the source lacks, before anything is written', async () => {
  const { folder, source, withProperties } = await setUp();
  const dest = withProperties([{ name: 'age', dataType: 'int32' }], { labels: ['c'] }).addVertexInfo({
    type: 'x',
    chunkSize: 1,
  });
  await expect(GraphTransformer.transform(source, dest)).rejects.toThrow(
    /no property "age".*no label "c".*no vertex type "x"/,
  );
  expect(readdirSync(folder)).toEqual(['source']);
});

describe('a destination that overlaps the source', () => {
  test('is refused, even with overwrite and through a link', async () => {
    const { folder, source, info } = await setUp();
    const before = await filesOf(new Folder(source));
    symlinkSync(source, join(folder, 'link'));
    for (const prefix of [source, join(folder, 'link')]) {
      await expect(
        GraphTransformer.transform(source, info.with({ prefix }), { overwrite: true }),
      ).rejects.toThrow('overlaps');
      await expect(
        GraphTransformer.relayout(source, prefix, { overwrite: true, name: 'other' }),
      ).rejects.toThrow('overlaps');
    }
    expect(await filesOf(new Folder(source))).toEqual(before);
  });

  test('is not one that only shares its folder', async () => {
    const { source, info } = await setUp();
    const dest = info.with({
      edges: [],
      vertices: [info.vertices[0].with({ prefix: 'again/', chunkSize: 1 })],
    });
    await GraphTransformer.transform(source, dest, quiet);
    expect((await readGraph(dest)).vertices.v).toEqual((await readGraph(source)).vertices.v);
  });
});

test('copies the chunks that stay as they are, and verifies them', async () => {
  const { source, dest } = await setUp();
  const chunk = (root) => join(root, 'vertex/v/id/chunk0');
  await GraphTransformer.relayout(source, `${dest}-plain`, { compression: 'none' });
  await GraphTransformer.relayout(`${dest}-plain`, dest, { adjLists: ['ordered_by_dest'] });
  // Encoding it again would have compressed it.
  expect(readFileSync(chunk(dest))).toEqual(readFileSync(chunk(`${dest}-plain`)));
  expect(readFileSync(chunk(dest))).not.toEqual(readFileSync(chunk(source)));

  writeFileSync(chunk(source), readFileSync(chunk(source)).reverse());
  await expect(GraphTransformer.relayout(source, `${dest}-2`)).rejects.toMatchObject({
    code: 'CORRUPT',
    file: chunk(source),
  });
});

describeWithData('GAR_TEST_DATA', 'the official fixtures', (data) => {
  test.each([
    'ldbc_sample/json/LdbcSample.graph.yml',
    'ldbc_sample/orc/ldbc_sample.graph.yml',
    'ldbc_sample/parquet/ldbc_sample_with_feature.graph.yml',
    'ldbc_sample/parquet/ldbc_sample_timestamp.graph.yml',
    'modern_graph',
    'nebula',
    'neo4j',
  ])('%s keeps its content in another layout', async (path) => {
    const out = tempFolder();
    const layout = {
      adjLists: ['ordered_by_dest', 'unordered_by_source'],
      vertexChunkSize: 70,
      edgeChunkSize: 300,
    };
    await GraphTransformer.relayout(join(data, path), out, { ...layout, ...quiet, fileType: 'parquet' });
    expect(await readGraph(out)).toEqual(await readGraph(join(data, path)));
  });

  test('a missing chunk fails the transform by name', async () => {
    const folder = tempFolder();
    cpSync(join(data, 'ldbc_sample/csv'), join(folder, 'in'), { recursive: true });
    const chunk = join(folder, 'in/vertex/person/id/chunk3');
    rmSync(chunk);
    await expect(GraphTransformer.relayout(join(folder, 'in'), join(folder, 'out'))).rejects.toMatchObject({
      code: 'NOT_FOUND',
      file: chunk,
    });
  });
});
