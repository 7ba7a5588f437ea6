import { expect, test } from 'vitest';
import { exportGraph, GraphWriter } from '../../../src/graphar.js';
import { sandbox } from '../learning/support.js';

async function withPeople() {
  const box = await sandbox();
  await new GraphWriter()
    .putVertexData('person', [
      { id: 1n, name: 'ann', age: 30, likes: 2n ** 24n, taste: [1, 2], height: 1.7, far: 1e300 },
      { id: 2n, name: 'bo', age: null, likes: 2n ** 24n + 1n, taste: [3], height: 2, far: 0.5 },
    ])
    .putEdgeData(['person', 'knows', 'person'], [{ a: 2n, b: 1n, age: 4 }])
    .write('g', box.options);
  const floats = async (name) => [
    ...new Float32Array((await box.store.read(`out/${name}`)).slice(128).buffer),
  ];
  return { ...box, floats };
}

test('by default the features are the numbers that fit, and a warning names each other property', async () => {
  const { exported, warnings, floats } = await withPeople();
  const legend = JSON.parse((await exported('g', 'npy'))['legend.json']);
  expect(legend.vertices[0].features).toEqual([{ name: 'height', width: 1 }]);
  expect(await floats('person.x.npy')).toEqual([Math.fround(1.7), 2]);
  for (const name of ['name', 'age', 'likes', 'taste', 'far'])
    expect(warnings).toContainEqual(expect.stringMatching(new RegExp(`left out.*"${name}"`)));
  expect(warnings).toContainEqual(expect.stringContaining('"height" are rounded'));
});

test.each([
  ['name', /column "name".*holds numbers, not string; leave the property out/],
  ['age', /row 1, column "age".*null; set fill \(--fill\)/],
  ['likes', /row 1, column "likes".*cannot hold this number.*16777217|16777217.*cannot hold this number/],
  ['far', /row 0, column "far".*cannot hold this number/],
  ['taste', /row 1, column "taste".*1 items and the first 2; set fill/],
  ['size', /no type has the property "size"/],
])('the feature %s is refused before anything is written', async (name, message) => {
  const { exported, store } = await withPeople();
  await expect(exported('g', 'npy', { featureProperties: [name] })).rejects.toThrow(message);
  expect(await store.list('out', { recursive: true })).toEqual([]);
});

test('fill stands for nulls and pads lists, and a name may be that of one type only', async () => {
  const { exported, floats } = await withPeople();
  const files = await exported('g', 'npy', { featureProperties: ['taste', 'person.age'], fill: -1 });
  expect(await floats('person.x.npy')).toEqual([1, 2, 30, 3, -1, -1]);
  expect(Object.keys(files)).not.toContain('person_knows_person.edge_attr.npy');
});

test('an earlier export is replaced only on request, and leaves no array behind', async () => {
  const { exported, store } = await withPeople();
  await exported('g', 'npy', { labelProperty: 'name' });
  await expect(exported('g', 'npy')).rejects.toThrow('--overwrite');
  const files = await exported('g', 'npy', { overwrite: true });
  expect(await store.list('out')).toEqual(Object.keys(files).sort());
  expect(files).not.toHaveProperty(['person.y.npy']);
});

test.each([
  [{ labelProperty: 'name' }, 'labelProperty (--label-property) is for the formats angel and npy, not csv'],
  [{ format: 'npy', labelProperty: 'size' }, 'no vertex type has "size"'],
  [{ format: 'npy', partRows: 1 }, 'the format npy does not cut its files'],
])('%j is refused', async (options, message) => {
  const box = await withPeople();
  await expect(exportGraph('g', 'out', { ...box.options, ...options })).rejects.toThrow(message);
});
