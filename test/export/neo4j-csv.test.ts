import { expect, test } from 'vitest';
import { GraphWriter } from '../../src/graphar.js';
import { archive } from '../check/support.js';
import { tableOf } from '../support/random-graphs.js';
import { exported } from './support.js';

const toNeo4j = async (writer, options) =>
  exported(await archive({ writer }), { format: 'neo4j-csv', ...options });

/** `table({ id: ['int64', 1n, 2n] })` */
function table(spec) {
  const columns = Object.entries(spec);
  return tableOf(
    columns.map(([name, [type]]) => ({ name, type })),
    columns[0][1]
      .slice(1)
      .map((_, row) => Object.fromEntries(columns.map(([name, cells]) => [name, cells[row + 1]]))),
  );
}

test('headers and values are as neo4j-admin reads them', async () => {
  const people = table({
    id: ['int64', 2n ** 63n - 1n, 0n],
    name: ['string', 'a "b"\nc', ''],
    score: ['double', Number.NaN, null],
    seen: ['timestamp', 1280503193298n, null],
    wakes: ['time', 0, null],
    tags: ['list<string>', ['x', ''], null],
    ':LABEL': ['list<string>', ['admin'], []],
  });
  const writer = new GraphWriter()
    .putVertexData('person', people)
    .putVertexData('day', table({ on: ['date', 1] }))
    .putEdgeData(
      ['person', 'was born', 'day'],
      table({ a: ['int64', 0n], b: ['date', 1], ok: ['bool', true] }),
    );
  const { files, report } = await toNeo4j(writer);
  expect(files).toEqual({
    'person.csv':
      '"id:ID(person){id-type:long}","name:string","score:double","seen:datetime","wakes:localtime","tags:string[]",":LABEL"\n' +
      '9223372036854775807,"a ""b""\nc","NaN","2010-07-30T15:19:53.298Z",00:00:00.000,"x;","person;admin"\n' +
      '0,"",,,,,"person"\n',
    'day.csv': '":ID(day)","on:date",":LABEL"\n1970-01-02,1970-01-02,"day"\n',
    [report.files[2]]:
      '":START_ID(person)",":END_ID(day)","ok:boolean",":TYPE"\n0,1970-01-02,true,"was born"\n',
    'import.args': `--multiline-fields=true\n--nodes=person.csv\n--nodes=day.csv\n--relationships=${report.files[2]}\n`,
  });
});

test('each part is named to neo4j-admin', async () => {
  const { files } = await toNeo4j(new GraphWriter().putVertexData('v', [{ k: 'a' }, { k: 'b' }]), {
    partRows: 1,
  });
  expect(files['import.args']).toBe('--nodes=v/part-00000.csv\n--nodes=v/part-00001.csv\n');
  expect(files['v/part-00001.csv']).toBe('"k:ID(v)",":LABEL"\n"b","v"\n');
});

test.each([[['a', null]], [['a;b']], [[]], [['']]])(
  'the list %j is refused, with its place',
  async (list) => {
    const rows = table({ id: ['int32', 1, 2], tags: ['list<string>', ['x'], list] });
    await expect(toNeo4j(new GraphWriter().putVertexData('v', rows), { partRows: 1 })).rejects.toMatchObject({
      code: 'UNSUPPORTED',
      file: 'vertex type "v"',
      row: 1,
      column: 'tags',
      value: JSON.stringify(list),
    });
  },
);

test.each([
  ['v', { id: 1, 'a:int': 2 }, '"a:int"'],
  ['v(w)', { id: 1 }, '"v(w)"'],
  ['v;w', { id: 1 }, '"v;w"'],
  ['v', { id: 1, ':LABEL': ['a;b'] }, '"a;b"'],
])('a name that would be read as another is refused: %s %j', async (type, row, named) => {
  await expect(toNeo4j(new GraphWriter().putVertexData(type, [row]))).rejects.toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringContaining(named),
  });
});
