import fc from 'fast-check';
import { expect, test } from 'vitest';
import { codec } from '../../../src/codec/json/codec.js';
import { batch } from '../../support/columns.js';
import { fieldsOf, partOf, readChunk, tables } from '../../text/support.js';

const read = (...args) => readChunk(codec, ...args);
const write = async (table) => Buffer.from(await codec.encode([batch(table)], fieldsOf(partOf(table, 0))));

test('chunks are written in the spellings that Arrow C++ loads', async () => {
  const bytes = await write({
    id: ['int64', [2n ** 63n - 1n, null]],
    s: ['string', ['"\n\u0001é', '']],
    w: ['list<double>', [[1, Number.NaN, null], []]],
    at: ['timestamp', [0n, null]],
  });
  expect(String(bytes)).toBe(
    '{"id":9223372036854775807,"s":"\\"\\n\\u0001é","w":[1.0,NaN,null],"at":"1970-01-01 00:00:00.000"}\n' +
      '{"id":null,"s":"","w":[],"at":null}\n',
  );
});

test('any table comes back as it was', async () => {
  await fc.assert(
    fc.asyncProperty(tables, async (table) => {
      expect(await read(await write(table), partOf(table, 0))).toEqual(partOf(table, 1));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("Spark's habits: omitted nulls, any key order, quoted NaN, zones", async () => {
  const text =
    '{"w":"NaN","id":9007199254740993}\n{}\n{"at":"1970-01-01T08:00:00.001+08:00","id":1,"w":"-Infinity"}\n';
  expect(await read(text, { id: 'int64', w: 'double', at: 'timestamp' })).toEqual({
    id: [9_007_199_254_740_993n, null, 1n],
    w: [Number.NaN, null, -Infinity],
    at: [null, null, 1n],
  });
});

test('an old chunk has no vertex index, which differs from a null one', async () => {
  const types = { _graphArVertexIndex: 'int64', id: 'int32' };
  expect(await read('{"id":1}\n', types, ['id'])).toEqual({ id: [1] });
  await expect(read('{"id":1}\n', types)).rejects.toMatchObject({ code: 'SCHEMA_MISMATCH' });
});

test.each([
  ['{"id":1}\n{"id":12', 2, /the text ends/],
  ['{"id":1}\n\nnull\n', 3, /not a JSON object/],
  ['{"id":1}{"id":2}\n', 1, /nothing more/],
  ['{"id":2147483648}\n', 1, /range of int32/],
  [Buffer.from('{"s":"\xc3"}\n', 'latin1'), 1, /UTF-8/],
])('%j is corrupt at line %i', async (text, line, reason) => {
  await expect(read(text, { id: 'int32', s: 'string' })).rejects.toMatchObject({
    code: 'CORRUPT',
    line,
    reason: expect.stringMatching(reason),
  });
});
