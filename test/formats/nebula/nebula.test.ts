import { parse } from 'csv-parse/sync';
import { load } from 'js-yaml';
import { expect, test } from 'vitest';
import { GraphWriter, importGraph } from '../../../src/graphar.js';
import { readGraph } from '../../support/graphs.js';
import { sandbox } from '../learning/support.js';

async function exportedFrom(writer, layout = {}) {
  const { options, exported } = await sandbox();
  await writer.write('g', { ...options, ...layout });
  return exported('g', 'nebula');
}

/** What nebula-importer inserts, by its config: `NAME ID` or `NAME SRC->DST@RANK`, with the properties' cells. */
function inserted(files) {
  const rows = new Map();
  for (const { path, tags = [], edges = [] } of load(files['importer.yml']).sources) {
    for (const record of parse(files[path])) {
      const values = (props = []) =>
        Object.fromEntries(
          props.map(({ name, index, nullValue }) => [
            name,
            record[index] === nullValue ? null : record[index],
          ]),
        );
      for (const { name, id, props, filter } of tags) {
        const [, index, wanted] = /^Record\[(\d+)\] == "(\w+)"$/.exec(filter?.expr) ?? [];
        if (record[index] === wanted) rows.set(`${name} ${record[id.index]}`, values(props));
      }
      for (const { name, src, dst, rank, props } of edges)
        rows.set(
          `${name} ${record[src.id.index]}->${record[dst.id.index]}@${record[rank.index]}`,
          values(props),
        );
    }
  }
  return Object.fromEntries(rows);
}

const people = () =>
  new GraphWriter()
    .putVertexData('person', [
      {
        id: 1n,
        name: 'a "b",\n',
        born: new Date('2001-02-03T04:05:06.007Z'),
        score: 1e20,
        ':LABEL': ['vip'],
      },
      { id: 2n, name: '', born: null, score: 0.5, ':LABEL': ['person'] },
      { id: 3n, name: null, born: null, score: null, ':LABEL': [] },
    ])
    .putEdgeData(
      ['person', 'likes', 'person'],
      [
        { a: 1n, b: 2n, since: 1n },
        { a: 1n, b: 3n, since: 2n },
        { a: 1n, b: 2n, since: 3n },
      ],
    );

test('the config finds every value in the files, and parallel edges have ranks of their own', async () => {
  const files = await exportedFrom(people(), { name: 'my.graph' });
  expect(files['schema.ngql'].split('\n')).toEqual([
    'CREATE SPACE IF NOT EXISTS `my_graph`(vid_type = INT64);',
    'USE `my_graph`;',
    'CREATE TAG IF NOT EXISTS `person`(`id` int64, `name` string, `born` datetime, `score` double);',
    'CREATE TAG IF NOT EXISTS `vip`();',
    'CREATE EDGE IF NOT EXISTS `likes`(`since` int64);',
    '',
  ]);
  expect(load(files['importer.yml'])).toMatchObject({
    client: { version: 'v3' },
    manager: { spaceName: 'my_graph', hooks: { before: [{ statements: [files['schema.ngql']] }] } },
  });
  expect(inserted(files)).toEqual({
    'person 1': {
      id: '1',
      name: 'a "b",\n',
      born: '2001-02-03T04:05:06.007+00:00',
      score: '100000000000000000000.0',
    },
    'person 2': { id: '2', name: '', born: null, score: '0.5' },
    'person 3': { id: '3', name: null, born: null, score: null },
    'vip 1': {},
    'likes 1->2@0': { since: '1' },
    'likes 1->2@1': { since: '3' },
    'likes 1->3@0': { since: '2' },
  });
});

test('no edge of an unordered list replaces another', async () => {
  const files = await exportedFrom(people(), { adjLists: ['unordered_by_source'] });
  expect(Object.keys(inserted(files)).filter((name) => name.startsWith('likes'))).toHaveLength(3);
});

test('keys that two types share are told apart by the type, and edge types of one name become one', async () => {
  const writer = people()
    .putVertexData('café', [{ id: 1n }])
    .putEdgeData(['person', 'likes', 'café'], [{ a: 1n, b: 1n, stars: 5n }]);
  const files = await exportedFrom(writer);
  expect(files['schema.ngql']).toContain('FIXED_STRING(8)');
  expect(files['schema.ngql']).toContain('`likes`(`since` int64, `stars` int64);');
  expect(inserted(files)).toMatchObject({
    'café café:1': { id: '1' },
    'likes person:1->café:1@0': { stars: '5' },
  });
});

test('a name stays a name in nGQL', async () => {
  const files = await exportedFrom(
    new GraphWriter().putVertexData('v', [{ id: 1n, 'a\\`); DROP SPACE g': 1n }]),
  );
  expect(files['schema.ngql']).toContain('`v`(`id` int64, `a\\\\\\`); DROP SPACE g` int64);');
});

test.each([
  [{ 'a.b': 1n }, /no dot or control character.*--rename/],
  [{ tags: ['a'] }, /column "tags".*takes no list.*--drop/],
  [{ score: Number.NaN }, /row 0, column "score".*no such number/],
  [{ name: '__NULL__' }, /stands for a null/],
  [{ name: 'a\r\nb' }, /would change/],
  [{ name: 'bell\x07' }, /would change/],
  [{ name: '\u{f0000}' }, /would change/],
  [{ born: new Date('+010000-01-01Z') }, /years 0 to 9999/],
])('%o is refused', async (values, message) => {
  await expect(exportedFrom(new GraphWriter().putVertexData('v', [{ id: 1n, ...values }]))).rejects.toThrow(
    message,
  );
});

test("the folders that NebulaGraph's exporter writes through Spark import without flags", async () => {
  const { store, options } = await sandbox({
    'player/part-00000-c000.csv':
      '_vertexId,name,age,seen\np1,"Ann \\"A\\", Jr.",42,2020-01-02T03:04:05.006000\n',
    'player/part-00001-c000.csv': '_vertexId,name,age,seen\np2,Bo,36,\n',
    'player/_SUCCESS': '',
    'follow/part-00000-c000.csv': '_srcId,_dstId,_rank,degree\np1,p2,0,95\np1,p2,1,90\n',
  });
  await importGraph({ vertices: ['player'], edges: ['follow'] }, 'g', options);
  expect(await readGraph('g', { store })).toEqual({
    vertices: {
      player: [
        { _vertexId: 'p1', name: 'Ann "A", Jr.', age: 42n, seen: 1577934245006n },
        { _vertexId: 'p2', name: 'Bo', age: 36n, seen: null },
      ],
    },
    edges: {
      'player:follow:player': [
        { src: 0, dst: 1, _rank: 0n, degree: 95n },
        { src: 0, dst: 1, _rank: 1n, degree: 90n },
      ],
    },
  });
});
