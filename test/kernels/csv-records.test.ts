import { expect, onTestFinished, test, vi } from 'vitest';
import { parseCsv } from '../../src/codec/csv/parse.js';
import { PlainRecords } from '../../src/codec/csv/plain-records.js';
import { blockOf } from '../../src/text/blocks.js';
import { columnsOf } from '../support/columns.js';
import { checkShapes, fuzz, mutateText, randomBelow } from '../support/fuzz.js';
import { bytesOf, linesOf } from '../text/support.js';

const { read } = PlainRecords.prototype;

/** Parses with the kernel and with the scanner alone, expects the same, and gives the kernel's share of the rows. */
function compareWithScanner(spy, bytes, columns, dialect) {
  const outcome = () => {
    const batch = parseCsv(blockOf(bytes, 1, (dialect.newline ?? '\n').charCodeAt(0)), columns, dialect);
    checkShapes(batch);
    return { values: columnsOf(batch), lines: linesOf(batch), badRows: batch.badRows };
  };
  let fast = 0;
  spy.mockImplementation(function (...args) {
    const run = read.apply(this, args);
    fast += run.count;
    return run;
  });
  const found = outcome();
  spy.mockImplementation(function () {
    return { count: 0, end: this.scanner.at, left: [] };
  });
  expect(found).toEqual(outcome());
  spy.mockClear();
  return fast / Math.max(1, found.lines.length);
}

function spyOnKernel() {
  const spy = vi.spyOn(PlainRecords.prototype, 'read');
  onTestFinished(() => spy.mockRestore());
  return spy;
}

const ODD_NUMBERS = [
  ...['', '-', '-0', '-0.0', '0', '00', '+1', '1.', '.5', '1e3', '1.0', ' 1', '1 ', '"7"', 'NA', '-1'],
  ...['2147483647', '2147483648', '-2147483648', '-2147483649', '999999999999999', '1000000000000000'],
  ...['9223372036854775807', '9223372036854775808', '-9223372036854775808', '18446744073709551617'],
  ...['9007199254740993', '0.000000000000000001', '0.0000000000000000001', '0.1000000000000000000'],
];
const ODD_TEXTS = [
  '',
  'NA',
  'NAB',
  'é',
  ' a',
  'a ',
  '#a',
  'a"b',
  '""',
  '"NA"',
  '"a""b"',
  '"a\\"b"',
  '"a\nb"',
];

function cellOf(type, below) {
  const pick = (items) => items[below(items.length)];
  const digits = (most) => Array.from({ length: 1 + below(most) }, () => below(10)).join('');
  const integer = (most) => `${below(4) ? '' : '-'}${1 + below(9)}${digits(most).slice(1)}`;
  const isOdd = below(12) === 0;
  if (type === 'int32' || type === 'int64')
    return isOdd ? pick(ODD_NUMBERS) : integer(type === 'int32' ? 9 : 19);
  if (type === 'double') return isOdd ? pick(ODD_NUMBERS) : `${below(2) ? integer(9) : 0}.${digits(17)}`;
  if (type === 'date') return isOdd ? pick(ODD_TEXTS) : '2020-02-29';
  if (type === 'list<int32>') return isOdd ? pick(ODD_TEXTS) : `[${below(9)}]`;
  return isOdd
    ? pick(ODD_TEXTS)
    : pick(['"', '']).concat('|').repeat(2).replace('|', digits(40)).slice(0, -1);
}

test('the kernel reads what the scanner alone reads, in any dialect and after any damage', {
  timeout: 0,
}, async () => {
  const spy = spyOnKernel();
  const shares = [];
  await fuzz(600, (below) => {
    const pick = (...items) => items[below(items.length)];
    const types = Array.from({ length: 1 + below(4) }, () =>
      pick('int32', 'int64', 'double', 'string', 'string', 'date', 'list<int32>', undefined),
    );
    const delimiter = pick(',', ',', '\t', ';', 'blanks', '-');
    const lineOf = () => types.map((type) => cellOf(type, below)).join(delimiter.replace('blanks', ' '));
    const header = lineOf();
    const dialect = {
      delimiter,
      newline: pick('\n', '\n', '\r'),
      quote: pick('"', '"', ''),
      escape: pick('doubled', 'backslash'),
      nulls: pick([], [], ['NA', '\\N'], ['-1']),
      comment: pick('#', undefined),
      header: pick(undefined, { line: header, isSkipped: pick(true, false) }),
      ...Object.fromEntries(
        [
          'trim',
          'skipEmptyRows',
          'keepBlankLines',
          'quotesNull',
          'quotedIsString',
          'padShortRows',
          'decimalComma',
        ].map((name) => [name, below(5) === 0]),
      ),
    };
    const lines = Array.from({ length: below(120) }, () =>
      below(40) ? lineOf() : pick('', ' ', delimiter, '# a', header, `\ufeff${header}`),
    );
    const text = bytesOf(lines.join(dialect.newline === '\r' ? '\r' : pick('\n', '\r\n')) + pick('', '\n'));
    const exact = pick(true, false);
    const columns = types.map((type, at) => type && { name: `c${at}`, type, exact });
    shares.push(compareWithScanner(spy, below(2) ? mutateText(text, below) : text, columns, dialect));
  });
  expect(shares.filter((share) => share > 0.4).length).toBeGreaterThan(shares.length / 4);
});

test.each([
  ['many short rows', 1, 70_000],
  ['usual rows', 3, 9000],
  ['wide rows', 900, 60],
])('%s cross the ends of the windows', (_, width, rows) => {
  const below = randomBelow(5);
  const types = Array.from({ length: width }, (_, at) => ['int32', 'string', 'double'][at % 3]);
  const cell = (type) =>
    ({ int32: below(10), string: 'x'.repeat(1 + below(40)), double: below(1e6) / 1e3 })[type];
  const text = Array.from({ length: rows }, () => `${types.map(cell).join()}\r\n`).join('');
  const columns = types.map((type, at) => ({ name: `c${at}`, type }));
  expect(compareWithScanner(spyOnKernel(), bytesOf(text), columns, {})).toBeGreaterThan(0.3);
});
