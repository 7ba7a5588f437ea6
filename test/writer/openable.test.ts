import { expect, test } from 'vitest';
import { GraphInfo, GraphReader, GraphTransformer, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { readGraph } from '../support/graphs.js';

const writerOf = (id) => new GraphWriter().putVertexData('v', [{ id }]);

async function setUp() {
  const [store, warnings] = [new MemoryStore(), []];
  const options = { store, onWarning: (message) => warnings.push(message) };
  await writerOf('old').write('a', options);
  const keyIn = async (folder) => (await readGraph(folder, { store })).vertices.v[0].id;
  return { loaded: await GraphInfo.load('a', options), options, warnings, keyIn };
}

const CALLS = {
  write: (_, dest, options) => writerOf('old').write(dest, options),
  transform: (source, dest, options) => GraphTransformer.transform(source, dest, options),
};

test.each(Object.entries(CALLS))('%s says that the YAML is missing, and how to add it', async (_, call) => {
  const { loaded, options, warnings, keyIn } = await setUp();
  const dest = loaded.with({ prefix: 'b' });
  await call(loaded, dest, options);
  expect(warnings.splice(0)).toEqual([expect.stringMatching(/^b: no graph file .* save\("b"\)/)]);
  await expect(GraphReader.open('b', options)).rejects.toThrow('needs its save()');

  await dest.save('b', options);
  expect(await keyIn('b')).toBe('old');
  await call(loaded, dest, { ...options, overwrite: true });
  expect(warnings).toEqual([]);

  const changed = dest.with({ vertices: [dest.vertices[0].with({ chunkSize: 1 })] });
  await call(loaded, changed, { ...options, overwrite: true });
  expect(warnings).toEqual([expect.stringContaining('no graph file')]);
});

test('a loaded graph that is saved elsewhere says that it points at the old data', async () => {
  const { loaded, options, warnings, keyIn } = await setUp();
  await loaded.save('b', options);
  await loaded.with({ name: 'other' }).save('c', options);
  expect(warnings.splice(0)).toEqual(Array(2).fill(expect.stringContaining('points at the data in a')));
  expect(await keyIn('b')).toBe('old');

  await loaded.with({ prefix: undefined }).save('d', options);
  await writerOf('new').write('d/graph.graph.yml', options);
  await loaded.save('a', { ...options, overwrite: true });
  expect([await keyIn('a'), await keyIn('d'), warnings]).toEqual(['old', 'new', []]);
});

test('a loaded graph that is saved beside data of its own points at that', async () => {
  const { loaded, options, keyIn } = await setUp();
  await writerOf('new').write(loaded.with({ prefix: 'b' }), options);
  await loaded.save('b', options);
  expect(await keyIn('b')).toBe('new');
});
