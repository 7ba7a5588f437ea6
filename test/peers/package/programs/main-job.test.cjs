const { writeFileSync } = require('node:fs');
const { GraphArError, GraphReader, checkGraph, importGraph } = require('graphar-ts');
const { countTriangles } = require('graphar-ts/analysis');
const { mainJob } = require('./main-job.cjs');

jest.setTimeout(120_000);

test.each([1, 2])('the main job with %i threads', async (threads) => {
  const steps = ['orc', 'csv', 'json', 'parquet'].map((fileType) => `${fileType} p21 5.25`);
  expect(await mainJob(`jest${threads}`, { threads, memory: '16KB' })).toEqual({ steps, aboutThreads: 0 });
  expect((await checkGraph(`jest${threads}/parquet`)).faults).toEqual([]);
});

test('an import and an analysis on threads', async () => {
  writeFileSync('edges.csv', 'src,dst\na,b\nb,c\nc,a\nc,d\nd,a\n');
  const edges = [{ path: 'edges.csv', srcType: 'v', edgeType: 'e', dstType: 'v' }];
  await importGraph({ edges }, 'imported', { threads: 2 });
  expect((await countTriangles('imported', ['v', 'e', 'v'], { threads: 2 })).count).toBe(2);
});

test('errors keep their class and code', async () => {
  const error = await GraphReader.open('nowhere').catch((error) => error);
  expect([error instanceof GraphArError, error.code]).toEqual([true, 'NOT_FOUND']);
});
