import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkGraph, GraphTransformer, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { GraphTransformer as OnSpark } from '../../src/spark.js';
import { Folder } from '../../src/store/folder.js';
import { graphar } from '../support/cli.js';
import { randomBelow } from '../support/fuzz.js';
import { filesOf, quiet, readGraph } from '../support/graphs.js';
import { readByKeys } from '../support/keyed-graphs.js';
import { define, graphs, layouts, writerOf } from '../support/random-graphs.js';
import { tempFolder } from '../support/temp.js';
import { WAYS } from '../support/threads.js';

const order = 'locality';

test.each(WAYS)('a random graph keeps its content $way, carved or not', async ({ share, run }) => {
  let reordered = 0;
  const property = (resources) =>
    fc.asyncProperty(graphs, layouts, fc.boolean(), async (graph, layout, carves) => {
      const store = new MemoryStore();
      const source = define(graph, layout, 'source', store);
      await writerOf(graph).write(source, quiet);
      const hasP0 = graph.vertices[0].fields.length > 1;
      const options = { ...quiet, store, ...(carves && hasP0 && { where: { a: 'p0 is not null' } }) };
      const plain = await GraphTransformer.relayout(source, 'plain', options);
      expect(await GraphTransformer.relayout(source, 'near', { ...options, ...resources, order })).toEqual(
        plain,
      );
      const [before, after] = [await readByKeys('plain', { store }), await readByKeys('near', { store })];
      expect(after).toEqual(before);
      expect((await checkGraph('near', { store })).faults).toEqual([]);
      const keysOf = ({ vertices }) => [...(vertices.a?.keys() ?? [])].join();
      if (keysOf(after) !== keysOf(before)) reordered++;
    });
  await run((resources) => fc.assert(property(resources), { seed: 16, numRuns: 30 * share }));
  expect(reordered).toBeGreaterThan(0);
});

/** 40 groups of 50 people, whose edges stay within their group. A person's group is their key modulo 40. */
function writeGroups(folder) {
  const below = randomBelow(1);
  const keys = Array.from({ length: 2000 }, (_, key) => key);
  const edges = keys.flatMap((key) =>
    Array.from({ length: 8 }, (_, at) => `${key},${(key % 40) + 40 * below(50)},${at}`),
  );
  writeFileSync(`${folder}/v.csv`, `id,name\n${keys.map((key) => `${key},n${key}`).join('\n')}\n`);
  writeFileSync(`${folder}/e.csv`, `src,dst,rank\n${edges.join('\n')}\n0,9999,0\n`);
  return [
    '--vertices',
    `v=${folder}/v.csv`,
    '--edges',
    `v:e:v=${folder}/e.csv`,
    '--on-missing-endpoint',
    'skip',
  ];
}

test('an import keeps each group together, and writes what a transform does with any threads', async () => {
  const folder = tempFolder();
  const flags = [...writeGroups(folder), '--vertex-chunk-size', '512', '--name', 'g'];
  await graphar(['import', ...flags, '--out', `${folder}/plain`]);
  const imported = await graphar([
    'import',
    ...flags,
    '--out',
    `${folder}/near`,
    '--order',
    order,
    '--threads',
    '2',
  ]);
  expect(imported).toMatchObject({ status: 0 });
  expect(imported.stdout + imported.stderr).toMatch(/skipped/i);
  await graphar([
    'transform',
    `${folder}/plain`,
    '--out',
    `${folder}/later`,
    '--order',
    order,
    '--threads',
    '1',
  ]);

  const groups = (await readGraph(`${folder}/near`)).vertices.v.map(({ id }) => id % 40n);
  expect(groups.filter((group, at) => group !== groups[at - 1])).toHaveLength(40);
  const chunksOf = async (name) =>
    Object.entries(await filesOf(new Folder(`${folder}/${name}`))).filter(([path]) =>
      /^(vertex|edge)\//.test(path),
    );
  expect(await chunksOf('near')).toEqual(await chunksOf('later'));
  const idBytes = async (name) =>
    (await chunksOf(name)).reduce(
      (sum, [path, bytes]) => sum + (path.includes('adj_list') ? bytes.length : 0),
      0,
    );
  expect(await idBytes('near')).toBeLessThan(0.85 * (await idBytes('plain')));
});

test('an order that is already better stays', async () => {
  const store = new MemoryStore();
  const ids = Array.from({ length: 500 }, (_, id) => id);
  await new GraphWriter()
    .putVertexData(
      'v',
      ids.map((id) => ({ id })),
    )
    .putEdgeData(
      ['v', 'next', 'v'],
      ids.slice(1).map((id) => ({ src: id - 1, dst: id })),
    )
    .write('chain', { store });
  await GraphTransformer.relayout('chain', 'near', { store, order });
  expect(await readGraph('near', { store })).toEqual(await readGraph('chain', { store }));
});

test('an unknown order is refused, and so is any on Spark', async () => {
  await expect(GraphTransformer.relayout('a', 'b', { order: 'local' })).rejects.toThrow(/"order".*locality/);
  await expect(OnSpark.relayout('a', 'b', { order, spark: 'sc://127.0.0.1:1' })).rejects.toThrow(
    'does not take order',
  );
});
