import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canCast, castBatch, castColumn } from '../../src/convert/cast.js';
import { dataTypes, valuesOfType } from '../support/arbitraries.js';
import { batch, column, columnsOf, valuesOf } from '../support/columns.js';

const DAY = 86_400_000;

test.each([
  ['double', 1, 'int32', 1],
  ['double', -(2 ** 63), 'int64', -(2n ** 63n)],
  ['double', 0.5, 'float', 0.5],
  ['double', Number.NaN, 'float', Number.NaN],
  ['float', 0.1, 'double', Math.fround(0.1)],
  ['int64', 2n ** 60n, 'double', 2 ** 60],
  ['int32', -1, 'int64', -1n],
  ['int64', 5n, 'date', 5],
  ['int32', -5, 'timestamp', -5n],
  ['date', -1, 'timestamp', BigInt(-DAY)],
  ['date', 2 ** 31 - 1, 'timestamp', BigInt(2 ** 31 - 1) * BigInt(DAY)],
  ['timestamp', BigInt(2 ** 31 - 1) * BigInt(DAY), 'date', 2 ** 31 - 1],
  ['float', 0.1, 'string', '0.1'],
  ['binary', 'é', 'string', 'é'],
  ['string', '1.50', 'double', 1.5],
  ['string', '0.1', 'float', Math.fround(0.1)],
  ['string', '2.0', 'int32', 2],
  ['string', '1970-01-01T02:00:00+02:00', 'timestamp', 0n],
  ['string', ' [9007199254740993, null] ', 'list<int64>', [9_007_199_254_740_993n, null]],
  ['list<int32>', [1, null], 'list<string>', ['1', null]],
  ['list<int32>', [1, null], 'string', '[1,null]'],
  ['bool', null, 'list<date>', null],
])('%s %s becomes %s', (from, value, to, expected) => {
  expect(valuesOf(castColumn(column(from, [null, value]), to))).toEqual([null, expected]);
});

test.each([
  ['double', 0.1, 'float', /Math\.fround/],
  ['double', 1.5, 'int64', /whole/],
  ['double', 2 ** 63, 'int64', /range/],
  ['double', Number.NaN, 'int32', /whole/],
  ['int32', 2 ** 24 + 1, 'float', /exactly/],
  ['int64', 2n ** 53n + 1n, 'double', /exactly/],
  ['int64', 2n ** 63n - 1n, 'double', /exactly/],
  ['int64', 2n ** 31n, 'int32', /range/],
  ['int32', DAY, 'time', /range/],
  ['timestamp', 1n, 'date', /time of day/],
  ['binary', [0xff], 'string', /UTF-8/],
  ['list<binary>', [[0xff]], 'string', /UTF-8/],
  ['string', '007', 'int32', /leading zeros/],
  ['string', '', 'int32', /not an integer/],
  ['string', '0.1234567890123456789012345', 'double', /more digits/],
  ['string', '0.123456789', 'float', /more digits/],
  ['string', '2020-01-01T00:00:00.0001Z', 'timestamp', /sub-millisecond/],
  ['string', '10:00:00.0001', 'time', /sub-millisecond/],
  ['string', '[1,', 'list<int32>', /JSON/],
  ['list<double>', [1, 1.5], 'list<int32>', /item 1/],
])('%s %s is refused as %s', (from, value, to, reason) => {
  expect(() => castColumn(column(from, [null, value]), to)).toThrow(
    expect.objectContaining({
      code: 'INVALID_VALUE',
      row: 1,
      value: expect.any(String),
      reason: expect.stringMatching(reason),
    }),
  );
});

test('a column of the right type is returned as it is', () => {
  const lists = column('list<int32>', [[1]]);
  expect(castColumn(lists, 'list<int32>')).toBe(lists);
});

test('each faulty row is reported once, and comes out null and empty', () => {
  const source = column('list<string>', [['1'], null, ['x', '2', 'y'], [], ['z'], ['3']]);
  const rows = [];
  const cast = castColumn(source, 'list<int32>', (row) => rows.push(row));
  expect(rows).toEqual([2, 4]);
  expect(valuesOf(cast)).toEqual([[1], null, null, [], null, [3]]);
  expect(valuesOf(cast.items)).toEqual([1, 3]);
  expect([...source.valid]).toEqual([1, 0, 1, 1, 1, 1]);
});

const typedValues = dataTypes.chain((type) => fc.tuple(fc.constant(type), fc.array(valuesOfType(type))));

test('every value survives its text', () => {
  fc.assert(
    fc.property(typedValues, ([type, values]) => {
      expect(valuesOf(castColumn(castColumn(column(type, values), 'string'), type))).toEqual(values);
    }),
    { seed: 7, numRuns: 600 },
  );
});

test('canCast foretells which casts exist', () => {
  fc.assert(
    fc.property(typedValues, dataTypes, ([from, values], to) => {
      fc.pre(values.flat().some((value) => value !== null));
      const cast = () => castColumn(column(from, values), to, () => {});
      if (canCast(from, to)) expect(cast().length).toBe(values.length);
      else expect(cast).toThrow(expect.objectContaining({ code: 'SCHEMA_MISMATCH' }));
    }),
    { seed: 8, numRuns: 600 },
  );
});

test('a batch is cast by name, and its errors name the column', () => {
  const source = batch({ a: ['int32', [1]], b: ['string', ['x']], c: ['string', ['2']] });
  const cast = castBatch(source, [
    { name: 'c', type: 'int32' },
    { name: 'a', type: 'int64' },
  ]);
  expect(Object.entries(columnsOf(cast))).toEqual([
    ['c', [2]],
    ['a', [1n]],
  ]);
  expect(() => castBatch(source, [{ name: 'b', type: 'int32' }])).toThrow(
    'row 0, column "b", value "x": not an integer',
  );
});
