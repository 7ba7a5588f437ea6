import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attachGraph } from '../../../src/duckdb.js';
import { GraphChanges, GraphReader, GraphWriter, MemoryStore, updateGraph } from '../../../src/graphar.js';
import { sqlViews } from '../../../src/spark.js';
import { openDuckDb } from '../../spark/duckdb.js';
import { graphar } from '../../support/cli.js';
import { quiet } from '../../support/graphs.js';
import { define, graphs, layouts, writerOf } from '../../support/random-graphs.js';
import { tempFolder } from '../../support/temp.js';

const KNOWS = ['person', 'knows', 'person'];

async function social(options) {
  const folder = tempFolder();
  await new GraphWriter()
    .putVertexData(
      'person',
      ['ann', 'bob', 'cy'].map((name, at) => ({ id: 10 + at, name })),
    )
    .putEdgeData(KNOWS, [{ src: 12, dst: 10 }])
    .write(folder, { ...quiet, ...options });
  return folder;
}

const rename = (folder) =>
  updateGraph(folder, new GraphChanges().upsertVertices('person', [{ id: 10, name: 'anna' }]), quiet);

test('the views have the keys of every edge and the declared types, in any layout and file type', async () => {
  const run = await openDuckDb();
  const property = fc.asyncProperty(graphs, layouts, async (graph, layout) => {
    const info = define(graph, layout, 'g', new MemoryStore());
    await writerOf(graph).write(info, quiet);
    const { views, detach } = await attachGraph({ run }, info, quiet);
    const sorted = (rows) => rows.map(String).sort();
    for (const { type, rows } of graph.vertices)
      expect((await run(`SELECT key FROM ${views[type]}`)).flat()).toEqual(rows.map(({ key }) => key));
    for (const { from, to, rows, fields } of graph.edges) {
      const view = views[`${from.type}:e:${to.type}`];
      const expected = rows.map(({ src, dst }) => [from.rows[src].key, to.rows[dst].key]);
      expect(sorted(await run(`SELECT src, dst FROM ${view}`))).toEqual(sorted(expected));
      for (const { name } of fields) {
        const filled = rows.filter((row) => row[name] !== null).length;
        expect(await run(`SELECT count(${name}) FROM ${view}`)).toEqual([[BigInt(filled)]]);
      }
    }
    await detach();
  });
  await fc.assert(property, { numRuns: 12, seed: 17 });
});

test('the views keep their version through a write, until the graph is attached again or detached', async () => {
  const [run, folder, tempDir] = [
    await openDuckDb(),
    await social({ keepVersions: 2 }),
    join(tempFolder(), "it's [x]=1"),
  ];
  const connection = { run };
  const name = async (view) => (await run(`SELECT name FROM ${view} WHERE id = 10`)).flat();
  const first = await attachGraph(connection, folder, { tempDir });
  await rename(folder);
  expect([first.version, await name('person')]).toEqual([1, ['ann']]);

  const second = await attachGraph(connection, await GraphReader.open(folder), { tempDir });
  const old = await attachGraph(connection, folder, { tempDir, at: 1, prefix: 'old_', views: ['person'] });
  await first.detach();
  expect([await name('person'), await name('old_person')]).toEqual([['anna'], ['ann']]);
  await expect(run('SELECT count(*) FROM old_person_knows_person')).rejects.toThrow('was not loaded');
  await Promise.all([second.detach(), old.detach()]);
  expect([await run('SHOW TABLES'), readdirSync(tempDir)]).toEqual([[], []]);
});

test('a damaged chunk is an error, and leaves nothing behind', async () => {
  const [run, folder, tempDir] = [await openDuckDb(), await social({ fileType: 'csv' }), tempFolder()];
  const chunk = join(folder, 'vertex/person/name/chunk0');
  writeFileSync(chunk, readFileSync(chunk, 'utf8').replace('bob', 'rob'));
  await expect(attachGraph({ run }, folder, { tempDir })).rejects.toMatchObject({ code: 'CORRUPT' });
  expect([await run('SHOW TABLES'), readdirSync(tempDir)]).toEqual([[], []]);
  await expect(attachGraph({ run }, folder, { views: ['persn'] })).rejects.toThrow('did you mean "person"');
  await expect(attachGraph(folder)).rejects.toThrow('npm install @duckdb/node-api');
});

test('no two types share a view, and no name is taken for SQL', async () => {
  const [folder, hostile] = [tempFolder(), `x"; DROP TABLE t; --'`];
  const types = ['a', 'A', 'a_2', 'a_e_a', hostile];
  const writer = new GraphWriter().putEdgeData(['a', 'e', 'a'], [{ src: 0, dst: 0 }]);
  for (const [id, type] of types.entries()) writer.putVertexData(type, [{ id, [hostile]: type }]);
  await writer.write(folder, quiet);
  const [keyed, inPlace] = [await openDuckDb(), await openDuckDb()];
  const { views } = await attachGraph({ run: keyed }, folder, quiet);
  expect(views).toEqual({
    a: 'a',
    A: 'A_3',
    a_2: 'a_2',
    a_e_a: 'a_e_a',
    [hostile]: hostile,
    'a:e:a': 'a_e_a_2',
  });
  for (const statement of await sqlViews(folder, { dialect: 'duckdb', ...quiet })) await inPlace(statement);
  const quoted = (name) => `"${name.replaceAll('"', '""')}"`;
  for (const run of [keyed, inPlace]) {
    for (const type of types)
      expect(await run(`SELECT ${quoted(hostile)} FROM ${quoted(views[type])}`)).toEqual([[type]]);
    expect(await run('SELECT count(*) FROM a_e_a_2')).toEqual([[1n]]);
  }
});

test('graphar sql prints rows as JSON that rounds nothing, from ORC and from an earlier version', async () => {
  const folder = await social({ fileType: 'orc', keepVersions: 2 });
  await rename(folder);
  const values = {
    name: ['name', 'ann'],
    sum: ['(SELECT sum(id) FROM person)', 33],
    big: ['9007199254740993', '9007199254740993'],
    half: ['10.50', 10.5],
    fine: ['0.12345678901234567890', '0.12345678901234567890'],
    nan: ["'nan'::DOUBLE", 'NaN'],
    moment: ["TIMESTAMPTZ '2026-01-02 03:04:05.678'", '2026-01-02T03:04:05.678Z'],
    list: ["[{'day': DATE '2026-01-02'}]", [{ day: '2026-01-02' }]],
  };
  const select = Object.entries(values).map(([name, [sql]]) => `${sql} AS "${name}"`);
  const query = `SELECT ${select} FROM person_knows_person JOIN person ON dst = id`;
  const row = Object.fromEntries(Object.entries(values).map(([name, [, value]]) => [name, value]));
  const sql = (...args) => graphar(['sql', folder, ...args]);
  expect(JSON.parse(sql(query, '--at', '1', '--json').stdout)).toEqual([row]);
  expect(JSON.parse(sql('FROM range(5000)', '--json').stdout)).toHaveLength(5000);
  expect(sql('SELECT 1; FROM person WHERE id < 12').stdout).toBe('id  name\n10  anna\n11  bob\n');
  expect(sql('FROM persn')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('"person"'),
  });
});

test('graphar sql fails if the query does so after its first rows', async () => {
  const query =
    "SELECT CASE WHEN range < 3000000 THEN 0 ELSE error('late') END AS x FROM range(4000000) WHERE range % 10 = 0";
  expect(graphar(['sql', await social(), query, '--json'])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('late'),
  });
});
