// Rows as databases give them. Those of pg are in test/peers/postgres, since they need a server.
import { DuckDBInstance } from '@duckdb/node-api';
import { Binary, Table, tableFromArrays, vectorFromArray } from 'apache-arrow';
import { afterAll, expect, test } from 'vitest';
import { storedRows } from '../support/stored-rows.js';

const instance = await DuckDBInstance.create(':memory:', {
  threads: '1',
  autoinstall_known_extensions: 'false',
});
const duckdb = await instance.connect();
afterAll(() => instance.closeSync());

async function fromDuckDb(expression, type?) {
  const rows = (await duckdb.runAndReadAll(`select 1 as id, ${expression} as x`)).getRowObjects();
  const stored = await storedRows(rows, { types: type && { x: type } });
  return [stored.types.x, stored.rows[0].x];
}

const UUID = 'f47ac10b-58cc-4372-a567-0e02b2c3d479';

test.each([
  ['9223372036854775807', 'int64', '9223372036854775807'],
  ['-12345678901234567890.0100::decimal(30, 4)', 'string', '-12345678901234567890.0100'],
  ['0.1::float', 'double', Math.fround(0.1)],
  [`'${UUID}'::uuid`, 'string', UUID],
  [`'{"n": 9007199254740993}'::json`, 'string', '{"n": 9007199254740993}'],
  [`'text'::blob`, 'string', 'text'],
  [`'0101'::bit`, 'string', '0101'],
  [`interval '14 months -3 days 10.000001 seconds'`, 'string', 'P14M-3DT10.000001S'],
  [`interval '100 seconds'`, 'string', 'P0M0DT100S'],
  [`date '0044-03-15'`, 'date', '0044-03-15'],
  [`time '12:30:01.5'`, 'time', '12:30:01.500'],
  [`timetz '12:30:01+02'`, 'string', '12:30:01+02'],
  [`timestamp '1969-12-31 23:59:59.999'`, 'timestamp', '1969-12-31T23:59:59.999Z'],
  [`timestamptz '2020-01-01 00:00:00+02'`, 'timestamp', '2019-12-31T22:00:00.000Z'],
  ...['s', 'ms', 'ns'].map((unit) => [
    `timestamp_${unit} '2020-01-02 03:04:05'`,
    'timestamp',
    '2020-01-02T03:04:05.000Z',
  ]),
  [`[date '2020-02-29', null]`, 'list<date>', ['2020-02-29', null]],
  ['[1, 2]::int[2]', 'list<int64>', [1, 2]],
  ['[[1], [], null]', 'string', '[[1],[],null]'],
  [
    `{n: 9007199254740993, d: 1.50, born: date '2020-02-29'}`,
    'string',
    '{"n":9007199254740993,"d":"1.50","born":"2020-02-29"}',
  ],
  [`map {1: 'a'}`, 'string', '[{"key":1,"value":"a"}]'],
  ['union_value(n := 2)', 'string', '{"tag":"n","value":2}'],
])("DuckDB's %s is stored exactly", async (expression, ...stored) => {
  expect(await fromDuckDb(expression)).toEqual(stored);
});

test.each([
  ['170141183460469231731687303715884105727', 'string', '170141183460469231731687303715884105727'],
  [`timestamp '1969-12-31 23:59:59.999999'`, 'string', '1969-12-31T23:59:59.999999Z'],
  [`timestamp_ns '2020-01-02 03:04:05.000000001'`, 'string', '2020-01-02T03:04:05.000000001Z'],
  [`time '24:00:00'`, 'string', '24:00:00.000'],
  [`'-infinity'::date`, 'string', '-infinity'],
  [`[time '01:02:03.000004']`, 'list<string>', ['01:02:03.000004']],
  [String.raw`'\xFF\x00'::blob`, 'hex', 'ff00'],
  [String.raw`'\xFF\x00'::blob`, 'base64', '/wA='],
  [String.raw`{b: ['\xFF'::blob]}`, 'hex', '{"b":["ff"]}'],
])("DuckDB's %s is refused, and the type %s settles it", async (expression, type, value) => {
  await expect(fromDuckDb(expression)).rejects.toMatchObject({
    code: 'INVALID_VALUE',
    column: 'x',
    row: 0,
    message: expect.stringMatching(`'${type}'.* the option "types"`),
  });
  expect((await fromDuckDb(expression, type))[1]).toEqual(value);
});

test('a decimal becomes a number only if it loses no digit', async () => {
  expect(await fromDuckDb('19.90', 'double')).toEqual(['double', 19.9]);
  await expect(fromDuckDb('0.12345678901234567891', 'double')).rejects.toThrow(
    'more digits than a double holds',
  );
});

test('a result of DuckDB is streamed, itself or as its arrays of rows', async () => {
  const query = () => duckdb.stream('select range as id from range(5000)');
  const result = await query();
  const expected = Array.from({ length: 5000 }, (_, id) => ({ id }));
  expect((await storedRows(result)).rows).toEqual(expected);
  expect((await storedRows((await query()).yieldRowObjects())).rows).toEqual(expected);
  await expect(storedRows(result)).rejects.toThrow('only once');
  await expect(storedRows((await query()).yieldRows())).rejects.toThrow('expected a plain object');
});

test('arrays of rows may be empty, and errors count rows across them', async () => {
  expect((await storedRows([[], [{ id: 1 }], [], [{ id: 2 }]])).rows).toEqual([{ id: 1 }, { id: 2 }]);
  expect((await storedRows([[]].values(), { types: { x: 'date' } })).rows).toEqual([]);
  const batches = [[{ id: 1 }], [{ id: 2 }, { id: 2.5 }]].values();
  await expect(storedRows(batches, { types: { id: 'int32' } })).rejects.toMatchObject({
    row: 2,
    column: 'id',
  });
});

test("among numbers, a reader's text for a number is a number", async () => {
  const rows = [
    { id: '9007199254740993', x: ['NaN'] },
    { id: 1, x: [0.5] },
  ];
  expect(await storedRows(rows)).toEqual({ types: { id: 'int64', x: 'list<double>' }, rows });
  await expect(storedRows([{ id: '2' }, { id: 1 }])).rejects.toThrow('int64 among values of type string');
});

test('types apply to Arrow data too', async () => {
  const table = tableFromArrays({ id: Float64Array.of(7) }).assign(
    new Table({ x: vectorFromArray([Uint8Array.of(255)], new Binary()) }),
  );
  expect(await storedRows(table, { types: { id: 'int32', x: 'hex' } })).toMatchObject({
    types: { id: 'int32', x: 'string' },
    rows: [{ id: 7, x: 'ff' }],
  });
});

test('a wrong name or type in types names the nearest', async () => {
  const rows = [{ id: 1, born: '2020-02-29' }];
  for (const input of [rows, rows.values()])
    await expect(storedRows(input, { types: { bron: 'date' } })).rejects.toThrow('did you mean "born"?');
  await expect(storedRows(rows, { types: { born: 'dtae' } })).rejects.toThrow('did you mean "date"?');
});

test('nested values are copied as they arrive, and what JSON cannot hold is refused', async () => {
  function* refilled() {
    const x = { list: [0] };
    for (const id of [1, 2]) yield { id, x: Object.assign(x, { list: x.list.fill(id) }) };
    yield { id: 3, x: 'text' };
  }
  expect((await storedRows(refilled())).rows.map(({ x }) => x)).toEqual([
    '{"list":[1]}',
    '{"list":[2]}',
    '"text"',
  ]);
  const circle = {};
  Object.assign(circle, { one: circle, other: circle });
  for (const x of [circle, { map: new Map() }, { call() {} }, { at: new Date(Number.NaN) }])
    await expect(storedRows([{ id: 1, x }])).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      column: 'x',
      row: 0,
    });
});

test("DuckDB's result readers are stored whole, however much of them was read", async () => {
  const query = 'select range as id from range(5000)';
  for (const reader of [await duckdb.runAndReadAll(query), await duckdb.streamAndReadUntil(query, 1)])
    expect((await storedRows(reader)).rows).toHaveLength(5000);
});

test('a result of DuckDB keeps the types that its values do not show', async () => {
  const query = `select 1 id, 2.0::double d, 0.1::float f, null::date born, []::double[] l, null::timestamptz t, 'a' s`;
  const types = {
    id: 'int32',
    d: 'double',
    f: 'float',
    born: 'date',
    l: 'list<double>',
    t: 'timestamp',
    s: 'string',
  };
  expect((await storedRows(await duckdb.stream(query))).types).toEqual(types);
  expect((await storedRows(await duckdb.runAndReadAll(query))).types).toEqual(types);
  expect((await storedRows(await duckdb.run(`${query} limit 0`))).types).toEqual(types);

  const times = `select 1 id, date '1969-12-31' d, time '01:02:03' t, [timestamp '2020-01-02 03:04:05'] l`;
  expect((await storedRows(await duckdb.run(times))).rows).toEqual([
    { id: 1, d: '1969-12-31', t: '01:02:03.000', l: ['2020-01-02T03:04:05.000Z'] },
  ]);
  const fine = () => duckdb.run(`select 1 id, timestamp '2020-01-02 03:04:05.000001' x`);
  await expect(storedRows(await fine())).rejects.toThrow('"types"');
  expect((await storedRows(await fine(), { types: { x: 'string' } })).rows[0].x).toBe(
    '2020-01-02T03:04:05.000001Z',
  );
});
