import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { GraphChanges, GraphReader, GraphWriter, MemoryStore, updateGraph } from '../../../src/graphar.js';
import { quiet } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import { storedRows } from '../../support/stored-rows.js';
import { install, loadDriver, start } from './server.js';

const UUID = 'f47ac10b-58cc-4372-a567-0e02b2c3d479';
const { Pool, Cursor } = loadDriver();
const { folder, missing } = install();

describeUnless(missing, 'rows of pg', () => {
  let server: Awaited<ReturnType<typeof start>>;
  let pool: InstanceType<typeof Pool>;
  beforeAll(async () => {
    server = await start(folder);
    pool = new Pool({ ...server.address, options: '-c TimeZone=UTC' });
    await vi.waitFor(() => pool.query('select 1'), { timeout: 60_000, interval: 100 });
  });
  afterEach(() => vi.unstubAllEnvs());
  afterAll(async () => {
    await pool?.end();
    await server?.stop();
  });

  const select = (expression) => pool.query(`select 1 as id, ${expression} as x`);
  async function stored(data, type?) {
    const { types, rows } = await storedRows(data, { types: type && { x: type } });
    return [types.x, rows[0].x];
  }

  test.each([
    ['9223372036854775807', 'int64', '9223372036854775807'],
    ['7::int8', 'int64', 7],
    ['7::int2', 'int32', 7],
    ['2::float8', 'double', 2],
    [`'NaN'::float4`, 'double', 'NaN'],
    ['null::bool', 'bool', null],
    ['12345678901234567890.0100', 'string', '12345678901234567890.0100'],
    [`'${UUID}'::uuid`, 'string', UUID],
    [`'{"a": [1, {"b": null}]}'::jsonb`, 'string', '{"a":[1,{"b":null}]}'],
    [`'"text"'::json`, 'string', '"text"'],
    [`'text'::bytea`, 'string', 'text'],
    [`timestamptz '2020-01-01 00:00:00.001+02'`, 'timestamp', '2019-12-31T22:00:00.001Z'],
    [`time '12:30:01.000001'`, 'string', '12:30:01.000001'],
    ['array[1, null, 9007199254740993]', 'list<int64>', [1, null, '9007199254740993']],
    [`array[['a'], ['b']]`, 'string', '[["a"],["b"]]'],
    ['point(1.5, 2)', 'string', '{"x":1.5,"y":2}'],
  ])('in a result, %s is stored exactly', async (expression, ...expected) => {
    expect(await stored(await select(expression))).toEqual(expected);
  });

  test.each(['1 year -3 days 10.000001 seconds', '-0.5 seconds', '100 hours', '0'])(
    'the server reads the stored text of the interval %s as that interval',
    async (interval) => {
      const [, text] = await stored(await select(`interval '${interval}'`));
      const { rows } = await pool.query('select $1::interval::text as stored, $2::interval::text as given', [
        text,
        interval,
      ]);
      expect(rows[0].stored).toBe(rows[0].given);
    },
  );

  test.each([
    [String.raw`'\xff00'::bytea`, 'hex', 'ff00'],
    [String.raw`array['\xff00'::bytea]`, 'base64', '["/wA="]'],
    [`'infinity'::date`, 'string', 'Infinity'],
    [`'[1e300]'::json`, 'json', '[1e+300]'],
    ['array[[1], [2]]', 'json', '[[1],[2]]'],
  ])('%s is refused, and the type %s settles it', async (expression, type, value) => {
    const result = await select(expression);
    await expect(stored(result)).rejects.toThrow(new RegExp(`column "x".*'${type}'.* the option "types"`));
    expect(await stored(result, type)).toEqual(['string', value]);
  });

  // São Paulo's clocks skipped the midnight of 2018-11-04.
  test.each(['UTC', 'Pacific/Kiritimati', 'America/Sao_Paulo'])(
    'a date keeps its day in the zone %s',
    async (zone) => {
      vi.stubEnv('TZ', zone);
      expect(new Date(2020, 0).getTimezoneOffset() === 0).toBe(zone === 'UTC');
      const days = ['2020-02-29', '2018-11-04', '1850-01-01', '0044-03-15'];
      const result = await select(`'{${days}}'::date[]`);
      expect(await stored(result)).toEqual(['list<date>', days]);
      expect(await stored(result.rows, 'list<date>')).toEqual(['list<date>', days]);
      await expect(stored((await select(`timestamp '2020-02-29 00:00:01'`)).rows, 'date')).rejects.toThrow(
        'time of day',
      );
    },
  );

  test('bare rows have text for bigint and numeric, until types says more', async () => {
    const [long, decimal] = [(await select('7::int8')).rows, (await select('19.90')).rows];
    expect([await stored(long), await stored(long, 'int64')]).toEqual([
      ['string', '7'],
      ['int64', 7],
    ]);
    expect([await stored(decimal), await stored(decimal, 'double')]).toEqual([
      ['string', '19.90'],
      ['double', 19.9],
    ]);
  });

  test('an empty result has its columns', async () => {
    const result = await pool.query(`select 1::int8 as id, current_date as day, 'a' as name where false`);
    expect(await storedRows(result)).toEqual({
      types: { id: 'int64', day: 'date', name: 'string' },
      rows: [],
    });
  });

  test("a graph from a cursor's batches has the answers that the server has, also after an update", async () => {
    await pool.query(`
      create table account as select n % 7 as tenant, (n / 7)::int8 as id, 'a' || n as name from generate_series(0, 699) n;
      create table pays as select n % 7 as tenant, (n % 100)::int8 as payer, (n * n % 97)::int8 as payee, n / 8.0 as sum from generate_series(1, 3000) n`);
    async function* batches(query) {
      const client = await pool.connect();
      const cursor = client.query(new Cursor(query));
      try {
        for (let rows = await cursor.read(256); rows.length > 0; rows = await cursor.read(256)) yield rows;
      } finally {
        await cursor.close();
        client.release();
      }
    }
    const [PAYS, store] = [['account', 'pays', 'account'], new MemoryStore()];
    await new GraphWriter()
      .putVertexData('account', batches('table account'), {
        primaryKey: ['tenant', 'id'],
        types: { id: 'int64' },
      })
      .putEdgeData(PAYS, batches('table pays'), { src: ['tenant', 'payer'], dst: ['tenant', 'payee'] })
      .write('g', { ...quiet, store });
    const changed = await pool.query('update account set name = upper(name) where id < 50 returning *');
    await updateGraph('g', new GraphChanges().upsertVertices('account', changed), { ...quiet, store });

    const found = await (await GraphReader.open('g', { store })).edges(...PAYS).neighborRows([3, 42]);
    const { rows } = await pool.query(`select name || ' ' || sum as line from pays join account a
      on (a.tenant, a.id) = (pays.tenant, payee) where pays.tenant = 3 and payer = 42`);
    expect(found.map(({ vertex, edge }) => `${vertex.name} ${edge.sum}`).sort()).toEqual(
      rows.map(({ line }) => line).sort(),
    );
    expect(rows.length).toBeGreaterThan(3);
  });
});
