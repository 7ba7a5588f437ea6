import { makeVector, Table } from 'apache-arrow';
import { expect, onTestFinished, test, vi } from 'vitest';
import { GraphWriter, MemoryStore } from '../../src/graphar.js';
import { Spill } from '../../src/runtime/spill.js';
import { quiet } from '../support/graphs.js';
import { exported } from './support.js';

const VERTICES = 400_000;
const EDGES = 300_000;
const keyOf = (id) => BigInt((id * 7919) % VERTICES) * 3n;
const dstOf = (edge) => (edge * 104_729) % VERTICES;

async function largeGraph() {
  const store = new MemoryStore();
  const keys = (length, idOf) => makeVector(BigInt64Array.from({ length }, (_, row) => keyOf(idOf(row))));
  await new GraphWriter()
    .putVertexData('v', new Table({ id: keys(VERTICES, (id) => id) }))
    .putEdgeData(['v', 'e', 'v'], new Table({ src: keys(EDGES, (edge) => edge), dst: keys(EDGES, dstOf) }))
    .write('g', { ...quiet, store, threads: 1, vertexChunkSize: 140_000 });
  return { root: { store } };
}

test('keys past the budget are joined on disk, and give the same files', async () => {
  const graph = await largeGraph();
  const spills = vi.spyOn(Spill.prototype, 'put');
  onTestFinished(() => spills.mockRestore());
  const lines = Array.from({ length: EDGES }, (_, edge) => `${keyOf(edge)},${keyOf(dstOf(edge))}\n`);
  const expected = `"src","dst"\n${lines.join('')}`;
  for (const memory of ['1GB', '8MB']) {
    const { files, warnings } = await exported(graph, { memory, threads: 1, overwrite: true });
    expect([files['v_e_v.csv'] === expected, warnings]).toEqual([true, []]);
    expect(spills.mock.calls.length > 3, memory).toBe(memory === '8MB');
  }
});
