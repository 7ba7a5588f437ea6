import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeCsv } from '../../src/codec/csv/encode.js';
import { batch } from '../support/columns.js';
import { randomBelow } from '../support/fuzz.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 30_000);

const PLAINLY = {
  int32: String,
  int64: String,
  bool: String,
  string: (text) => `"${text.replaceAll('"', '""')}"`,
  double(value) {
    if (Number.isNaN(value)) return 'NAN';
    const text = Object.is(value, -0) ? '-0' : String(value);
    return /^-?\d+$/.test(text) ? `${text}.0` : text;
  },
};

/** `table` has `[type, values]` for each column. */
function expectPlainText(table) {
  const fields = Object.entries(table).map(([name, [type]]) => ({ name, type }));
  const columns = Object.values(table);
  const cellsOf = (row) =>
    columns.map(([type, values]) => (values[row] === null ? '' : PLAINLY[type](values[row])));
  const expected = columns[0][1].map((_, row) => `${cellsOf(row).join()}\n`).join('');
  const found = Buffer.from(encodeCsv([batch(table)], fields, { header: false })).toString();
  if (found !== expected) expect(found.split('\n')).toEqual(expected.split('\n'));
}

test('doubles are spelled as JavaScript spells them', { timeout: 0 }, () => {
  const below = randomBelow(1);
  const bits = new BigUint64Array(1);
  const double = new Float64Array(bits.buffer);
  const beside = (value) =>
    [-1n, 0n, 1n].map((step) => {
      double[0] = value;
      bits[0] += step;
      return double[0];
    });
  const values = [0, -0, Number.NaN, Infinity, -Infinity, Number.MAX_VALUE];
  for (let power = -1074; power < 1024; power++) values.push(...beside(2 ** power));
  for (let power = -323; power < 309; power++) values.push(...beside(Number(`1e${power}`)));
  for (let small = 1; small < 300; small++) values.push(small * Number.MIN_VALUE);
  for (let run = 0; run < RUNS; run++) {
    bits[0] = (BigInt(below(2 ** 32)) << 32n) | BigInt(below(2 ** 32));
    const digits = String(bits[0]).slice(0, 1 + below(17));
    // The last kind can lie midway between two shortest decimals.
    values.push(double[0], Number(`-${digits}e${below(50) - 30}`), Number(bits[0] >> 11n) / 2 ** below(8));
  }
  expectPlainText({ x: ['double', values] });
});

test('integers of every length are spelled as JavaScript spells them', () => {
  const below = randomBelow(2);
  const values = [-(2n ** 63n), 2n ** 63n - 1n, -(2n ** 31n), 2n ** 31n - 1n];
  for (let power = 1n; power < 2n ** 63n; power *= 10n) values.push(power - 1n, power, -power);
  for (let run = 0n; run < 10_000n; run++)
    values.push(run * 10_000n + BigInt(below(2) * 9999), run * BigInt(below(2 ** 32)) * 99_991n);
  const narrow = values.map((value) => Number(BigInt.asIntN(32, value)));
  expectPlainText({ long: ['int64', values], int: ['int32', narrow] });
});

test('texts, nulls and spelled cells are joined as they would be one by one', () => {
  const texts = fc.string({
    unit: fc.constantFrom('a', 'a', 'a', 'a', '"', 'é', ','),
    maxLength: 50,
    size: 'max',
  });
  const row = fc.tuple(...[texts, fc.boolean(), fc.integer()].map((values) => fc.option(values)));
  const rows = [...fc.sample(row, { seed: 3, numRuns: 6000 }), ['"'.repeat(200_000), true, 1]];
  const column = (at) => rows.map((cells) => cells[at]);
  expectPlainText({ s: ['string', column(0)], b: ['bool', column(1)], i: ['int32', column(2)] });
});
