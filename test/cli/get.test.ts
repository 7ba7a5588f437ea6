import { expect, test } from 'vitest';
import { GraphChanges, GraphWriter, updateGraph } from '../../src/graphar.js';
import { folderWith, OPTIONS } from '../import/support.js';
import { graphar } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';

test('get prints vertices by key or by condition, of any version', async () => {
  const graph = tempFolder();
  const people = Array.from({ length: 1500 }, (_, at) => ({ id: 2 * at, name: `p${at}` }));
  const options = { ...OPTIONS, keepVersions: 2 };
  await new GraphWriter().putVertexData('person', people).write(graph, options);
  await updateGraph(
    graph,
    new GraphChanges().upsertVertices('person', [{ id: 2n ** 60n, name: 'a\nb' }]),
    options,
  );
  const get = (...args) => graphar(['get', graph, '--type', 'person', ...args]);
  const json = (...args) => JSON.parse(get(...args, '--json').stdout);

  expect(json('--key', String(2n ** 60n))).toEqual({ id: String(2n ** 60n), name: 'a\nb' });
  expect(json('--where', 'id >= 0', '--at', '1')).toEqual(people);
  expect(json('--where', 'name = nobody')).toEqual([]);
  expect(get('--where', 'id > 2997', '--limit', '2', '--columns', 'name').stdout).toBe(
    'name  p1499\n\nname  a\\u000ab\n',
  );

  const failure = ({ status, stdout, stderr }) => `${status} ${stdout}${stderr}`;
  expect(failure(get('--key', '7'))).toMatch(/^1 error: .* "7"; did you mean "6" or "8" or "4"\?/);
  expect(failure(get('--where', 'nmae = 1', '--json'))).toMatch(/^2 error: .*did you mean "name"\?/);
  expect(failure(get('--key', '2', '--type', 'persno'))).toMatch(/^2 error: .*did you mean "person"\?/);
  expect(failure(get())).toMatch(/^2 error: give --key or --where/);
});

test('a key of several columns goes from import to get and types', () => {
  const at = folderWith({ 'place.csv': 'country,zip\nNO,1\nSE,1\n', 'road.csv': 'a,b,c,d\nNO,1,SE,1\n' });
  const run = (text) => graphar(text.split(' '), { cwd: at('.') });
  run('import --vertices place.csv --edges road.csv --key country+zip --endpoints a+b,c+d --out g');
  expect(run('get g --type place --key SE --key 1').stdout).toBe(
    'country+zip  ["SE","1"]\ncountry      SE\nzip          1\n',
  );
  expect(run('neighbors g --edge road --key NO --key 1').stdout).toBe('["SE","1"]\n');
  expect(run('path g --edge road --from NO --from 1 --to SE --to 1').stdout).toBe(
    '["NO","1"] > ["SE","1"]\nhops: 1\n',
  );
  expect(run('neighbors g --edge raod --key x').stderr).toContain('did you mean "road"?');
  expect(run('types g').stdout).toContain(
    'export interface Place {\n  "country+zip": string;\n  country: string | null;\n  zip: Int64 | null;\n}',
  );
});
