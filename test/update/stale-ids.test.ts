import { describe, expect, test } from 'vitest';
import {
  appendGraph,
  GraphChanges,
  GraphReader,
  GraphWriter,
  MemoryStore,
  rollbackGraph,
  updateGraph,
} from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';

const LINK = ['v', 'e', 'v'];
const REFUSAL = { code: 'AMBIGUOUS_INPUT', message: expect.stringContaining('read the ids again') };
const without = (...keys) => new GraphChanges().deleteVertices('v', keys);
const withVertex = (key) => new GraphChanges().upsertVertices('v', [{ key }]);

/** The vertices a to e, with the edges a>b and c>e. Deleting a vertex gives its id to e. */
async function setUp(keepVersions?: number) {
  const store = new MemoryStore();
  const write = (location) =>
    new GraphWriter()
      .putVertexData(
        'v',
        [...'abcde'].map((key) => ({ key, note: key })),
      )
      .putEdgeData(LINK, [
        { src: 'a', dst: 'b' },
        { src: 'c', dst: 'e' },
      ])
      .write(location, { store, keepVersions, vertexChunkSize: 2 });
  await write('g');
  const open = () => GraphReader.open('g', { store });
  return {
    store,
    write,
    open,
    edgesOf: async (id) => (await open()).edges(...LINK).readEdgesOf(id),
    update: (changes) => updateGraph('g', changes, { store }),
    append: (edges, options?) =>
      appendGraph('g', new GraphWriter().putEdgeData(LINK, edges), { store, ...options }),
    async links() {
      const graph = await open();
      const keyOf = async (id) => (await graph.vertices('v').readByIds(id)).get(0).key;
      const links = [];
      for await (const batch of graph.edges(...LINK).scan())
        for (const row of batch)
          links.push(`${await keyOf(row._graphArSrcIndex)}>${await keyOf(row._graphArDstIndex)}`);
      return links.sort();
    },
  };
}

describe('ids that were read from an earlier version', () => {
  test('stay as they are across changes that delete no vertex', async () => {
    const { edgesOf, update, append, links } = await setUp();
    await update(without('d'));
    const edges = await edgesOf(2);
    await update(withVertex('f').upsertEdges(LINK, [{ src: 'f', dst: 'a' }]));
    await update(new GraphChanges().upsertVertices('v', [{ key: 'a', note: 'new' }]));
    await append(edges);
    expect(await links()).toEqual(['a>b', 'c>e', 'c>e', 'f>a']);
  });

  test('follow their keys across a delete, if that version is kept', async () => {
    const { edgesOf, update, append, links } = await setUp(5);
    const [toDeleted, toMoved] = [await edgesOf(0), await edgesOf(2)];
    await update(without('b'));
    await update(withVertex('f'));
    await expect(append(toDeleted)).rejects.toMatchObject({ code: 'MISSING_ENDPOINT' });
    await append(toMoved);
    expect(await links()).toEqual(['c>e', 'c>e']);
    await update(new GraphChanges().deleteEdges(LINK, toMoved));
    expect(await links()).toEqual([]);
  });

  test('follow their keys across a rollback', async () => {
    const { store, edgesOf, update, append } = await setUp(5);
    await update(withVertex('f').upsertEdges(LINK, [{ src: 'f', dst: 'a' }]));
    const edges = await edgesOf(5);
    await rollbackGraph('g', 1, { store });
    await update(withVertex('g'));
    await expect(append(edges)).rejects.toMatchObject({ code: 'MISSING_ENDPOINT' });
  });

  test.each(['with', 'without'])('are refused after a delete, in an archive %s a manifest', async (kind) => {
    const { store, open, edgesOf, update, append, links } = await setUp();
    const folder = new Folder('g', store);
    if (kind === 'without')
      for (const name of await folder.list('_graphar/', { recursive: true }))
        await folder.remove(`_graphar/${name}`);
    const edges = await edgesOf(0);
    const vertices = await (await open())
      .vertices('v')
      .readByIds(1, { columns: ['_graphArVertexIndex', 'note'] });
    await update(without('b').upsertVertices('v', [{ key: 'f' }]));
    await expect(append(edges)).rejects.toMatchObject(REFUSAL);
    for (const changes of [
      new GraphChanges().upsertEdges(LINK, edges),
      new GraphChanges().deleteEdges(LINK, edges),
      new GraphChanges().upsertVertices('v', vertices),
      new GraphChanges().deleteVertices('v', vertices),
    ])
      await expect(update(changes)).rejects.toMatchObject(REFUSAL);
    expect(await links()).toEqual(['c>e']);
  });

  test('cannot share a stream with ids from after a delete', async () => {
    const { edgesOf, update, append } = await setUp(5);
    const before = await edgesOf(2);
    await update(without('b'));
    const after = await edgesOf(2);
    async function* both() {
      yield* [...after.batches, ...before.batches];
    }
    await expect(append(both())).rejects.toThrow('before and after a delete');
  });

  test('draw a warning in another archive, once their keys are gone', async () => {
    const { store, write, edgesOf, update } = await setUp();
    const edges = await edgesOf(0);
    await write('other');
    await update(without('b'));
    const warnings = [];
    await appendGraph('other', new GraphWriter().putEdgeData(LINK, edges), {
      store,
      onWarning: (text) => warnings.push(text),
    });
    expect(warnings).toEqual([expect.stringContaining('has changed or is gone')]);
  });
});
