import { makeVector, Table } from 'apache-arrow';
import { expect, onTestFinished, test, vi } from 'vitest';
import { GraphWriter, MemoryStore } from '../../src/graphar.js';
import { Spill } from '../../src/runtime/spill.js';
import { Workers } from '../../src/runtime/workers.js';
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

test('a table of over 64 MB is cut into files, which are written a segment at a time', async () => {
  const store = new MemoryStore();
  const text = 'x'.repeat(2 ** 20);
  const rows = Array.from({ length: 70 }, (_, id) => ({ id, text }));
  await new GraphWriter().putVertexData('v', rows).write('g', { ...quiet, store, threads: 1 });
  const run = vi.spyOn(Workers.prototype, 'run');
  onTestFinished(() => run.mockRestore());
  const { files, report } = await exported({ root: { store } }, { threads: 1 });
  expect(report.files).toEqual(['v/part-00000.csv', 'v/part-00001.csv', 'import.yml']);
  expect(Object.keys(files).sort()).toEqual(report.files.toSorted());
  const textOf = (some) => `"id","text"\n${some.map(({ id }) => `${id},"${text}"\n`).join('')}`;
  expect(files['v/part-00000.csv'] === textOf(rows.slice(0, 64))).toBe(true);
  expect(files['v/part-00001.csv'] === textOf(rows.slice(64))).toBe(true);
  expect(Math.max(...run.mock.calls.map(([, , weight]) => weight))).toBeLessThan(20 * 2 ** 20);
});
