import { makeTable } from 'apache-arrow';
import { expect, test } from 'vitest';
import { appendGraph, GraphReader, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { largeGraph, noise, rowsOf, watched } from '../reader/support.js';
import { randomOf } from './scheduler.js';
import { withoutVersions } from './support.js';

const FLIPS = 300;

/** A store that gives one file with one bit flipped. */
function flipping(store, location, bit) {
  return {
    stat: (...call) => store.stat(...call),
    list: (...call) => store.list(...call),
    async read(path, options) {
      const bytes = await store.read(path, options);
      const at = (bit >> 3) - (options?.range?.start ?? 0);
      if (path === location && at >= 0 && at < bytes.length) bytes[at] ^= 1 << (bit & 7);
      return bytes;
    },
  };
}

test.each(['parquet', 'orc', 'csv', 'json'])(
  'no flipped bit gives a wrong answer in %s',
  async (fileType) => {
    // The binary files are too large to be read whole, and there are enough keys for a key index.
    const vertices = 2 ** 14 + 9;
    const sizes = ['csv', 'json'].includes(fileType) && { vertexChunkSize: 1000, edgeChunkSize: 2000 };
    const { root, keyOf } = await largeGraph({ vertices, degree: 2, fileType, ...sizes });
    const lookUp = async (store, id) => {
      const graph = await GraphReader.open('g', { store, threads: 1 });
      const found = await graph.vertices('v').findByKey(keyOf(id));
      const edges = await graph.edges('v', 'e', 'v').readEdgesOf(id);
      return [found, rowsOf(await graph.vertices('v').readByIds([id])), rowsOf(edges)];
    };

    const random = randomOf(7);
    const below = (limit) => Math.floor(limit * random());
    const outcomes = { right: 0, refused: 0 };
    for (let round = 0; round < FLIPS / 50; round++) {
      // Only a bit that the look-up reads can change its answer, so the flips are made among those.
      const [id, reads] = [below(vertices), []];
      const spy = watched(root.store);
      const read = async (path, options) => {
        const bytes = await spy.read(path, options);
        if (bytes && !path.endsWith('.yml')) reads.push({ path, start: options?.range?.start ?? 0, bytes });
        return bytes;
      };
      const expected = await lookUp({ ...spy, read }, id);
      expect(expected[2].map(({ weight }) => weight).sort()).toEqual(
        [noise(2 * id), noise(2 * id + 1)].sort(),
      );
      for (let flip = 0; flip < 50; flip++) {
        const { path, start, bytes } = reads[below(reads.length)];
        const store = flipping(root.store, path, 8 * start + below(8 * bytes.length));
        const answer = await lookUp(store, id).catch((error) => error);
        if (answer instanceof Error) expect(answer, path).toMatchObject({ code: 'CORRUPT' });
        else expect(answer, path).toEqual(expected);
        outcomes[answer instanceof Error ? 'refused' : 'right']++;
      }
    }
    expect(outcomes.refused).toBeGreaterThan(FLIPS / 4);
  },
);

test('the large files of a release without versions are verified in parts after the next write', async () => {
  const store = new MemoryStore();
  const ids = Int32Array.from({ length: 50_000 }, (_, id) => id);
  const table = makeTable({ id: ids, x: Float64Array.from(ids, (id) => noise(id) / 7) });
  await new GraphWriter().putVertexData('v', table).write('g', { store, threads: 1, compression: 'none' });
  await withoutVersions(new Folder('g', store));
  await appendGraph('g', new GraphWriter().putVertexData('w', [{ id: 1 }]), { store, threads: 1 });

  const path = 'g/vertex/v/x/chunk0';
  const at = Buffer.from(await store.read(path)).indexOf(Buffer.from(Float64Array.of(noise(9) / 7).buffer));
  const read = async (own) => (await GraphReader.open('g', { store: own })).vertices('v').readByIds([9]);
  await expect(read(flipping(store, path, 8 * at))).rejects.toThrow(`${path}: the file is damaged`);
  const spy = watched(store);
  await read(spy);
  expect(Math.max(...spy.reads.map(({ bytes }) => bytes))).toBeLessThan((await store.stat(path)).size / 2);
});
