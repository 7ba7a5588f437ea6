import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { guessCsv } from '../../../src/codec/csv/guess.js';
import { parseCsv } from '../../../src/codec/csv/parse.js';
import { csvRecords } from '../../../src/codec/csv/records.js';
import { splitCsv } from '../../../src/codec/csv/split.js';
import { blockOf } from '../../../src/text/blocks.js';
import { MAX_COLUMNS, MAX_FIELD_BYTES, MAX_RECORD_BYTES } from '../../../src/text/limits.js';
import { columnsOf } from '../../support/columns.js';
import { bytesOf, chunksOf, collect, linesOf } from '../../text/support.js';

const columnsFor = (types, exact) => types.map((type, i) => type && { name: `c${i}`, type, exact });
const parseText = (text, types, dialect = {}, exact = false) =>
  parseCsv(blockOf(bytesOf(text)), columnsFor(types, exact), dialect);
const rowsOf = (batch) => {
  const columns = Object.values(columnsOf(batch));
  return Array.from({ length: batch.length }, (_, row) => columns.map((values) => values[row]));
};
const soup = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: 'max' }).map((all) => all.join(''));

test('any text is read, or refused, as csv-parse does', () => {
  let accepted = 0;
  const texts = soup('a', 'é', ',', ',', '\n', '\r\n', '""', ',"x,\n"', ',"a""b",', ' ', '\\');
  fc.assert(
    fc.property(texts, (text) => {
      const records = [...csvRecords(bytesOf(text), { keepBlankLines: true })];
      let expected: string[][];
      try {
        expected = parse(text, { relax_column_count: true, record_delimiter: ['\r\n', '\n'] });
      } catch (error) {
        // A quote within a bare field is text to us, and an error to csv-parse.
        return error.code === 'INVALID_OPENING_QUOTE' || records.some(({ fault }) => fault);
      }
      accepted++;
      expect(records.map(({ cells, fault }) => fault ?? cells.map((cell) => cell ?? ''))).toEqual(expected);
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect(accepted).toBeGreaterThan(300);
});

test('tables in any delimiter, quote and escape style are read as csv-parse reads them', () => {
  const dialects = fc.record({
    delimiter: fc.constantFrom(',', '\t', '|', ';'),
    quote: fc.constantFrom('"', "'"),
    escape: fc.constantFrom('doubled', 'backslash'),
    newline: fc.constantFrom('\n', '\r'),
  });
  const rows = fc.array(
    fc.array(soup('a', '名', ',', '\t', '"', "'", '\\', '\n', '\r', ' '), { minLength: 2, maxLength: 2 }),
  );
  fc.assert(
    fc.property(dialects, rows, (dialect, table) => {
      const { delimiter, quote, newline } = dialect;
      const mark = dialect.escape === 'doubled' ? quote : '\\';
      const write = (cell) =>
        quote + [...cell].map((c) => (c === quote || c === mark ? mark + c : c)).join('') + quote;
      const text = table.map((row) => row.map(write).join(delimiter) + newline).join('');
      const expected = parse(text, { delimiter, quote, escape: mark, record_delimiter: newline });
      expect(rowsOf(parseText(text, ['string', 'string'], dialect))).toEqual(expected);
    }),
    { seed: 2, numRuns: 300 },
  );
});

test('numbers in bulk equal those of BigInt and Number', () => {
  const row = fc.tuple(
    fc.stringMatching(/^-?\d{1,18}$/),
    fc.integer().map(String),
    fc.stringMatching(/^-?\d{1,9}(\.\d{1,12})?$/),
    fc.stringMatching(/^0\.0{0,24}\d{1,4}$/),
  );
  fc.assert(
    fc.property(fc.array(row), fc.constantFrom('\n', '\r\n'), (rows, newline) => {
      const text = rows.map((cells) => cells.join()).join(newline);
      expect(rowsOf(parseText(text, ['int64', 'int32', 'double', 'double']))).toEqual(
        rows.map(([long, ...rest]) => [BigInt(long), ...rest.map(Number)]),
      );
    }),
    { seed: 3, numRuns: 500 },
  );
});

test('blocks give the rows, lines and bad rows that the whole file gives', async () => {
  const dialects = fc.record({
    delimiter: fc.constantFrom(',', 'blanks'),
    escape: fc.constantFrom('doubled', 'backslash'),
    comment: fc.constantFrom('#', undefined),
    trim: fc.boolean(),
  });
  const texts = soup('1', 'a', ',', ' ', '\n', '\r\n', '"', '\\', '#', '1,"a\nb"\n', '2 b\n');
  const outcome = (batches) => [
    batches.flatMap(rowsOf),
    batches.flatMap(linesOf),
    batches.flatMap((one) => one.badRows ?? []),
  ];
  await fc.assert(
    fc.asyncProperty(dialects, texts, fc.integer({ min: 1, max: 20 }), async (dialect, text, blockBytes) => {
      const types = ['int32', 'string'];
      const blocks = await collect(splitCsv(chunksOf(bytesOf(text), 7), dialect, { blockBytes }));
      const batches = blocks.map((block) => parseCsv(block, columnsFor(types, false), dialect));
      expect(outcome(batches)).toEqual(outcome([parseText(text, types, dialect)]));
    }),
    { seed: 4, numRuns: 1000 },
  );
});

test('the short cuts read what the scanner alone reads, in any dialect', () => {
  const dialects = fc.record({
    delimiter: fc.constantFrom(',', 'blanks', '\t'),
    escape: fc.constantFrom('doubled', 'backslash'),
    newline: fc.constantFrom('\n', '\r'),
    nulls: fc.constantFrom([], ['a']),
    trim: fc.boolean(),
  });
  const texts = soup(
    'a',
    'é',
    ',',
    ' ',
    '\t',
    '\n',
    '\r',
    '"',
    '\\',
    '"a"',
    'b'.repeat(254),
    '\nb,"c"\n',
    '\nb\tc\n',
  );
  fc.assert(
    fc.property(dialects, texts, (dialect, text) => {
      const sound = [...csvRecords(bytesOf(text), dialect)].filter(
        ({ cells, fault }) => cells.length === 2 && !fault,
      );
      const batch = parseText(text, ['string', 'string'], dialect);
      expect([rowsOf(batch), linesOf(batch)]).toEqual([
        sound.map(({ cells }) => cells),
        sound.map(({ line }) => line),
      ]);
    }),
    { seed: 5, numRuns: 2000 },
  );
});

test('line breaks are counted at any alignment', () => {
  const bytes = Uint8Array.from({ length: 5000 }, (_, i) => (i < 2100 || i % 7 === 0 ? 10 : i));
  for (const start of [0, 1, 2, 3, 4997]) {
    const part = bytes.subarray(start, 4999);
    expect(blockOf(part).breaks).toBe(part.filter((byte) => byte === 10).length);
  }
});

test.each([
  [
    'blanks and comments',
    '# a "b\n 1 \t2 \n\n3\t4\r\n5  6',
    ['int32', 'int32'],
    { delimiter: 'blanks', comment: '#' },
    [
      [1, 2],
      [3, 4],
      [5, 6],
    ],
  ],
  [
    'decimal commas',
    '1,5;2\n-0,25;3\n',
    ['double', 'int32'],
    { delimiter: ';', decimalComma: true },
    [
      [1.5, 2],
      [-0.25, 3],
    ],
  ],
  ['trimming', ' 1 , " a " \n', ['int32', 'string'], { trim: true }, [[1, ' a ']]],
  [
    'null markers',
    '-999,\\N\n"\\N","\\N"\n',
    ['int32', 'string'],
    { nulls: ['\\N', '-999'] },
    [
      [null, null],
      [null, '\\N'],
    ],
  ],
  [
    'separated lists',
    'a; b|1; 2;\n|\n',
    ['list<string>', 'list<int32>'],
    { delimiter: '|', listSeparator: ';' },
    [
      [
        ['a', ' b'],
        [1, 2, null],
      ],
      [null, null],
    ],
  ],
  ['skipped columns', 'x,1,"y\nz"\n', [undefined, 'int32', undefined], {}, [[1]]],
  ['empty rows', ',\n1,\n,,,\r\n', ['int32', 'int32'], { skipEmptyRows: true }, [[1, null]]],
  ['no quoting', '"a,5" b\n', ['string', 'string'], { quote: '' }, [['"a', '5" b']]],
])('%s', (_, text, types, dialect, rows) => {
  const batch = parseText(text, types, dialect);
  expect([rowsOf(batch), batch.badRows]).toEqual([rows, undefined]);
});

test('bad rows are set aside with their place, and leave no trace in the next', () => {
  const batch = parseText(',"a\nb",1\n"[null]",,x\n[1],c,2\n[2],d\n[3],"e"f,3\n[4],g,2147483648\n[5],h,5\n', [
    'list<int32>',
    'string',
    'int32',
  ]);
  expect(rowsOf(batch)).toEqual([
    [null, 'a\nb', 1],
    [[1], 'c', 2],
    [[5], 'h', 5],
  ]);
  expect(linesOf(batch)).toEqual([1, 4, 8]);
  expect(batch.badRows).toMatchObject([
    { line: 3, column: 'c2', value: 'x', reason: 'not an integer', cells: ['[null]', null, 'x'] },
    { line: 5, reason: 'has 2 fields, not 3' },
    { line: 6, column: 'c1', reason: expect.stringContaining('closing quote') },
    { line: 7, value: '2147483648' },
  ]);
});

test('a trailing blank is not a field', () => {
  const { badRows } = parseText('1 \n22222222 3\n', ['int32', 'int32'], { delimiter: 'blanks' });
  expect(badRows).toMatchObject([{ line: 1, reason: 'has 1 field, not 2' }]);
});

test('exact mode refuses what inference would not make a number', () => {
  const text = '007\n+1\n-0\n1.0\n12345678901234567890\n"6"\n5\n';
  expect(rowsOf(parseText(text, ['int64'], {}, true))).toEqual([[6n], [5n]]);
  expect(rowsOf(parseText(text, ['double'], { quotedIsString: true }, true))).toEqual([[-0], [1], [5]]);
});

test('columns are guessed from all of their cells', () => {
  const text = '1,1,9007199254740993,,2020-01-02,"1"\nx\n2,0.5,0.5,,2020-01-02 10:00:00,"2"\n';
  expect(guessCsv(bytesOf(text), 6, {})).toEqual(['int32', 'double', 'string', 'null', 'timestamp', 'int32']);
  expect(guessCsv(bytesOf(text), 6, { quotedIsString: true })[5]).toBe('string');
});

test('input past a limit is refused, with its line', async () => {
  const tooMuch = (line) => expect.objectContaining({ code: 'LIMIT_EXCEEDED', line });
  expect(() => [...csvRecords(bytesOf(','.repeat(MAX_COLUMNS)), {})]).toThrow(tooMuch(1));
  const long = new Uint8Array(MAX_FIELD_BYTES + 1).fill(97);
  expect(() => parseCsv(blockOf(long, 3), columnsFor(['string'], false), {})).toThrow(tooMuch(3));
  const chunks = [bytesOf('a\n'), long, long, long];
  await expect(collect(splitCsv(chunks, {}, { blockBytes: MAX_RECORD_BYTES }))).rejects.toThrow(tooMuch(2));
});
