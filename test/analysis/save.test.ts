import { expect, test } from 'vitest';
import { countDegrees, findComponents, pageRank } from '../../src/analysis.js';
import { checkGraph, GraphChanges, GraphReader, GraphWriter, updateGraph } from '../../src/graphar.js';
import { quiet } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';
import { EDGE, numbers, skewed, writerOf } from './support.js';

async function written(options) {
  const folder = tempFolder();
  await writerOf(skewed(50, 80)).write(folder, { ...quiet, vertexChunkSize: 16, ...options });
  return folder;
}

async function storedValues(folder, type, name) {
  return numbers(await (await GraphReader.open(folder)).vertices(type).readAllVertexPropertyGroups(), name);
}

test('a saved result is a new property group, in one new version', async () => {
  const folder = await written();
  const { vertices } = await pageRank(folder, EDGE, { save: true });
  const graph = await GraphReader.open(folder);
  expect(graph.version).toBe(2);
  expect(graph.info.getVertexInfo('v').propertyGroups[1].properties).toMatchObject([
    { name: 'rank', dataType: 'double' },
  ]);
  expect(await storedValues(folder, 'v', 'rank')).toEqual(numbers(vertices.v, 'rank'));
  expect((await checkGraph(folder)).faults).toEqual([]);
});

test('both vertex types of an edge type get their own values', async () => {
  const [folder, edge] = [tempFolder(), ['a', 'e', 'b']];
  await new GraphWriter()
    .putVertexData('a', [{ id: 1 }, { id: 2 }])
    .putVertexData('b', [{ id: 1 }, { id: 2 }, { id: 3 }])
    .putEdgeData(edge, [{ src: 2, dst: 3 }])
    .write(folder, quiet);
  await findComponents(folder, edge, { save: true, column: 'part' });
  expect([await storedValues(folder, 'a', 'part'), await storedValues(folder, 'b', 'part')]).toEqual([
    [0, 1],
    [2, 3, 1],
  ]);
});

test('a property is replaced only with overwrite, and never a key or one of another type', async () => {
  const folder = await written();
  const save = (options) => countDegrees(folder, EDGE, { save: true, column: 'n', ...options });
  await save({ direction: 'out' });
  await expect(save({ direction: 'in' })).rejects.toMatchObject({ code: 'ALREADY_EXISTS', column: 'n' });
  await expect(save({ column: 'id', overwrite: true })).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
  await expect(pageRank(folder, EDGE, { save: true, column: 'n', overwrite: true })).rejects.toThrow(/int64/);
  const { vertices } = await save({ direction: 'in', overwrite: true });
  expect(await storedValues(folder, 'v', 'n')).toEqual(numbers(vertices.v, 'n'));
});

test('a result is not saved into a version whose ids it was not computed from', async () => {
  const folder = await written({ keepVersions: 5 });
  // The store is asked for the key pages after the ranks are known, and before the save takes the lock.
  const graph = await GraphReader.open(folder);
  const { files } = graph.stored;
  const open = files.open.bind(files);
  let update = null;
  files.open = async (...file) => {
    update ??= updateGraph(folder, new GraphChanges().deleteVertices('v', [0]), quiet);
    await update;
    return open(...file);
  };
  const refusal = { code: 'UNSUPPORTED', message: expect.stringContaining('newest version') };
  await expect(pageRank(graph, EDGE, { save: true })).rejects.toMatchObject(refusal);
  await expect(pageRank(folder, EDGE, { save: true, at: 1 })).rejects.toMatchObject(refusal);
  expect((await GraphReader.open(folder)).version).toBe(2);
});
