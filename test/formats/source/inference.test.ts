import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openSource } from '../../../src/formats/open-source.js';
import { isWrongGuess } from '../../../src/formats/shared/source.js';
import { Context } from '../../../src/runtime/context.js';
import { MemoryStore } from '../../../src/store/memory.js';
import { RowCollector } from '../../../src/text/rows.js';
import { columnsOf } from '../../support/columns.js';
import { askAll, batchesOf, fileWith, readAll, readText } from './support.js';

const PADDING = 'x'.repeat(200);
const ROWS = 2000;
/** More than the first rows that types are guessed from. */
const longCsv = (early, late) => `value,pad\n${`${early},${PADDING}\n`.repeat(ROWS)}${late},end\n`;

test('the narrowest type that changes no value', async () => {
  const { types } = await readText(
    'a,b,c,d,e,f,g,h,i\n1,007,1.5,true,2020-01-01,9007199254740993,+1,,1e400\n2,8,2,FALSE,2020-01-01T10:00:00Z,0.5,2,,1\n',
  );
  expect(Object.values(types).join()).toBe('int64,string,double,bool,timestamp,string,string,string,string');
});

test.each([
  ['1', '0.5', 'double', 0.5],
  ['1', 'many', 'string', 'many'],
  ['1', '007', 'string', '007'],
  ['9007199254740993', '0.5', 'string', '0.5'],
  ['0.5', '9007199254740993', 'string', '9007199254740993'],
  ['2020-01-01', '2020-01-01T00:00:01Z', 'timestamp', 1577836801000n],
])('%s, then %s far down, is a wrong guess that the whole file corrects', async (early, late, type, last) => {
  const source = await openSource([fileWith(longCsv(early, late))], {}, new Context({ threads: 1 }));
  const error = await batchesOf(source.read(await askAll(source))).catch((error) => error);
  expect(isWrongGuess(error)).toBe(true);
  expect(error).toMatchObject({ line: ROWS + 2, column: 'value', value: late });

  const asked = await askAll(source, { whole: true });
  expect(asked[0].type).toBe(type);
  expect(columnsOf(await batchesOf(source.read(asked))).value.at(-1)).toBe(last);
});

test('an integer past 2^53 in one part keeps a fraction in the next from making doubles', async () => {
  const files = [longCsv('3000000000', '9007199254740993'), longCsv('1', '0.5')].map((text) =>
    fileWith(text),
  );
  expect((await readAll(files, { whole: true })).types.value).toBe('string');
});

test('a column that is empty at first gets the type of its later values', async () => {
  expect((await readText(longCsv('', '5'))).types.value).toBe('int64');
});

test('a late JSON key is a wrong guess, and then a column', async () => {
  const path = fileWith(`${`{"id":1,"pad":"${PADDING}"}\n`.repeat(ROWS)}{"id":2,"late":true}\n`, 'a.jsonl');
  await expect(readAll(path)).rejects.toSatisfy(isWrongGuess);
  expect((await readAll(path, { whole: true })).columns.late.slice(-2)).toEqual([null, true]);
});

test('a column may be asked for under several names and types, with its own list separator', async () => {
  const source = await openSource([fileWith('id,tags\n1,4;5\n')], {}, new Context({ threads: 1 }));
  const table = source.read([
    { at: 0, name: 'key', type: 'string' },
    { at: 0, name: 'id', type: 'int64', inferred: true },
    { at: 1, name: 'tags', type: 'list<int32>', listSeparator: ';' },
  ]);
  // The write path casts the text to each type.
  expect(columnsOf(await batchesOf(table))).toEqual({ key: ['1'], id: ['1'], tags: [[4, 5]] });
  expect(table.fraction()).toBe(1);
});

test('any table of ids and text comes back, in any delimiter that has to be found', async () => {
  const text = fc
    .string({ unit: fc.constantFrom(...'ab é,;|\t"\n#'), minLength: 1, maxLength: 6 })
    .map((rest) => `w${rest}w`);
  const tables = fc.array(fc.tuple(fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }), text, text), {
    minLength: 1,
    maxLength: 8,
  });
  await fc.assert(
    fc.asyncProperty(tables, fc.constantFrom(...',;|\t'), async (rows, delimiter) => {
      const cell = (value) =>
        /["\n]/.test(value) || `${value}`.includes(delimiter) ? `"${value.replaceAll('"', '""')}"` : value;
      const lines = [['id', 'one', 'other'], ...rows].map((row) => `${row.map(cell).join(delimiter)}\n`);
      const store = new MemoryStore();
      await store.write('table.csv', Buffer.from(lines.join('')));
      const [id, one, other] = [0, 1, 2].map((at) => rows.map((row) => row[at]));
      expect((await readAll('table.csv', { store })).columns).toEqual({ id, one, other });
    }),
    { seed: 4, numRuns: 200 },
  );
});

test('too many keys are refused before any record is parsed into columns', async () => {
  const finish = vi.spyOn(RowCollector.prototype, 'finish');
  onTestFinished(() => finish.mockRestore());
  const lines = Array.from({ length: 17_000 }, (_, row) => `{"id":${row},"k${row}":1}\n`);
  await expect(readText(lines.join(''), { name: 'keys.jsonl' })).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
    reason: 'there are over 16384 columns',
  });
  expect(finish).not.toHaveBeenCalled();
  await readText(lines[0], { name: 'keys.jsonl' });
  expect(finish).toHaveBeenCalled();
});
