import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GraphReader, GraphWriter } from '../../src/graphar.js';
import { graphar } from '../support/cli.js';
import { quiet } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { tempFolder } from '../support/temp.js';

async function roads() {
  const folder = tempFolder();
  const pairs = [
    [1, 2, 1],
    [2, 3, 1],
    [1, 3, 5],
  ];
  await new GraphWriter()
    .putVertexData(
      'town',
      [1, 2, 3].map((id) => ({ id })),
    )
    .putVertexData('land', [{ id: 'no' }])
    .putEdgeData(
      ['town', 'road', 'town'],
      pairs.map(([src, dst, km]) => ({ src, dst, km })),
    )
    .putEdgeData(['town', 'in', 'land'], [{ src: 3, dst: 'no' }])
    .write(folder, quiet);
  return folder;
}

function json(...args) {
  const { status, stdout, stderr } = graphar([...args, '--json']);
  expect([status, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
}

test('path prints keys and a cost, or null', async () => {
  const path = ['path', await roads(), '--edge', 'road'];
  expect(json(...path, '--from', '1', '--to', '3', '--weight', 'km')).toEqual({ keys: [1, 2, 3], cost: 2 });
  expect(json(...path, '--from', '3', '--to', '1')).toBeNull();
  const across = graphar([...path, '--edge', 'in', '--from', '1', '--to', 'no', '--where', 'road=km < 5']);
  expect(across.stdout).toBe('town 1 > town 2 > town 3 > land no\nhops: 3\n');
  expect(graphar([...path, '--from', '1', '--to', '9'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('"9"'),
  });
});

test('rank and stats save their results, each in one commit', async () => {
  const folder = await roads();
  const top = json('rank', folder, '--edge', 'road', '--top', '2', '--save');
  expect(top).toEqual([3, 2].map((key) => ({ key, score: expect.any(Number) })));
  expect(graphar(['stats', folder, '--components', '--save']).stderr).toContain('choose one with --edge');
  json('stats', folder, '--edge', 'road', '--degrees', '--components', '--triangles', '--save');
  const graph = await GraphReader.open(folder);
  expect(graph.version).toBe(3);
  expect(await graph.vertices('town').get(3)).toEqual({
    id: 3,
    rank: top[0].score,
    outDegree: 0,
    inDegree: 2,
    component: 0,
    triangles: 1,
  });
});

describeWithData('GAR_TEST_DATA', 'another writer’s archive', (data) => {
  test('takes saved ranks', async () => {
    const folder = tempFolder();
    // Other graph files share this one's data, and a write refuses to change what they hold.
    const filter = (path) => !/_\w+\.graph\.yml$/.test(path.replace('ldbc_sample.graph', ''));
    cpSync(join(data, 'ldbc_sample/parquet'), folder, { recursive: true, filter });
    const file = join(folder, 'ldbc_sample.graph.yml');
    const [{ key, score }] = json('rank', file, '--edge', 'knows', '--save');
    expect((await (await GraphReader.open(file)).vertices('person').get(key)).rank).toBe(score);
  });
});
