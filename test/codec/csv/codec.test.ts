import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { codec } from '../../../src/codec/csv/codec.js';
import { batch } from '../../support/columns.js';
import { fieldsOf, partOf, readChunk, tables } from '../../text/support.js';

const read = (...args) => readChunk(codec, ...args);
const write = async (table) => Buffer.from(await codec.encode([batch(table)], fieldsOf(partOf(table, 0))));

test('chunks are written as Arrow C++ writes them', async () => {
  const bytes = await write({
    id: ['int64', [-(2n ** 63n), -1_000_000_000_001n, null]],
    name: ['string', ['a"\\', '', null]],
    weight: ['double', [1, -0, 1e21]],
    at: ['timestamp', [1_280_503_193_298n, null, 0n]],
  });
  expect(String(bytes)).toBe(
    '"id","name","weight","at"\n-9223372036854775808,"a""\\",1.0,2010-07-30 15:19:53.298\n' +
      '-1000000000001,"",-0.0,\n,,1e+21,1970-01-01 00:00:00.000\n',
  );
});

test('NaN is not spelled as one of the null markers of Arrow C++', async () => {
  expect(String(await write({ w: ['float', [Number.NaN]] }))).toBe('"w"\nNAN\n');
});

test('a lone null keeps its row, and differs from the empty string', async () => {
  expect(String(await write({ n: ['int64', [1, null, 0]] }))).toBe('"n"\n1\n""\n0\n');
  expect(String(await write({ s: ['string', ['', null]] }))).toBe('"s"\n""\n\n');
  expect(await read('"n"\n1\n\n""\n0\n\n', { n: 'int64' })).toEqual({ n: [1n, null, null, 0n, null] });
});

test('any table comes back as it was', async () => {
  await fc.assert(
    fc.asyncProperty(tables, async (table) => {
      expect(await read(await write(table), partOf(table, 0))).toEqual(partOf(table, 1));
    }),
    { seed: 1, numRuns: 500 },
  );
});

describe('quotes and backslashes', () => {
  test.each([
    ['C++', '"s"\n"a""b"\n"c\\"\n"\\\\,"\n', ['a"b', 'c\\', '\\\\,']],
    ['C++, where Spark would quote too', '"s"\n"\\\\,"\n', ['\\\\,']],
    ['Spark', 's\n"a\\"b"\nc\\\\d\n"e\\\\,"\n""\n', ['a"b', 'c\\\\d', 'e\\,', '']],
    ['Spark, where doubling would parse too', 's\n"\\\\,"\n', ['\\,']],
    ['a bare header over quoted strings', 's\n"a\\\\b"\n', ['a\\\\b']],
    ['a bare header over doubled quotes', 's\n"a""b\\\\"\n', ['a"b\\\\']],
    ['a bare header over a path', 's\n"C:\\x,y"\n', ['C:\\x,y']],
    ['C++ without a header', '"a"\n"\\\\,"\n', ['a', '\\\\,']],
    ['Spark without a header', 'a\n"\\\\,"\n', ['a', '\\,']],
  ])('%s', async (_, text, s) => {
    expect(await read(text, { s: 'string' })).toEqual({ s });
  });

  test('a chunk that could be either is refused', async () => {
    await expect(read('"\\\\,"\n', { s: 'string' })).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT' });
  });

  test("whatever Spark's rules produce is read", async () => {
    const asSpark = (cell) => (/^$|^#|[",\n]/.test(cell) ? `"${cell.replace(/["\\]/g, '\\$&')}"` : cell);
    const cells = fc.string({ unit: fc.constantFrom('a', '"', '\\', ',', '\n', '#'), maxLength: 5 });
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom('a', 'a"b'),
        fc.array(fc.tuple(cells, cells), { maxLength: 3 }),
        async (name, rows) => {
          const text = [[name, 'b'], ...rows].map((row) => `${row.map(asSpark).join()}\n`).join('');
          expect(await read(text, { [name]: 'string', b: 'string' })).toEqual({
            [name]: rows.map((row) => row[0]),
            b: rows.map((row) => row[1]),
          });
        },
      ),
      { seed: 2, numRuns: 1500 },
    );
  });
});

const VERTEX = { _graphArVertexIndex: 'int64', id: 'int32', name: 'string' };

test('columns are found by name, and only those asked for must be there', async () => {
  const text = '\uFEFFname,extra,id\r\n007,x,1\r\n1989-12-03,y,2\r\n';
  expect(await read(text, VERTEX, ['id', 'name'])).toEqual({ id: [1, 2], name: ['007', '1989-12-03'] });
  expect(await read(text, VERTEX, ['id'], { start: 1, end: 2 })).toEqual({ id: [2] });
  await expect(read(text, VERTEX)).rejects.toMatchObject({
    code: 'SCHEMA_MISMATCH',
    column: '_graphArVertexIndex',
  });
});

test('a chunk of the first release has neither header nor index', async () => {
  expect(await read('1,"a"\n2,"b"\n', VERTEX, ['name', 'id'])).toEqual({ name: ['a', 'b'], id: [1, 2] });
  expect(await read('', VERTEX, ['id'])).toEqual({ id: [] });
});

test.each([
  ['id,name\n1,a\n2,b', 3, /cut off/],
  ['id,name\n1,"a\n', 2, /never closed/],
  ['id,name\n1,"a\nb"\n2\n', 4, /1 field, not 2/],
  ['id,name\n1,a,b\n', 2, /3 fields, not 2/],
  ['id,name\n1.5,a\n', 2, /whole number/],
  ['id,name,id\n1,a,2\n', 1, /twice/],
  [Buffer.from('id,name\n1,\xff\n', 'latin1'), 2, /UTF-8/],
])('%j is corrupt at line %i', async (text, line, reason) => {
  await expect(read(text, VERTEX, ['id', 'name'])).rejects.toMatchObject({
    code: 'CORRUPT',
    line,
    reason: expect.stringMatching(reason),
  });
});
