// The expected values follow the manuals of Neptune's Gremlin load format and of neo4j-admin's import.
import { describe, expect, test } from 'vitest';
import { imported, pairsOf } from './support.js';

/** Imports one column of a vertex file. */
async function column(heading, cells, files = {}, id = ':ID') {
  const text = [`${id},"${heading}"`, ...cells.map((cell, at) => `${at},${cell && `"${cell}"`}`)].join('\n');
  const { vertices, warnings } = await imported({ 'v.csv': text }, { vertices: ['v.csv'], ...files });
  return { values: vertices.v.map(({ p }) => p), warnings };
}
const valuesOf = async (...args) => (await column(...args)).values;
const instants = (...texts) => texts.map((text) => BigInt(Date.parse(text)));

describe('a typed column', () => {
  test('keeps `\\;` within an item in Gremlin CSV, and only there', async () => {
    const cells = ['a\\;b;c', 'd\\', '\\;\\;', '', 'e\\f'];
    expect(await valuesOf('p:String[]', cells, {}, '~id')).toEqual([
      ['a;b', 'c'],
      ['d\\'],
      [';;'],
      null,
      ['e\\f'],
    ]);
    expect(await valuesOf('p:string[]', ['a\\;b'])).toEqual([['a\\', 'b']]);
    const vertices = [{ path: 'v.csv', listSeparator: ';' }];
    expect(await valuesOf('p:String[]', ['a\\;b'], { vertices }, '~id')).toEqual([['a\\', 'b']]);
  });

  test('has 1 for false, with a warning', async () => {
    const warnings = [expect.stringContaining('--type p=bool')];
    expect(await column('p:boolean', ['true', '1', '0', ''])).toEqual({
      values: [true, false, false, null],
      warnings,
    });
    expect(await valuesOf('p:boolean[]', ['true;1'])).toEqual([[true, false]]);
    expect(await column('p:boolean', ['1'], { types: { p: 'bool' } })).toEqual({
      values: [true],
      warnings: [],
    });
    await expect(column('p:boolean', ['yes'])).rejects.toMatchObject({ code: 'INVALID_VALUE', line: 2 });
  });

  test('has 1 for false far down a file too', async () => {
    const text = `:ID,p:boolean\n${Array.from({ length: 40_000 }, (_, id) => `${id},true\n`).join('')}-1,1\n`;
    const { vertices } = await imported({ 'v.csv': text }, { vertices: ['v.csv'] });
    expect([vertices.v[0].p, vertices.v.at(-1).p]).toEqual([true, false]);
  });

  test("gives the header's zone to a time, and its system to a point, that has none", async () => {
    expect(await valuesOf('p:time{timezone:+02:00}', ['13:37', '07:30-05:00', '10:00Z', ''])).toEqual([
      '13:37+02:00',
      '07:30-05:00',
      '10:00Z',
      null,
    ]);
    expect(await valuesOf('p:time[]{timezone:Europe/Oslo}', ['13:37;10:00Z'])).toEqual([
      ['13:37[Europe/Oslo]', '10:00Z'],
    ]);
    const own = "{x:1, y:2, crs:'cartesian'}";
    expect(await valuesOf('p:point{crs:WGS-84}', ['{x:1, y:2}', own])).toEqual([
      "{x:1, y:2, crs:'WGS-84'}",
      own,
    ]);
    for (const heading of ['p:time{timezone:+02:00}', 'p:point{crs:WGS-84}'])
      expect(await valuesOf(heading, ['{1}'], { types: { p: 'string' } })).toEqual(['{1}']);
  });

  test('reads a time in its own zone, or else in that of the header', async () => {
    const cells = [
      '2018-05-10T10:30',
      '2018-01-10T10:30:00.5[America/New_York]',
      '2018-05-10T10:30Z',
      '2018-05-10',
    ];
    expect(await valuesOf('p:datetime{timezone:Europe/Stockholm}', cells)).toEqual(
      instants('2018-05-10T08:30Z', '2018-01-10T15:30:00.5Z', '2018-05-10T10:30Z', '2018-05-09T22:00Z'),
    );
    expect(await valuesOf('p:datetime{timezone:-03:30}', ['2018-05-10T10:30'])).toEqual(
      instants('2018-05-10T14:00Z'),
    );
  });

  test('reads a time that the clocks skip or repeat with the earlier offset', async () => {
    const cells = ['2021-03-28T02:30', '2021-03-28T12:00', '2021-10-31T02:30', '2021-10-31T02:30+01:00'];
    expect(
      await valuesOf(
        'p:datetime',
        cells.map((cell) => `${cell}[Europe/Berlin]`),
      ),
    ).toEqual(instants('2021-03-28T01:30Z', '2021-03-28T10:00Z', '2021-10-31T00:30Z', '2021-10-31T01:30Z'));
    await expect(column('p:datetime', ['2021-03-28T02:30[Atlantis]'])).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      line: 2,
    });
  });

  test('makes a list of a vector', async () => {
    expect(await valuesOf('p:vector{coordinateType:float,dimensions:2}', ['0.5;2'])).toEqual([[0.5, 2]]);
    const asText = { types: { p: 'string' } };
    expect(await valuesOf('p:vector{coordinateType:int}', ['1;2'], asText)).toEqual(['1;2']);
    expect(await valuesOf('p:VECTOR{dimensions:2, coordinateType:long}', ['1;2'])).toEqual([[1n, 2n]]);
  });
});

describe('rows with one ~id', () => {
  const merged = async (text) => (await imported({ 'v.csv': text }, { vertices: ['v.csv'] })).vertices;

  test('are one vertex, whose sets collect their values', async () => {
    const text =
      '~id,~label,nick:String(set),n:Int(single),xs:Int[]\na,bug,x;y,1,1;2\nb,bug,z,,\na,pet,w,,2;3\na,,w,1,\n';
    expect((await merged(text)).bug).toEqual([
      { id: 'a', nick: ['x;y', 'w'], n: 1, xs: [1, 2, 3], labels: ['pet'] },
      { id: 'b', nick: ['z'], n: null, xs: null, labels: [] },
    ]);
  });

  test('make no list of a set that has one value each', async () => {
    for (const more of ['', 'a,x\n'])
      expect(await merged(`~id,nick:String(set)\na,x\n${more}`)).toEqual({ v: [{ id: 'a', nick: 'x' }] });
  });

  test('must agree on a single property, and keep their lines', async () => {
    const header = '~id,nick:String(set),n:Int(single)\n';
    await expect(merged(`${header}a,x,1\na,y,2\n`)).rejects.toMatchObject({
      code: 'DUPLICATE_KEY',
      line: 3,
      value: '2',
    });
    await expect(merged(`${header}a,x,1\na,y,\nb,z,many\n`)).rejects.toMatchObject({
      line: 4,
      file: expect.stringMatching(/v\.csv$/),
    });
  });
});

describe("APOC's export", () => {
  const BOTH = { vertices: ['all.csv'], edges: ['all.csv'] };
  const ROWS = `
"0",":Bug:Pet","ant","3",,,,,
"1",":Town","Oslo","",,,,,
"2","","","",,,,,
,,,,"0","1","LIVES_IN","home","2020"
,,,,"2","0","KNOWS","",""
`;

  test.each([
    '"_id","_labels","name","age","_start","_end","_type","name","since"',
    '"_id:id","_labels:label","name","age:long","_start:id","_end:id","_type:label","name","since:long"',
  ])('gives both vertices and edges under %s', async (header) => {
    const graph = await imported({ 'all.csv': header + ROWS }, BOTH);
    expect(graph.vertices).toEqual({
      Bug: [{ _id: 0n, name: 'ant', age: 3n, labels: ['Pet'] }],
      Town: [{ _id: 1n, name: 'Oslo' }],
      all: [{ _id: 2n }],
    });
    expect(graph.edges).toEqual({
      'Bug:LIVES_IN:Town': [{ src: 0, dst: 0, name: 'home', since: 2020n }],
      'all:KNOWS:Bug': [{ src: 0, dst: 0 }],
    });
  });

  test('gives edges alone, and is a plain table if its key is stated', async () => {
    const header = '"_id","_labels","_start","_end","_type"\n"0",":Bug",,,\n';
    expect(
      pairsOf(await imported({ 'all.csv': `${header},,"0","5","KNOWS"\n` }, { edges: ['all.csv'] })),
    ).toBe('0>5');
    const { vertices } = await imported(
      { 'all.csv': header },
      { vertices: ['all.csv'], keys: { all: '_id' } },
    );
    expect(vertices.all).toMatchObject([{ _id: 0n, _labels: ':Bug' }]);
  });

  test('is refused as JSON', () => {
    const text =
      '{"type":"node","id":"0"}\n{"id":"1","type":"relationship","start":{"id":"0"},"end":{"id":"0"}}\n';
    return expect(imported({ 'all.json': text }, { vertices: ['all.json'] })).rejects.toThrow(
      'apoc.export.csv.all',
    );
  });
});
