import { expect, test, vi } from 'vitest';
import { exportGraph, GraphWriter } from '../../src/graphar.js';
import { sandbox } from './learning/support.js';

test.each([
  ['nebula', 'score', 1.5, Number.NaN, /no such number.*--drop/],
  ['nebula', 'note', 'a', 'a\r\nb', /would change.*--drop/],
  [
    'nebula',
    'at',
    new Date('0000-01-01Z'),
    new Date('-000001-12-31T23:59:59.999Z'),
    /years 0 to 9999.*--drop/,
  ],
  ['deepgnn', 'scores', [1.5], [1.5, null], /null inside a list.*--drop/],
  ['deepgnn-binary', 'scores', [1.5], [1.5, null], /null inside a list.*--drop/],
  ['deepgnn-binary', 'weight', 0.5, -0.5, /not negative; rename/],
])("%s refuses the last edge's %s before it exports a row", async (format, column, good, bad, reason) => {
  const { options, store } = await sandbox();
  const ids = [0n, 1n, 2n, 3n, 4n];
  const edges = ids.map((id) => ({ a: id, b: id, [column]: [good, null, good, good, bad][Number(id)] }));
  await new GraphWriter()
    .putVertexData(
      'v',
      ids.map((id) => ({ id })),
    )
    .putEdgeData(['v', 'e', 'v'], edges)
    .write('g', { ...options, vertexChunkSize: 2 });
  const write = vi.spyOn(store, 'write');
  const place = { file: 'v:e:v', column, row: 4, reason: expect.stringMatching(reason) };
  await expect(exportGraph('g', 'out', { ...options, format })).rejects.toMatchObject(place);
  expect(write).not.toHaveBeenCalled();
});
