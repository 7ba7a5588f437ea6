// Which footers mean the hybrid calendar. The Spark suite holds the values to Spark's own reading.
import { expect, test } from 'vitest';
import { bytesSource } from '../../../src/codec/codec.js';
import { codec } from '../../../src/codec/parquet/codec.js';
import { fileSections, footerOf } from '../../../src/codec/parquet/footer.js';
import { batch, columnsOf } from '../../support/columns.js';

const millis = (text) => BigInt(Date.parse(text));
const day = (text) => Date.parse(text) / 86_400_000;

/** A file of one value, whose footer has Spark's keys. */
async function open(type, value, keys, createdBy = 'parquet-mr version 1.10.1') {
  const fields = [{ name: 'x', type }];
  const bytes = await codec.encode([batch({ x: [type, [value]] })], fields);
  const keyValues = Object.entries(keys).map(([key, text]) => ({
    key: `org.apache.spark.${key}`,
    value: Buffer.from(text),
  }));
  const file = Buffer.concat(fileSections([bytes.subarray(4)], { ...footerOf(bytes), keyValues, createdBy }));
  return codec.open(bytesSource(file), fields);
}

const read = async (...file) => columnsOf(await (await open(...file)).read(['x'])).x[0];

test.each([
  [{ version: '2.4.8' }, '1066-10-14'],
  [{ 'sql.parquet.row.metadata': '{}' }, '1066-10-14'],
  [{ version: '3.5.1', legacyDateTime: '' }, '1066-10-14'],
  [{ version: '3.5.1', legacyINT96: '' }, '1066-10-20'],
  [{ version: '3.0.0' }, '1066-10-20'],
  [{ version: '10.0.0' }, '1066-10-20'],
  [{}, '1066-10-20'],
])('with the keys %j, a stored 1066-10-20 is %s', async (keys, meant) => {
  expect(await read('date', day('1066-10-20'), keys)).toBe(day(meant));
  expect(await read('list<date>', [null, day('1066-10-20')], keys)).toEqual([null, day(meant)]);
  const zoned = { ...keys, timeZone: 'UTC' };
  expect(await read('timestamp', millis('1066-10-20T23:59:59.999Z'), zoned)).toBe(
    millis(`${meant}T23:59:59.999Z`),
  );
});

test("Spark's schema in another writer's footer says nothing of the calendar", async () => {
  const keys = { 'sql.parquet.row.metadata': '{}' };
  expect(await read('date', day('1066-10-20'), keys, 'parquet-cpp-arrow')).toBe(day('1066-10-20'));
});

test('bounds on the hybrid calendar rule out no row', async () => {
  const { segments } = await open('date', day('1066-10-20'), { version: '2.4.8' });
  expect(segments[0].statistics('x')).toEqual({ hasNull: false });
});

test.each([
  [undefined, '1850-01-01', '1066-10-20', 'does not name'],
  ['Europe/London', '1850-01-01', '1800-01-01', 'Europe/London'],
  ['America/Los_Angeles', '1900-01-01', '1850-01-01', 'America/Los_Angeles'],
])('in the zone %s, %s needs no shift and %s is refused', async (timeZone, certain, uncertain, named) => {
  const keys = { version: '3.5.1', legacyDateTime: '', ...(timeZone && { timeZone }) };
  expect(await read('timestamp', millis(certain), keys)).toBe(millis(certain));
  await expect(read('timestamp', millis(uncertain), keys)).rejects.toMatchObject({
    code: 'UNSUPPORTED',
    column: 'x',
    row: 0,
    reason: expect.stringMatching(new RegExp(`legacy calendar.*${named}`)),
  });
});
