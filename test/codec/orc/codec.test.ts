import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytesSource } from '../../../src/codec/codec.js';
import { codec } from '../../../src/codec/orc/codec.js';
import { readOrcTail } from '../../../src/codec/orc/tail.js';
import { batchOf, countRows, sliceBatch } from '../../../src/column/batch.js';
import { int64Column } from '../../../src/column/column.js';
import { sequence } from '../../../src/column/int64.js';
import { dataTypes, valuesOfType } from '../../support/arbitraries.js';
import { batch, columnsOf } from '../../support/columns.js';
import { randomBelow } from '../../support/fuzz.js';
import { COMPRESSIONS, everyType, fieldsOf, open, readAll, valuesIn, write } from './files.js';

const STRIPE_ROWS = 2 ** 18;

test('any column of any type comes back, whole or in part', async () => {
  const columns = dataTypes.chain((type) =>
    fc.tuple(fc.constant(type), fc.array(valuesOfType(type), { minLength: 1, maxLength: 40, size: 'max' })),
  );
  await fc.assert(
    fc.asyncProperty(
      columns,
      fc.constantFrom(...COMPRESSIONS),
      fc.nat(),
      async ([type, values], compression, cut) => {
        const bytes = await write({ a: [type, values] }, { compression });
        expect((await readAll(bytes)).a).toEqual(values);
        const start = cut % values.length;
        expect((await readAll(bytes, { start, end: start + 3 })).a).toEqual(values.slice(start, start + 3));
      },
    ),
    { seed: 3, numRuns: 400 },
  );
});

test('the bytes do not depend on how the rows are batched', async () => {
  const spec = everyType(600);
  const whole = batch(spec);
  const parts = [
    [0, 1],
    [1, 1],
    [1, 333],
    [333, 600],
  ].map(([start, end]) => sliceBatch(whole, start, end));
  const bytes = await write(spec);
  expect(Buffer.compare(await codec.encode(parts, fieldsOf(spec)), bytes)).toBe(0);
  expect(await readAll(bytes)).toEqual(valuesIn(spec));
});

test('an int64 field may come as int32', async () => {
  const bytes = await codec.encode([batch({ a: ['int32', [-1, null, 5]] })], [{ name: 'a', type: 'int64' }]);
  expect(bytes).toEqual(await write({ a: ['int64', [-1n, null, 5n]] }));
});

test('a file without rows keeps its columns, whatever their names', async () => {
  const fields = ['__proto__', 'a.b', '', '\uFEFF`é`'].map((name) => ({ name, type: 'list<date>' }));
  const file = await open(await codec.encode([], fields));
  expect(file.columns).toEqual(fields.map((field) => ({ ...field, fileType: 'array<date>' })));
  expect(file.segments).toEqual([]);
  expect(countRows(await file.read(['a.b']))).toBe(0);
  await expect(file.read(['a'])).rejects.toMatchObject({ code: 'SCHEMA_MISMATCH', column: 'a' });
});

test('timestamps come back at the ends of int64, and around 1970', async () => {
  const ends = [-(2n ** 63n), 2n ** 63n - 1n, 2n ** 53n + 1n, -(2n ** 52n) - 1n];
  const values = [...ends, ...Array.from({ length: 4000 }, (_, i) => BigInt(i - 2500))];
  expect((await readAll(await write({ a: ['timestamp', values] }))).a).toEqual(values);
});

test('the footer names the proleptic calendar, so that Java leaves early dates as they are', async () => {
  const PROLEPTIC_GREGORIAN = 2;
  const { footer } = await readOrcTail(bytesSource(await write({ a: ['date', [-200_000]] })));
  expect(footer.calendar).toBe(PROLEPTIC_GREGORIAN);
});

test('a string column that is not UTF-8 comes as binary', async () => {
  const halves = batch({ a: ['binary', [[0xc3], [0xa9]]] });
  const file = await open(await codec.encode([halves], [{ name: 'a', type: 'string' }]));
  expect(columnsOf(await file.read(['a']))).toEqual({ a: [[0xc3], [0xa9]] });
});

test('repeated strings get a dictionary', async () => {
  const values = Array.from({ length: 4000 }, (_, row) => `a fairly long value ${row % 10}`);
  expect((await write({ a: ['string', values] }, { compression: 'none' })).length).toBeLessThan(
    values.length,
  );
});

describe('statistics', () => {
  const statisticsOf = async (type, values) =>
    (await open(await write({ a: [type, values] }))).segments[0].statistics('a');

  test.each([
    [
      'int64',
      [2n ** 63n - 1n, null, 1n - 2n ** 63n],
      { min: 1n - 2n ** 63n, max: 2n ** 63n - 1n, hasNull: true },
    ],
    ['int32', [3, -4], { min: -4, max: 3, hasNull: false }],
    ['date', [-700_000, 9], { min: -700_000, max: 9, hasNull: false }],
    ['timestamp', [-500n, 7n], { min: -501n, max: 8n, hasNull: false }],
    ['bool', [true, true], { min: 1, max: 1, hasNull: false }],
    ['double', [0.5, -2], { min: -2, max: 0.5, hasNull: false }],
    ['double', [0.5, Number.NaN], { hasNull: false }],
    ['string', ['\u{1F600}', '\uFFFD', ''], { min: '', max: '\u{1F600}', hasNull: false }],
    ['string', ['a', 'a\0z'], { hasNull: false }],
    ['string', [null], { hasNull: true }],
  ])('of %s, case %#', async (type, values, expected) => {
    expect(await statisticsOf(type, values)).toEqual(expected);
  });

  test('long strings get short bounds', async () => {
    const { min, max } = await statisticsOf('string', [
      '€'.repeat(500),
      `\u{1F600}${'\u{10FFFF}'.repeat(500)}`,
    ]);
    expect([min, max]).toEqual(['€'.repeat(341), '\u{1F601}']);
  });
});

describe('a file of several stripes', () => {
  const rows = 2 * STRIPE_ROWS + 5;
  const below = randomBelow(5);
  const noise = new BigInt64Array(rows).map(() => BigInt(below(2 ** 30)));
  const columns = Object.entries({ id: sequence(0, rows), a: noise, b: noise });
  const table = batchOf(
    rows,
    columns.map(([name, values]) => [name, int64Column(values)]),
  );
  const fields = columns.map(([name]) => ({ name, type: 'int64' }));

  test('is read only where asked', async () => {
    const bytes = await codec.encode([table], fields);
    let fetched = 0;
    const file = await codec.open({
      size: bytes.length,
      read: async (start, end) => {
        fetched += end - start;
        return bytes.subarray(start, end);
      },
    });
    expect(file.segments.map((segment) => segment.statistics('id').min)).toEqual([0n, 2n ** 18n, 2n ** 19n]);
    const range = { start: 2 * STRIPE_ROWS - 1, end: 2 * STRIPE_ROWS + 1 };
    expect(Object.entries(columnsOf(await file.read(['b', 'id'], range)))).toEqual([
      ['b', [noise[range.start], noise[range.start + 1]]],
      ['id', [BigInt(range.start), BigInt(range.start + 1)]],
    ]);
    expect(fetched).toBeLessThan(0.27 * bytes.length);
  });

  test('has one when undivided', async () => {
    const file = await open(await codec.encode([table], fields, { undivided: true }));
    expect(file.segments).toMatchObject([{ start: 0, end: rows }]);
    const [{ columns }] = await file.read(['a']);
    expect(columns.get('a').values.every((value, row) => value === noise[row])).toBe(true);
  });
});
