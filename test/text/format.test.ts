import fc from 'fast-check';
import { expect, test } from 'vitest';
import { preciseTimestampText, preciseTimeText, textAt } from '../../src/text/format.js';
import { column } from '../support/columns.js';

const text = (type, value) => textAt(column(type, [value]), 0);

test.each([
  ['double', -0, '-0'],
  ['double', Number.NaN, 'NaN'],
  ['float', -Infinity, '-Infinity'],
  ['float', 0.1, '0.1'],
  ['float', 16_777_216, '16777216'],
  ['float', 1e-45, '1e-45'],
  ['float', 3.4028235e38, '3.4028235e+38'],
  ['int64', -(2n ** 63n), '-9223372036854775808'],
  ['bool', true, 'true'],
  ['date', -719_528, '0000-01-01'],
  ['date', 2 ** 31 - 1, '+5881580-07-11'],
  ['time', 55_193_298, '15:19:53.298'],
  ['timestamp', -1n, '1969-12-31T23:59:59.999Z'],
  ['timestamp', 2n ** 63n - 1n, '+292278994-08-17T07:12:55.807Z'],
  ['string', '\uFEFFx', '\uFEFFx'],
  ['string', null, null],
  ['list<string>', ['a"', null], '["a\\"",null]'],
  ['list<double>', [1.5, Number.NaN], '[1.5,"NaN"]'],
  ['list<date>', [0], '["1970-01-01"]'],
])('%s %s is written %s', (type, value, expected) => {
  expect(text(type, value)).toBe(expected);
});

test('timestamps are spelled as Date spells them, over its whole range', () => {
  fc.assert(
    fc.property(fc.date({ noInvalidDate: true }), (date) => {
      expect(text('timestamp', date.getTime())).toBe(date.toISOString());
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('finer digits appear only when needed', () => {
  expect(preciseTimestampText(0, 0)).toBe('1970-01-01T00:00:00.000Z');
  expect(preciseTimestampText(-1n, 1000)).toBe('1969-12-31T23:59:59.000001Z');
  expect(preciseTimestampText(0, -1)).toBe('1969-12-31T23:59:59.999999999Z');
  expect(preciseTimeText(3_600_000_000_010n)).toBe('01:00:00.000000010');
});
