import fc from 'fast-check';
import { expect, test } from 'vitest';
import { guessJson } from '../../../src/codec/json/guess.js';
import { parseJson } from '../../../src/codec/json/parse.js';
import { splitJsonArray, splitJsonLines } from '../../../src/codec/json/split.js';
import { guessedType } from '../../../src/column/common-type.js';
import { blockOf } from '../../../src/text/blocks.js';
import { MAX_NESTING } from '../../../src/text/limits.js';
import { columnsOf } from '../../support/columns.js';
import { bytesOf, chunksOf, collect, fieldsOf, linesOf } from '../../text/support.js';

const block = (text) => blockOf(bytesOf(text));
const TEXT = fieldsOf({ a: 'string' });

test('a line is taken just when JSON.parse takes it, and means the same', () => {
  const pieces = [
    '',
    ' ',
    ',',
    ':',
    '"',
    '\\',
    '{',
    '}',
    '[',
    ']',
    '0',
    '-',
    '.',
    'e',
    '+',
    '\t',
    '\\u00e9',
    '\\ud83d\\ude00',
  ];
  const texts = fc
    .tuple(fc.json({ maxDepth: 2 }), fc.nat(), fc.nat(1), fc.constantFrom(...pieces))
    .map(([json, place, cut, piece]) => {
      const at = place % (json.length + 1);
      return `{"a":${json.slice(0, at)}${piece}${json.slice(at + cut)}}`;
    });
  fc.assert(
    fc.property(texts, (text) => {
      const batch = parseJson(block(text), TEXT);
      let expected: unknown;
      try {
        expected = JSON.parse(text).a;
      } catch {
        return batch.length === 0 && batch.badRows.length === 1;
      }
      const [cell] = columnsOf(batch).a;
      expect(typeof expected === 'string' ? cell : JSON.parse(cell)).toEqual(expected);
    }),
    { seed: 1, numRuns: 4000 },
  );
});

test('lines and arrays give the same rows in blocks of any size, each with its line', async () => {
  const values = fc.array(fc.string({ unit: fc.constantFrom('x', '"', '\\', ',', ']', '}', '\n', '😀') }));
  await fc.assert(
    fc.asyncProperty(values, fc.integer({ min: 1, max: 60 }), async (a, blockBytes) => {
      const objects = a.map((value) => ({ a: value, b: { c: 1 } }));
      const forms = [
        [
          splitJsonLines,
          objects.map((object) => JSON.stringify(object)).join('\r\n\n'),
          (row) => 1 + 2 * row,
        ],
        [splitJsonArray, JSON.stringify(objects), () => 1],
        [splitJsonArray, `\n${JSON.stringify(objects, null, 2)}\n`, (row) => 3 + 6 * row],
      ];
      for (const [split, text, lineOf] of forms) {
        const blocks = await collect(split(chunksOf(bytesOf(text), 5), { blockBytes }));
        const batches = blocks.map((one) => parseJson(one, TEXT));
        expect(columnsOf(batches).a ?? []).toEqual(a);
        expect(batches.flatMap(linesOf)).toEqual(a.map((_, row) => lineOf(row)));
      }
    }),
    { seed: 2, numRuns: 200 },
  );
});

test.each([
  '',
  '{"a":1}',
  '[{"a":1},',
  '[{"a":1}',
  '[{"a":[1]',
  '[{"a":1}] x',
  '[{"a":1}][{"a":2}]',
  '[{"a":1} {"a":2}]',
  '[,]',
  '[{"a":1},]',
])('%j is not an array to read', async (text) => {
  for (const blockBytes of [3, 100]) {
    const reading = async () => {
      for await (const one of splitJsonArray([bytesOf(text)], { blockBytes })) parseJson(one, TEXT);
    };
    await expect(reading()).rejects.toMatchObject({ code: 'INVALID_VALUE', line: 1 });
  }
});

test('keys are guessed in order of appearance', () => {
  const text = `{"n":1,"s":"12","l":[],"o":{"x":1},"big":123456789012345678901}
    {"broken":1,
    {"d":"2020-01-02","n":0.5,"l":[1,null,3000000000],"__proto__":true,"none":null,"deep":[[1]]}`;
  expect([...guessJson(block(text))].join(' ')).toBe(
    'n,double s,string l,list<int53> o,string big,string d,date __proto__,bool none,null deep,list<string>',
  );
});

test('records always parse as the types guessed for them', () => {
  const scalars = fc.oneof(
    fc.integer(),
    fc.maxSafeInteger(),
    fc.double(),
    fc.constantFrom('1', '2020-01-02', true, null),
  );
  const records = fc.array(
    fc.dictionary(
      fc.constantFrom('a', 'b'),
      fc.oneof(scalars, fc.array(scalars, { maxLength: 2 }), fc.jsonValue()),
    ),
    { maxLength: 3 },
  );
  fc.assert(
    fc.property(records, (objects) => {
      const lines = block(objects.map((object) => JSON.stringify(object)).join('\n'));
      const columns = [...guessJson(lines)].map(([name, guess]) => ({
        name,
        type: guessedType(guess),
        exact: true,
      }));
      expect(parseJson(lines, columns, { skippedKeys: [] })).toMatchObject({
        length: objects.length,
        badRows: undefined,
      });
    }),
    { seed: 3, numRuns: 1000 },
  );
});

test('bad records are set aside with their place', () => {
  const text =
    '{"n":"1","s":"x"}\n[1]\n{"n":2,"skip":0}\n{"n":3,"new":0}\n{"n":4,"n":5}\n{"s":"\\ud800"}\n{"s":"y"}';
  const columns = [{ name: 'n', type: 'int32', exact: true }, ...fieldsOf({ s: 'string' })];
  const batch = parseJson(block(text), columns, { file: 'f', skippedKeys: ['skip'] });
  expect(columnsOf(batch)).toEqual({ n: [2, null], s: [null, 'y'] });
  expect(batch.badRows).toMatchObject([
    { file: 'f', line: 1, column: 'n', value: '1', cells: ['1', 'x'] },
    { line: 2, reason: 'not a JSON object', cells: ['[1]'] },
    { line: 4, column: 'new' },
    { line: 5, reason: expect.stringContaining('twice') },
    { line: 6, reason: expect.stringContaining('surrogate') },
  ]);
});

test('nesting is limited', () => {
  const nested = (depth) => block(`\n{"a":${'['.repeat(depth)}${']'.repeat(depth)}}`);
  expect(parseJson(nested(MAX_NESTING), TEXT).length).toBe(1);
  expect(() => parseJson(nested(100_000), TEXT)).toThrow(
    expect.objectContaining({ code: 'LIMIT_EXCEEDED', line: 2 }),
  );
});
