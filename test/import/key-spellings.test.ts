import { describe, expect, test } from 'vitest';
import { loadCodec } from '../../src/codec/load.js';
import { batch } from '../support/columns.js';
import { imported, importedRows, pairsOf } from './support.js';

const keysOf = ({ vertices }) => Object.values(vertices)[0].map(({ id }) => id);
/** More rows than inference samples. */
const MANY = Array(60_000).fill('100,100').join(' ');

describe('whole numbers are one key however they are spelled', () => {
  test.each([
    ['a,b 1,2.0 2,1e+05 100000,1.00', [1n, 2n, 100000n]],
    ['a,b -3,-3.0 1.5e1,15', [-3n, 15n]],
    ['a;b;w 1;2,0;0,5 2;1,0;1,5', [1n, 2n]],
    ['a,b 9007199254740993,2.0 2,3.0', [9007199254740993n, 2n, 3n]],
    ['a,b 9007199254740993,2 2.0,9007199254740992', [9007199254740993n, 2n, 9007199254740992n]],
    [`a,b ${MANY} 100.0,1e2`, [100n]],
  ])('case %#', async (text, keys) => expect(keysOf(await importedRows(text))).toEqual(keys));

  test('in vertex keys and in ends', async () => {
    for (const ends of ['101,102', '101.0,102.0', '1.01e2,102'])
      expect(pairsOf(await importedRows(`a,b ${ends}`, 'id,n 101.0,1 102.0,2'))).toBe('101>102');
  });

  test('where an end may be of several types', async () => {
    for (const ends of ['1,7', '1.0,7.0']) {
      const texts = { 'p.csv': 'id,n\n1.0,1\n', 'q.csv': 'id,n\n7,1\n', 'e.csv': `a,b\n${ends}\n` };
      const { report } = await imported(texts, { vertices: ['p.csv', 'q.csv'], edges: ['e.csv'] });
      expect(report.edges).toEqual({ 'p:e:q': 1 });
    }
  });

  test.each([
    [
      [2, 1],
      [1n, 2n],
    ],
    [
      [2, 1.5],
      ['1', '2', '1.5'],
    ],
  ])('in a binary file with the doubles %j', async (doubles, keys) => {
    const fields = [
      { name: 'a', type: 'int64' },
      { name: 'b', type: 'double' },
    ];
    const rows = batch({ a: ['int64', [1n, 2n]], b: ['double', doubles] });
    const bytes = await (await loadCodec('parquet')).encode([rows], fields);
    expect(keysOf(await imported({ 'e.parquet': bytes }, { edges: ['e.parquet'] }))).toEqual(keys);
  });
});

describe('keys stay text', () => {
  test.each([
    ['a,b 1.1,1.10', ['1.1', '1.10']],
    ['a,b 2,2.0 2,2.5', ['2', '2.0', '2.5']],
    ['a,b 7,007 7.0,7', ['7', '007', '7.0']],
    ['a,b 1,1e30', ['1', '1e30']],
    ['a,b 1,1.0000000000000000001', ['1', '1.0000000000000000001']],
    [`a,b 100,100.0 ${MANY} 100,0.5`, ['100', '100.0', '0.5']],
    [`a,b 100,100.0 ${MANY} 100,0100`, ['100', '100.0', '0100']],
    [':START_ID,:END_ID 2,2.0', ['2', '2.0']],
  ])('case %#', async (text, keys) => expect(keysOf(await importedRows(text))).toEqual(keys));

  test('if that is stated', async () => {
    const files = { types: { id: 'string' } };
    expect(keysOf(await importedRows('a,b 2,2.0', undefined, files))).toEqual(['2', '2.0']);
    expect(keysOf(await importedRows('a,b 2,2.0', 'id,n 2,1 2.0,1', files))).toEqual(['2', '2.0']);
  });
});
