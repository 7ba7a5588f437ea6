// What a reader makes of files that are lost, damaged, or replaced under it.
import { describe, expect, test } from 'vitest';
import { CHECKSUMS_FILE } from '../../src/archive/own-files.js';
import { GraphReader } from '../../src/graphar.js';
import { copyFolder, largeGraph, scanRows } from './support.js';

const LIST = 'edge/v_e_v/ordered_by_source/';
const [KEYS, KEY_FILE] = ['vertex/v/key/chunk0', '_graphar/keys/vertex/v/index'];

async function open({ store }, options) {
  const graph = await GraphReader.open('g', { store, ...options });
  return { vertices: graph.vertices('v'), edges: graph.edges('v', 'e', 'v') };
}

const flip = (bytes, at) => Uint8Array.from(bytes, (byte, i) => (i === at ? byte ^ 1 : byte));

describe.each(['parquet', 'orc', 'csv', 'json'])('in %s', async (fileType) => {
  const whole = await largeGraph({
    vertices: 10,
    degree: 3,
    fileType,
    vertexChunkSize: 6,
    edgeChunkSize: 100,
  });
  const edgeReads = [
    ({ edges }) => edges.readEdges(),
    ({ edges }) => edges.readEdgesOf(0),
    ({ edges }) =>
      edges
        .readEdgesOf(0, { direction: 'in', columns: ['_graphArSrcIndex', 'weight'] })
        .then(() => edges.readEdgesOf(0)),
    ({ edges }) => scanRows(edges, { limit: 1 }),
    ({ edges }) => scanRows(edges, { where: { column: 'weight', gte: 0 } }),
  ];
  const READS = {
    [KEYS]: [
      ({ vertices }) => vertices.readAllVertexPropertyGroups(),
      ({ vertices }) => vertices.readByIds([0]),
      ({ vertices }) => vertices.findByKey(1),
      ({ vertices }) => scanRows(vertices, { where: { column: 'key', lt: 0 } }),
    ],
    [`${LIST}adj_list/part0/chunk0`]: edgeReads,
    [`${LIST}weight/part0/chunk0`]: edgeReads,
    [`${LIST}offset/chunk0`]: [({ edges }) => edges.readOffset(0), ({ edges }) => edges.degree(5)],
  };
  const DAMAGE = {
    missing: (root, path) => root.remove(path),
    empty: (root, path) => root.write(path, new Uint8Array(0)),
    'cut short': async (root, path) => root.write(path, (await root.require(path)).slice(0, -3)),
    'one with fewer rows': async (root, path) =>
      root.write(path, await root.require(path.replace(/(part|chunk)0/, '$11'))),
  };

  test.each(Object.keys(DAMAGE))('a chunk that is %s is named, with or without checksums', async (damage) => {
    for (const [path, reads] of Object.entries(READS)) {
      const root = await copyFolder(whole.root);
      await DAMAGE[damage](root, path);
      for (const verifyChecksums of [true, false]) {
        for (const read of reads)
          await expect(read(await open(root, { verifyChecksums }))).rejects.toMatchObject({
            file: `g/${path}`,
          });
      }
    }
  });

  test('a flipped bit is found by its checksum', async () => {
    for (const [path, reads] of Object.entries(READS)) {
      const root = await copyFolder(whole.root);
      await root.write(path, flip(await root.require(path), 20));
      for (const read of reads)
        await expect(read(await open(root))).rejects.toThrow(`${path}: the file is damaged`);
    }
  });
});

describe('of a large graph', async () => {
  const SHAPE = { vertices: 2 ** 14 + 9, degree: 4 };
  const [first, second] = [await largeGraph(SHAPE), await largeGraph({ ...SHAPE, seed: 5 })];
  const withoutOurFiles = async (root) => {
    for (const path of await root.list('_graphar', { recursive: true }))
      await root.remove(`_graphar/${path}`);
    return root;
  };

  test('a chunk that is cut short is refused before any of it is used', async () => {
    const [root, path] = [await copyFolder(first.root), `${LIST}adj_list/part0/chunk0`];
    await root.write(path, (await root.require(path)).slice(1));
    await expect((await open(root)).edges.neighbors(0)).rejects.toThrow(
      `${path}: the file is damaged: it has`,
    );
  });

  test.each([
    ['ours, by our writer', false, true, {}],
    ['ours, by our writer, without verification', false, true, { verifyChecksums: false }],
    ["another writer's, by ours", true, true, {}],
    ["another writer's, by another", true, false, {}],
  ])('a replaced graph gives the old answer or an error: %s', async (_, isForeign, byUs, options) => {
    const root = await copyFolder(first.root);
    if (isForeign) await withoutOurFiles(root);
    const [warm, counted] = [await open(root, options), await open(root, options)];
    await warm.edges.neighbors(0);
    await counted.edges.readEdgesNumber();
    if (byUs) await largeGraph({ ...SHAPE, seed: 5, store: root.store, overwrite: true });
    else await copyFolder(await withoutOurFiles(await copyFolder(second.root)), root);

    expect(await warm.edges.neighbors(1)).toEqual(first.neighborsOf(1));
    for (const read of [
      () => warm.edges.neighbors(10_000),
      () => warm.vertices.findByKey(second.keyOf(3)),
      () => counted.edges.neighbors(0),
      () => counted.edges.readEdges(),
      () => counted.vertices.readByIds([0]),
    ])
      await expect(read()).rejects.toMatchObject({ code: 'INCOMPLETE_WRITE' });
    expect(await (await open(root)).edges.neighbors(10_000)).toEqual(second.neighborsOf(10_000));
  });

  test.each([
    ['lost', (root) => root.remove(KEY_FILE)],
    ['cut short', async (root) => root.write(KEY_FILE, (await root.require(KEY_FILE)).slice(0, 99))],
    ['zeroed', async (root) => root.write(KEY_FILE, (await root.require(KEY_FILE)).slice().fill(0, 12))],
    [
      'changed in one hash',
      async (root) => {
        const bytes = await root.require(KEY_FILE);
        await root.write(KEY_FILE, flip(bytes, bytes.length - 800));
      },
    ],
    ['made for other keys', async (root) => root.write(KEY_FILE, await second.root.require(KEY_FILE))],
  ])('keys are found though the key file is %s', async (_, damage) => {
    const root = await copyFolder(first.root);
    await damage(root);
    const ids = Array.from({ length: SHAPE.vertices }, (_, id) => id);
    expect(await (await open(root)).vertices.findByKey([...ids.map(first.keyOf), -1])).toEqual([
      ...ids,
      undefined,
    ]);
  });

  test.each(['parquet', 'csv'])(
    'a key file is not trusted once another writer has changed a key in %s',
    async (fileType) => {
      const { root, keyOf } = await largeGraph({ ...SHAPE, degree: 0, fileType, vertexChunkSize: 5000 });
      const [path, old] = ['vertex/v/key/chunk1', keyOf(6000)];
      let changed = old + 500_000n;
      if (fileType === 'csv') {
        // The size stays as it is.
        const text = Buffer.from(await root.require(path)).toString();
        await root.write(path, Buffer.from(text.replace(String(old), String(changed))));
      } else {
        const other = await largeGraph({
          ...SHAPE,
          degree: 0,
          seed: 5,
          vertexChunkSize: 5000,
          compression: 'none',
        });
        await root.write(path, await other.root.require(path));
        changed = other.keyOf(6000);
      }
      await expect((await open(root)).vertices.findByKey(changed)).rejects.toThrow(
        `${path}: the file is damaged`,
      );
      const expected = [6000, undefined, 7];
      const find = async (options) =>
        (await open(root, options)).vertices.findByKey([changed, old, keyOf(7)]);
      expect(await find({ verifyChecksums: false })).toEqual(expected);
      await root.remove(CHECKSUMS_FILE);
      expect(await find()).toEqual(expected);
    },
  );

  test('a key file is not trusted once another property is the key', async () => {
    const root = await copyFolder(first.root);
    const text = Buffer.from(await root.require('v.vertex.yml')).toString();
    const swapped = text.replace(/is_primary: (\w+)/g, (_, flag) => `is_primary: ${flag !== 'true'}`);
    await root.write('v.vertex.yml', Buffer.from(swapped.replace(/^ *is_nullable.*\n/gm, '')));
    expect(await (await open(root)).vertices.findByKey(1234)).toBe(1234);
  });
});
