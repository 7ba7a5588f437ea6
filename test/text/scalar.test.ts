import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commonType, guessedType } from '../../src/column/common-type.js';
import { createBuilder } from '../../src/text/builder.js';
import { CellGuesser } from '../../src/text/guess.js';
import { isUtf8 } from '../../src/text/utf8.js';
import { valuesOf } from '../support/columns.js';
import { bytesOf } from './support.js';

const REFUSED = Symbol('refused');

function parse(type, text, strictness = 'stated') {
  const builder = createBuilder(type, 1, { strictness });
  const bytes = bytesOf(`9${text}9`);
  return builder.set(0, bytes, 1, bytes.length - 1) ? REFUSED : valuesOf(builder.finish(1))[0];
}

const guess = (text) => new CellGuesser().guess(bytesOf(text), 0, bytesOf(text).length);
const decimals = fc
  .tuple(fc.bigInt(-(10n ** 21n), 10n ** 21n), fc.nat(8), fc.integer({ min: -30, max: 8 }))
  .map(([digits, cut, exponent]) => `${digits / 10n ** BigInt(cut)}e${exponent}`);

test('doubles are rounded as Number rounds them', () => {
  fc.assert(
    fc.property(fc.oneof(decimals, fc.double().map(String)), (text) =>
      Object.is(parse('double', text), Number(text)),
    ),
    { seed: 2, numRuns: 20_000 },
  );
});

test('a double is lossless exactly when it gives the digits back', () => {
  fc.assert(
    fc.property(decimals, (text) => {
      const digits = (spelling) => spelling.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
      const value = Number(text);
      const spellings = [String(value), value.toPrecision(digits(text).length || 1)];
      return (parse('double', text, 'lossless') !== REFUSED) === spellings.map(digits).includes(digits(text));
    }),
    { seed: 3, numRuns: 10_000 },
  );
});

test('integers are exact up to the limits, and refused past them', () => {
  const nearLimits = fc.constantFrom(
    2n ** 63n,
    -(2n ** 63n),
    2n ** 32n,
    -(2n ** 32n),
    2n ** 31n,
    -(2n ** 31n),
  );
  const integers = fc.oneof(
    fc.bigInt(-(2n ** 65n), 2n ** 65n),
    fc.tuple(nearLimits, fc.bigInt(-2n, 2n)).map(([limit, step]) => limit + step),
  );
  fc.assert(
    fc.property(integers, fc.constantFrom('', '.00', 'e0', '0e-1'), (value, suffix) => {
      expect(parse('int64', `${value}${suffix}`)).toBe(BigInt.asIntN(64, value) === value ? value : REFUSED);
      expect(parse('int32', `${value}`)).toBe(BigInt.asIntN(32, value) === value ? Number(value) : REFUSED);
    }),
    { seed: 4, numRuns: 2000 },
  );
});

test.each([
  // Just above a tie between floats, and so near that a double falls on it.
  ['float', '1.00000005960464477539062500001', 1 + 2 ** -23],
  ['float', '1.000000059604644775390625', 1],
  ['float', '1e39', REFUSED],
  ['double', '9007199254740993', 9_007_199_254_740_992],
  ['double', '1e999', REFUSED],
  ['double', '-inf', -Infinity],
  ['double', 'nan', Number.NaN],
  ['double', '1.0E-5', 0.00001],
  ['double', '0x10', REFUSED],
  ['double', '.', REFUSED],
  ['double', '1e', REFUSED],
  ['int64', '007', 7n],
  ['int64', '1.5', REFUSED],
  ['int64', '1e999999999999', REFUSED],
  ['int64', '', REFUSED],
  ['bool', 'TRUE', true],
  ['bool', '0', false],
  ['bool', 'yes', REFUSED],
  ['date', '2000-02-29', 11_016],
  ['date', '1900-02-29', REFUSED],
  ['date', '2020-13-01', REFUSED],
  ['date', '20200101', REFUSED],
  ['time', '24:00:00', REFUSED],
  ['time', '01:00+02:00', 23 * 3_600_000],
  ['timestamp', '2010-07-30 15:19:53.298', 1_280_503_193_298n],
  ['timestamp', '2010-07-30T15:19:53.298000Z', 1_280_503_193_298n],
  ['timestamp', '2010-07-30T15:19:53.298+0000', 1_280_503_193_298n],
  ['timestamp', '2010-07-31T00:49:53.298+09:30', 1_280_503_193_298n],
  ['timestamp', '2010-07-30T08:19:53.298-07', 1_280_503_193_298n],
  ['timestamp', '1280503193298', 1_280_503_193_298n],
  ['timestamp', '2010-07-30T15:19:53.2981Z', REFUSED],
  ['timestamp', '2010-07-30T15:19:53+', REFUSED],
  ['timestamp', '-292275055-05-16T16:47:04.192Z', -(2n ** 63n)],
  ['timestamp', '-292275055-05-16T16:47:04.191Z', REFUSED],
])('a stated %s reads %j as %s', (type, text, expected) => {
  expect(parse(type, text)).toBe(expected);
});

test.each(
  Object.entries({
    int32: ['0', '-2147483648'],
    int53: ['2147483648', '9007199254740991'],
    int64: ['9007199254740993', '-9223372036854775808'],
    double: ['1.50', '2.0', '-0', '1e5', 'NaN', '0.10000000000000001'],
    bool: ['true', 'False'],
    date: ['1989-12-03'],
    time: ['10:30:00.5'],
    timestamp: ['1989-12-03 00:00:00', '1989-12-03T00:00:00Z', '1989-12-03 00:00:00+00:00'],
    string: [
      '007',
      '+1',
      '00.5',
      '100000000000000000000',
      '0.1234567890123456789012345',
      '1e-999',
      'Nan',
      '10:30',
      '10:30+01',
      ' 1',
      '1989-12-03T00:00:00+01:00',
      '1989-12-03T00:00:00+0000',
    ],
  }),
)('cells whose narrowest type is %s', (type, cells) => {
  expect(cells.map(guess)).toEqual(cells.map(() => type));
});

test('exact mode takes a cell as a type just when inference could give it that type', () => {
  const cells = fc.oneof(
    decimals,
    fc.stringMatching(/^[-+]?\d{1,20}(\.\d{0,3})?$/),
    fc.constantFrom('true', '1', '2020-01-02', '2020-01-02T00:00:00Z', '10:30:00', 'inf', 'x'),
  );
  const kinds = fc.constantFrom('bool', 'int32', 'int64', 'double', 'date', 'time', 'timestamp');
  fc.assert(
    fc.property(cells, kinds, (text, kind) => {
      const fits = commonType(kind, guess(text)) === kind;
      return (parse(guessedType(kind), text, 'exact') !== REFUSED) === fits;
    }),
    { seed: 5, numRuns: 5000 },
  );
});

test('UTF-8 is judged as TextDecoder judges it', () => {
  const edges = fc.constantFrom(
    0x41,
    0x80,
    0x8f,
    0x90,
    0x9f,
    0xa0,
    0xbf,
    0xc1,
    0xc2,
    0xe0,
    0xed,
    0xee,
    0xf0,
    0xf4,
    0xf5,
  );
  fc.assert(
    fc.property(fc.array(edges, { maxLength: 4 }), (list) => {
      const bytes = Uint8Array.from(list);
      return isUtf8(bytes, 0, bytes.length) === !new TextDecoder().decode(bytes).includes('\uFFFD');
    }),
    { seed: 6, numRuns: 10_000 },
  );
});
