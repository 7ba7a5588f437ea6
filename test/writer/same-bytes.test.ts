import { readdirSync } from 'node:fs';
import { tableFromArrays } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { GraphReader, GraphTransformer, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { platform } from '../../src/runtime/platform.js';
import { Folder } from '../../src/store/folder.js';
import { filesOf, quiet } from '../support/graphs.js';
import { define, graphs, layouts, writerOf } from '../support/random-graphs.js';
import { tempFolder } from '../support/temp.js';
import { onThreads } from '../support/threads.js';

const VERTICES = 20_000;
const EDGES = 400_000;
const LAYOUT = {
  vertexChunkSize: 7000,
  edgeChunkSize: 150_000,
  adjLists: ['ordered_by_source', 'unordered_by_dest'],
};
const RUNS = {
  threaded: { threads: 3 },
  spilled: { threads: 1, memory: '1MB' },
  'spilled and threaded': { threads: 2, memory: '4MB' },
};

/** Vertex 3 has half of the edges, and half of those go to one vertex; `n` tells parallel edges apart. */
function hubGraph() {
  let seed = 7;
  const random = () => {
    seed = (Math.imul(seed, 1_103_515_245) + 12_345) >>> 0;
    return (seed >>> 8) % VERTICES;
  };
  const from = Int32Array.from({ length: EDGES }, (_, n) => (n % 2 ? 3 : random()));
  const to = Int32Array.from({ length: EDGES }, (_, n) => (n % 4 === 1 ? 11 : random()));
  return { from, to, n: Int32Array.from({ length: EDGES }, (_, n) => n) };
}

async function write(edges, options) {
  const store = new MemoryStore();
  const vertices = tableFromArrays({ id: Int32Array.from({ length: VERTICES }, (_, id) => id) });
  await new GraphWriter()
    .putVertexData('v', vertices)
    .putEdgeData(['v', 'e', 'v'], edges)
    .write('g', { ...LAYOUT, store, ...options });
  return store;
}

/** Counts the threads and temporary files that a run starts, to prove that it took the path it is named for. */
function watchPlatform() {
  const spies = { threads: vi.spyOn(platform, 'startThread'), files: vi.spyOn(platform, 'openScratchFile') };
  onTestFinished(() => vi.restoreAllMocks());
  return () => ({
    threaded: spies.threads.mock.calls.length > 1,
    spilled: spies.files.mock.calls.length > 0,
  });
}

describe('the bytes do not depend on threads or budget', async () => {
  const columns = hubGraph();
  const edges = tableFromArrays(columns);
  const inline = await write(edges, { threads: 1 });
  const toDest = { ...LAYOUT, adjLists: ['ordered_by_dest'], edgeChunkSize: 90_000, store: inline };
  await GraphTransformer.relayout('g', 'inline', { ...toDest, threads: 1 });

  test('and are those of a plain stable sort', async () => {
    const { from, to, n } = columns;
    const table = await (await GraphReader.open('g', { store: inline })).edges('v', 'e', 'v').readEdges();
    const expected = n.toSorted((a, b) => from[a] - from[b] || to[a] - to[b] || a - b);
    expect(Buffer.from(table.getChild('n').toArray().buffer).equals(Buffer.from(expected.buffer))).toBe(true);
  });

  test.each(Object.entries(RUNS))('in a write that is %s', async (name, options) => {
    const [taken, tempDir] = [watchPlatform(), tempFolder()];
    const store = await write(edges, { ...options, tempDir });
    expect(await filesOf(new Folder('g', store))).toEqual(await filesOf(new Folder('g', inline)));
    expect(taken()).toEqual({ threaded: name.includes('threaded'), spilled: name.includes('spilled') });
    expect(readdirSync(tempDir)).toEqual([]);
  });

  test.each(Object.entries(RUNS))('in a transform that is %s', async (name, options) => {
    const taken = watchPlatform();
    await GraphTransformer.relayout('g', name, { ...toDest, ...options });
    expect(await filesOf(new Folder(name, inline))).toEqual(await filesOf(new Folder('inline', inline)));
    expect(taken()).toEqual({ threaded: name.includes('threaded'), spilled: name.includes('spilled') });
  });

  test('and an error from a worker keeps its code and place', async () => {
    const bad = tableFromArrays({ ...columns, to: columns.to.with(EDGES - 1, -5) });
    await expect(write(bad, { threads: 2 })).rejects.toMatchObject({
      name: 'GraphArError',
      code: 'MISSING_ENDPOINT',
      row: EDGES - 1,
      value: '-5',
    });
  });
});

test('a random graph has the same bytes when threads write it', async () => {
  const property = (options) =>
    fc.asyncProperty(graphs, layouts, async (graph, layout) => {
      const store = new MemoryStore();
      await writerOf(graph).write(define(graph, layout, 'inline', store), { ...quiet, threads: 1 });
      await writerOf(graph).write(define(graph, layout, 'threaded', store), { ...quiet, ...options });
      expect(await filesOf(new Folder('threaded', store))).toEqual(
        await filesOf(new Folder('inline', store)),
      );
    });
  await onThreads((options) => fc.assert(property(options), { seed: 5, numRuns: 6 }));
});
